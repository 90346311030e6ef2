#include "run/study_run.hpp"

#include <fmt/format.h>

#include "io/case/case_loader.hpp"
#include "io/case/circuit_loader.hpp"
#include "io/results/circuit_columns.hpp"
#include "io/results/comparison.hpp"
#include "run/console.hpp"
#include "run/finished_output.hpp"
#include "run/point_store.hpp"
#include "run/preflight.hpp"
#include "run/progress.hpp"
#include "run/signals.hpp"
#include "run/transfer.hpp"
#include "run/workspace.hpp"
#include "support/ranks.hpp"
#include "support/runtime.hpp"

namespace cryoguide {
namespace {

PointRange points_of(const Study& study, const std::optional<Shard>& shard) {
  const Shard part = shard.value_or(Shard{});
  return shard_of(PointIndex(study).size(), part.index, part.count);
}

// Every member but the constructor is collective, unless it says that it is for rank 0.
class StudyRun {
 public:
  StudyRun(MPI_Comm communicator, const Study& study, const RunRequest& request)
      : communicator_(communicator),
        study_(study),
        request_(request),
        output_(request.output),
        header_{request.purpose, study.resolved_case, study.varied,
                request.fields ? request.fields->description() : "", request.shard},
        range_(points_of(study, request.shard)),
        store_(communicator, study, request.purpose, range_, request.ports()) {
    if (output_.file) workspace_ = std::make_unique<Workspace>(*output_.file);
  }

  ExitStatus run() {
    const MemoryAtHand memory = memory_at_hand(communicator_);
    const int groups = decide(
        [&] { return preflight(study_, request_, range_.size(), size_of(communicator_), memory); });
    if (request_.dry_run) return ExitStatus::done;
    if (const auto status = decide([&] { return open_output(); })) return *status;

    if (!solve(groups, restore())) {
      cancel_forced_stop();
      on_first_rank(communicator_, [&] { print_note(stopped_message(output_.file.value())); });
      return ExitStatus::resumable;
    }
    PointStore::Collected all = store_.collect();
    on_first_rank(communicator_, [&] {
      if (request_.shard) return;
      if (request_.purpose == Purpose::table) complete_comparison(all.results);
      if (request_.purpose == Purpose::circuit) complete_circuit(all.results);
    });
    if (output_.file) write_file(*output_.file, all);
    return decide([&] {
      print_results(output_, all.results, header_);
      return report_convergence(all.results);
    });
  }

 private:
  // Rank 0 works out a plain value for all.
  template <typename Work>
  std::invoke_result_t<Work> decide(const Work& work) const {
    std::invoke_result_t<Work> value{};
    on_first_rank(communicator_, [&] { value = work(); });
    broadcast_value(communicator_, value);
    return value;
  }

  // For rank 0. Returns the status of an earlier run that has already finished this output.
  std::optional<ExitStatus> open_output() {
    if (!workspace_) return std::nullopt;
    using Earlier = Workspace::Earlier;
    const Earlier earlier = request_.resume ? Earlier::resume
                            : output_.force ? Earlier::discard
                                            : Earlier::refuse;
    const bool interrupted = std::filesystem::exists(workspace_->folder());
    if (interrupted) workspace_->open(journal_identity(), earlier);
    const auto finished = request_.resume ? recognise_finished(output_, header_) : std::nullopt;
    if (finished) {
      workspace_->remove();
      return finished;
    }
    if (!interrupted) workspace_->open(journal_identity(), earlier);
    header_.petsc_options = workspace_->record_options(petsc_options_in_effect());
    return std::nullopt;
  }

  // Records hold bare cells, so they suit only the columns that they were packed with.
  std::string journal_identity() const {
    std::string identity = "cryoguide " CRYOGUIDE_VERSION "\ncolumns:";
    for (const ResultColumn& column : result_columns(study_, request_.purpose, request_.ports())) {
      identity += " " + column.heading.name;
    }
    return identity + "\n" + header_.identity();
  }

  // Returns the points that are still to be solved.
  std::vector<long> restore() {
    if (!workspace_) return store_.restore({});
    std::vector<std::string> names;
    on_first_rank(communicator_, [&] {
      for (const auto& journal : workspace_->journals()) names.push_back(journal);
    });
    broadcast_all(communicator_, names);
    const std::vector<std::filesystem::path> journals(names.begin(), names.end());
    store_.save_to(workspace_->new_journal(journals.size(), rank_in(communicator_)));
    return store_.restore(journals);
  }

  bool solve(int groups, std::vector<long> points) {
    const long saved = range_.size() - static_cast<long>(points.size());
    if (saved > 0 && rank_in(communicator_) == 0) {
      print_note(fmt::format("resuming with {} of {} points saved", saved, range_.size()));
    }
    Progress progress(range_.size(), saved);
    SolvingJob job{request_.purpose, request_.fields, groups, std::move(points),
                   [this](const SolvedPoint& solved) { store_.add(solved); }};
    if (request_.show_progress) job.report = [&](double fraction) { progress.update(fraction); };
    job.circuit = request_.circuit;
    job.finish = [this] { store_.close_journal(); };
    try {
      return solve_points(communicator_, study_, job);
    } catch (const InputError&) {
      close_journals_after_error();
      if (workspace_) workspace_->remove();  // such a case can never be completed
      throw;
    } catch (const Failure& failure) {
      close_journals_after_error();
      throw resumable(failure);
    }
  }

  // NFS cannot remove a file that is open, and a rank that failed may hold unsaved points.
  void close_journals_after_error() {
    try {
      together(communicator_, [&] { store_.close_journal(); });
    } catch (const Failure&) {
      // The first error is the one to report.
    }
  }

  void write_file(const std::filesystem::path& file, const PointStore::Collected& all) {
    std::unique_ptr<DraftFile> draft;
    std::string draft_path;
    try {
      on_first_rank(communicator_, [&] {
        draft = std::make_unique<DraftFile>(file, workspace_->folder());
        draft_path = draft->path();
        write_draft(*draft, all);
      });
      if (request_.fields) {
        broadcast_text(communicator_, draft_path);
        store_.fill_fields(draft_path);
      }
      on_first_rank(communicator_, [&] {
        draft->publish(output_.force);
        update_xdmf_beside(output_);
        workspace_->remove();
      });
    } catch (const Failure& failure) {
      throw resumable(failure);
    }
  }

  // For rank 0.
  void write_draft(const DraftFile& draft, const PointStore::Collected& all) const {
    if (output_.to_hdf5()) {
      return write_result(draft.path(), header_, all.results, study_, all.fields);
    }
    write_text_draft(draft, output_, all.results, request_.purpose);
    stamp_text_output(draft.path(), output_, header_, count_unconverged(all.results) == 0);
  }

  Failure resumable(const Failure& failure) const {
    if (!workspace_) return failure;
    return Failure(
        fmt::format("{}; the points saved so far are kept for --resume", failure.what()));
  }

  MPI_Comm communicator_;
  const Study& study_;
  const RunRequest& request_;
  const Output& output_;
  ResultHeader header_;
  PointRange range_;
  PointStore store_;
  std::unique_ptr<Workspace> workspace_;  // null without an output file
};

}  // namespace

int RunRequest::ports() const { return circuit != nullptr ? circuit->description.ports() : 0; }

Study share_study(MPI_Comm communicator, const std::function<Study()>& load) {
  Study study;
  on_first_rank(communicator, [&] { study = load(); });
  broadcast_text(communicator, study.resolved_case);
  together(communicator, [&] {
    if (rank_in(communicator) != 0) study = parse_study(study.resolved_case);
  });
  return study;
}

CircuitStudy share_circuit(MPI_Comm communicator, const std::function<CircuitStudy()>& load) {
  CircuitStudy study;
  on_first_rank(communicator, [&] { study = load(); });
  broadcast_text(communicator, study.points.resolved_case);
  together(communicator, [&] {
    if (rank_in(communicator) != 0) study = parse_circuit(study.points.resolved_case);
  });
  return study;
}

ExitStatus run_study(MPI_Comm communicator, const Study& study, const RunRequest& request) {
  return StudyRun(communicator, study, request).run();
}

std::string stopped_message(const std::filesystem::path& output) {
  return fmt::format(
      "stopped early; finished points are saved, and the same command with --resume "
      "completes {}",
      output.string());
}

}  // namespace cryoguide

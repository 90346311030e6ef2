// The part of the public interface that runs the program's commands within the caller's process.
#include <chrono>
#include <exception>
#include <stdexcept>

#include "api/borrowed_runtime.hpp"
#include "api/state.hpp"
#include "command_line.hpp"
#include "run/transfer.hpp"
#include "support/host.hpp"
#include "support/ranks.hpp"

namespace cryoguide::api {
namespace {

// A hook's exception cannot pass through the solver as it is, so a Failure goes in its place.
class GuardedHooks {
 public:
  explicit GuardedHooks(const Hooks& hooks) : hooks_(hooks) {}

  Host host(MPI_Comm ranks) {
    Host host{.ranks = ranks, .files = hooks_.files};
    // Ranks that share a solve would stop at different places, and wait for each other for ever.
    if (hooks_.poll && size_of(ranks) == 1) host.poll = [this] { poll(); };
    if (hooks_.draw) host.draw = [this](const auto& words) { guard([&] { hooks_.draw(words); }); };
    return host;
  }

  void rethrow() const {
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds poll_interval{50};  // a hook may wait for a lock

  void poll() {
    if (!thrown_ && Clock::now() < next_poll_) return;
    guard(hooks_.poll);
    next_poll_ = Clock::now() + poll_interval;
  }

  void guard(const std::function<void()>& hook) {
    try {
      if (!thrown_) return hook();
    } catch (...) {
      thrown_ = std::current_exception();
    }
    throw Failure("the caller stopped the command");
  }

  const Hooks& hooks_;
  std::exception_ptr thrown_;
  Clock::time_point next_poll_ = Clock::now() + poll_interval;
};

ExitStatus run_words(MPI_Comm ranks, const std::vector<std::string>& words, bool keep_petsc,
                     Transcript& printed) {
  const CommandLine line = read_command_line(words);
  printed.text = line.reply;
  ExitStatus status = ExitStatus::done;
  if (!line.command) return status;
  const auto work = [&] { status = line.command->run(line.invocation); };
  if (line.command->parallel()) {
    const BorrowedRuntime runtime(line.invocation.petsc_options, keep_petsc);
    together(ranks, work);
  } else {
    on_first_rank(ranks, work);
  }
  broadcast_value(ranks, status);
  return status;
}

Report report_of(MPI_Comm communicator, std::vector<std::string> words, Host host,
                 bool keep_petsc) {
  Transcript printed;
  const Current hosting(host);
  const Current recording(printed);
  // Ranks meet on their own copy, whatever befalls the work.
  const Communicator meeting = Communicator::duplicate(communicator);
  // A fit reads its data on every rank.
  std::vector<std::pair<std::string, std::string>> files(host.files.begin(), host.files.end());
  broadcast_all(meeting, words, files);
  host.files = {files.begin(), files.end()};
  const ExitStatus status = run_words(meeting, words, keep_petsc, printed);
  broadcast_all(meeting, printed.text, printed.warnings, printed.tables);
  Report report{.tables = {},
                .text = std::move(printed.text),
                .warnings = std::move(printed.warnings),
                .converged = status == ExitStatus::done};
  for (RecordedTable& table : printed.tables) {
    report.tables.push_back(Access::make_table(std::move(table)));
  }
  return report;
}

Report run_case(const char* command, const Case& request, MPI_Comm communicator) {
  const auto& [file, toml, options, with_fields] = Access::read(request);
  std::vector<std::string> words{command};
  Hooks hooks;
  if (toml) hooks.files[words.emplace_back("case")] = *toml;
  if (file) words.push_back(file->string().starts_with('-') ? "." / *file : *file);
  for (const auto& [name, value] : {std::pair{"--guide", options.guide},
                                    {"--width", options.width},
                                    {"--height", options.height},
                                    {"--wall", options.wall},
                                    {"--fill", options.fill},
                                    {"--freq", options.frequency},
                                    {"--temperature", options.temperature},
                                    {"--mode", options.mode},
                                    {"--modes", options.modes},
                                    {"--tolerance", options.tolerance}}) {
    if (value) words.insert(words.end(), {name, *value});
  }
  words.emplace_back("--quiet");
  return run(words, communicator, hooks);
}

}  // namespace

Report run(const std::vector<std::string>& words, MPI_Comm communicator, const Hooks& hooks) {
  if (communicator == MPI_COMM_NULL) throw std::invalid_argument("the communicator is null");
  if (Current<Host>::get() != nullptr) throw Failure("one command cannot run within another");
  keep_mpi_running();
  GuardedHooks guarded(hooks);
  try {
    Report report = report_of(communicator, words, guarded.host(communicator), hooks.keep_petsc);
    guarded.rethrow();
    return report;
  } catch (const InputError& error) {
    guarded.rethrow();
    throw std::invalid_argument(error.what());
  } catch (const Failure&) {
    guarded.rethrow();
    throw;
  }
}

Report matrices(const Case& request, MPI_Comm communicator) {
  return run_case("matrices", request, communicator);
}

Report circuit(const Case& request, MPI_Comm communicator) {
  return run_case("circuit", request, communicator);
}

Report fit(const Case& request, MPI_Comm communicator) {
  return run_case("fit", request, communicator);
}

}  // namespace cryoguide::api

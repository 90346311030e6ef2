#include <map>
#include <numeric>
#include <stdexcept>

#include "api/borrowed_runtime.hpp"
#include "api/state.hpp"
#include "run/plan.hpp"
#include "run/point_store.hpp"
#include "run/study_run.hpp"
#include "run/transfer.hpp"
#include "support/ranks.hpp"

namespace cryoguide::api {
namespace {

Study load_request(const Case& request) {
  const auto& state = Access::read(request);
  return state.toml ? parse_study(*state.toml, state.options)
                    : load_study(state.file, state.options);
}

// Collective. Fills in all of the job but its delivery, and returns the warnings.
std::vector<std::string> plan_job(MPI_Comm ranks, const Study& study, SolvingJob& job) {
  job.points.resize(PointIndex(study).size());
  std::iota(job.points.begin(), job.points.end(), 0L);
  const MemoryAtHand memory = memory_at_hand(ranks);
  Demand demand;
  together(ranks, [&] {
    const auto grid = job.fields ? std::optional(job.fields->grid()) : std::nullopt;
    demand = demand_of(study, Purpose::sweep, static_cast<long>(job.points.size()), grid);
  });
  on_first_rank(ranks, [&] {
    // With all ranks in one group, every point's fields come to rank 0, which keeps them all.
    demand.field_bytes *= static_cast<double>(demand.points);
    const auto group_size = job.fields ? std::optional(size_of(ranks)) : std::nullopt;
    job.groups = choose_groups(demand, size_of(ranks), group_size, memory);
  });
  broadcast_value(ranks, job.groups);
  return demand.warnings;
}

Solution solve_on(MPI_Comm ranks, const Case& request) {
  const Study study = share_study(ranks, [&] { return load_request(request); });
  bool with_fields = Access::read(request).with_fields;
  broadcast_value(ranks, with_fields);
  SolvingJob job;
  if (with_fields) job.fields.emplace(study, "all", "automatic");
  Solution solution{.modes = {}, .warnings = plan_job(ranks, study, job)};

  PointStore store(ranks, study, Purpose::sweep, {0, static_cast<long>(job.points.size())});
  std::map<std::size_t, std::optional<Fields>> fields;  // by row
  job.deliver = [&](SolvedPoint solved) {
    store.add(solved);
    std::size_t row = solved.number * solved.modes.size();
    for (ModeResult& mode : solved.modes) fields[row++] = std::move(mode.fields);
  };
  solve_points(ranks, study, job);

  const std::size_t rows = job.points.size() * study.modes.size();
  const auto results = std::make_shared<cryoguide::Table>(store.collect().results);
  broadcast_all(ranks, results->columns);
  std::ranges::move(row_warnings(*results), std::back_inserter(solution.warnings));
  for (std::size_t row = 0; row < rows; ++row) {
    solution.modes.push_back(Access::make_mode(results, row, std::move(fields[row])));
  }
  return solution;
}

}  // namespace

std::string version() { return CRYOGUIDE_VERSION; }

Solution solve(const Case& request, MPI_Comm communicator) {
  if (communicator == MPI_COMM_NULL) throw std::invalid_argument("the communicator is null");
  try {
    const BorrowedRuntime runtime;
    return solve_on(Communicator::duplicate(communicator), request);
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace cryoguide::api

#include "run/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/formats/readable_numbers.hpp"

#include "modes/preview.hpp"
#include "run/model_warnings.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "sweep/study_solver.hpp"

namespace cryoguide {
namespace {

// With fewer unknowns than this for each rank, messages cost more than sharing a solve saves.
constexpr long least_unknowns_per_rank = 25'000;

// All modes of a point are held at once, and one of them twice more while it is saved.
double bytes_of_fields(const FieldGrid& grid, long unknowns, int modes) {
  constexpr double automatic_samples = 1e5;
  const double samples = grid.kind == FieldGrid::Kind::uniform
                             ? (grid.intervals[0] + 1.0) * (grid.intervals[1] + 1.0)
                         : grid.kind == FieldGrid::Kind::solver ? static_cast<double>(unknowns)
                                                                : automatic_samples;
  return samples * 9.0 * sizeof(Complex) * (modes + 2.0);
}

// Each row is held packed, with room to grow, and in the table.
double bytes_of_rows(const Study& study, Purpose purpose, long points) {
  double row = 0.0;
  for (const ResultColumn& column : result_columns(study, purpose)) {
    row += column.heading.is_text() ? 2.0 * sizeof(std::string) : 3.0 * sizeof(double);
  }
  return row * static_cast<double>(points * rows_a_point(study, purpose));
}

struct Shortage {
  double needed = 0.0;
  MemoryLimit limit;
};

std::optional<Shortage> shortage_of(const Demand& demand, int ranks, int groups,
                                    const MemoryAtHand& memory) {
  const int group_size = ranks / groups;
  const double groups_on_node = static_cast<double>(memory.ranks_on_node) * groups / ranks;
  const double busy = std::min(groups_on_node, static_cast<double>(demand.points));
  const double on_node =
      busy * demand.solver_bytes + std::ceil(busy) * demand.field_bytes + demand.table_bytes;
  if (on_node > memory.node.bytes) return Shortage{on_node, memory.node};
  const double in_process =
      demand.solver_bytes / group_size + demand.field_bytes + demand.table_bytes;
  if (in_process > memory.process.bytes) return Shortage{in_process, memory.process};
  return std::nullopt;
}

[[noreturn]] void refuse_for_memory(const Demand& demand, const Shortage& shortage, bool fixed) {
  const char* advice = demand.table_bytes > demand.solver_bytes + demand.field_bytes
                           ? "ask for fewer rows, or divide them with --shard"
                       : demand.field_bytes > demand.solver_bytes
                           ? "use a coarser --field-grid, or fewer modes"
                       : fixed ? "use a coarser grid, more nodes or a larger --ranks-per-solve"
                               : "use a coarser grid, more memory or more nodes";
  throw InputError(
      fmt::format("this run needs about {} of memory ({} unknowns), but {} is available {}; {}",
                  readable(shortage.needed, "B", 3), demand.unknowns,
                  readable(shortage.limit.bytes, "B", 3), describe(shortage.limit.source), advice));
}

}  // namespace

Demand demand_of(const Study& study, Purpose purpose, long points,
                 const std::optional<FieldGrid>& fields) {
  Demand demand{.table_bytes = bytes_of_rows(study, purpose, points), .points = points};
  SolverSettings settings = study.solver;
  if (purpose == Purpose::matrices) settings.operator_choice = OperatorChoice::quasi_static;
  const std::size_t family = family_size(study);
  for (std::size_t k = 0; k < study.series.size(); ++k) {
    const Series& series = study.series[k];
    add_material_warnings(demand.warnings, series);
    if (k % family != 0 && (k + 1) % family != 0) continue;  // a family's ends stand for it
    const Preview seen = preview(series, study.modes, settings);
    add_once(demand.warnings, seen.warnings);
    if (seen.memory_bytes < demand.solver_bytes) continue;
    demand.method = seen.method;
    demand.unknowns = seen.unknowns;
    demand.matrix_unknowns = seen.matrix_unknowns;
    demand.solver_bytes = seen.memory_bytes;
  }
  if (fields) demand.field_bytes = bytes_of_fields(*fields, demand.unknowns, study.modes.size());
  return demand;
}

double total_bytes(const Demand& demand, int groups) {
  const auto busy = static_cast<double>(std::min<long>(groups, demand.points));
  return busy * (demand.solver_bytes + demand.field_bytes) + demand.table_bytes;
}

int choose_groups(const Demand& demand, int ranks, std::optional<int> ranks_per_solve,
                  const MemoryAtHand& memory) {
  if (ranks_per_solve > ranks) {
    throw InputError(
        fmt::format("--ranks-per-solve: {0} is more than the {1} that this run has; start it with "
                    "mpirun -n {0}",
                    *ranks_per_solve, ranks));
  }
  const long useful = std::min(ranks / std::max(demand.points, 1L),
                               demand.matrix_unknowns / least_unknowns_per_rank);
  int groups = ranks / ranks_per_solve.value_or(static_cast<int>(std::max(useful, 1L)));
  while (const auto shortage = shortage_of(demand, ranks, groups, memory)) {
    if (ranks_per_solve || groups == 1) refuse_for_memory(demand, *shortage, groups > 1);
    --groups;
  }
  return groups;
}

}  // namespace cryoguide

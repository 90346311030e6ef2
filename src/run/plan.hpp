// What a run will need and how its ranks are grouped, found before anything is solved.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/results/result_columns.hpp"
#include "run/memory.hpp"

namespace cryoguide {

/// Of the largest series.
struct Demand {
  std::string method{};
  long unknowns = 0;
  long matrix_unknowns = 0;
  double solver_bytes = 0.0;  // shared by the ranks of a group
  double field_bytes = 0.0;   // on the first rank of each group
  double table_bytes = 0.0;   // on rank 0
  long points = 0;
  std::vector<std::string> warnings{};  // of all series, each once
};

/// For `points` of the study's points. Throws InputError if the solver cannot serve a series.
Demand demand_of(const Study& study, Purpose purpose, long points,
                 const std::optional<FieldGrid>& fields);

/// The estimate for all ranks together, when they form so many groups.
double total_bytes(const Demand& demand, int groups);

/// The number of groups of ranks that each share a solve. Unless the size of a group is given,
/// it is one rank, or more where memory demands it or large problems would leave ranks idle.
/// Throws InputError with the estimate if the memory does not suffice.
int choose_groups(const Demand& demand, int ranks, std::optional<int> ranks_per_solve,
                  const MemoryAtHand& memory);

}  // namespace cryoguide

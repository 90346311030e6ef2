// Solves guessed modes on finer and finer meshes, until every column meets its tolerance.
#pragma once

#include <algorithm>

#include "modes/errors.hpp"
#include "modes/mesh_cache.hpp"

namespace cryoguide {

struct RefinedMode {
  Guess guess;                  // from the best solve, if there was one
  std::optional<Mode> mode{};   // nothing if it was lost
  std::optional<Mode> other{};  // the solve that its errors were judged by
  ModeResult row{};             // but for what `report` adds
  ErrorKinds excesses = ErrorKinds::Constant(unbounded);  // each error over its tolerance

  double excess() const { return excesses.maxCoeff(); }
  bool converged() const { return excess() <= 1; }
};

inline std::vector<Guess> guesses_of(const std::vector<RefinedMode>& solved) {
  std::vector<Guess> guesses(solved.size());
  std::ranges::transform(solved, guesses.begin(), &RefinedMode::guess);
  return guesses;
}

/// Collective. One for each guess. A mode that misses its tolerance says why in its row's warning.
std::vector<RefinedMode> converge(const Problem& problem, Responses& responses,
                                  const std::vector<Guess>& guesses, MeshCache& cache,
                                  const MeshSolver& solver);

/// Collective. The same modes on the user's own grid or order, judged against the given ones.
std::vector<RefinedMode> on_requested_mesh(const Problem& problem, Responses& responses,
                                           const std::vector<RefinedMode>& references,
                                           MeshCache& cache, const MeshSolver& solver);

}  // namespace cryoguide

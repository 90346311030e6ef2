#include "modes/solve.hpp"

#include <algorithm>

#include "modes/candidates.hpp"

namespace cryoguide {

std::vector<RefinedMode> solve_modes(const Problem& problem, const Conditions& at, MeshCache& cache,
                                     const MeshSolver& solver) {
  Responses responses(problem.layout(), at);
  const Candidates candidates(problem, *responses.for_wave(0.0), cache);
  std::vector<RefinedMode> modes =
      candidates.select(problem, converge(problem, responses, candidates.guesses, cache, solver));

  // A mode's voltage path goes with its name, which the solved order may have changed.
  const bool renamed = std::ranges::any_of(modes, [](const RefinedMode& one) {
    return one.mode && one.mode->identity.path.has_value() != one.guess.identity.path.has_value();
  });
  return renamed ? converge(problem, responses, guesses_of(modes), cache, solver)
                 : std::move(modes);
}

}  // namespace cryoguide

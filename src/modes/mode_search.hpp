// Finds the first modes of any section, with no guess.
#pragma once

#include "modes/convergence.hpp"

namespace cryoguide {

/// Collective. The first `count` modes in order of Re γ², with any that a finer mesh could move
/// ahead of the last. The given modes of the lines take their places among them; the others have no
/// names. Throws Failure if the search ends with fewer.
std::vector<Guess> search_modes(const Problem& problem, const Response& response,
                                const std::vector<Guess>& lines, int count, MeshCache& cache);

}  // namespace cryoguide

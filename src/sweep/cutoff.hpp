// The cutoff of a loaded guide's mode.
#pragma once

#include "modes/convergence.hpp"

namespace cryoguide {

/// Collective. The frequency at which Re γ² changes sign, to the tolerance of β. It is
/// not_applicable if the mode is lost on the way there, or a measured impedance does not reach.
double find_cutoff(const Problem& problem, const RefinedMode& solved, MeshCache& cache,
                   const MeshSolver& solver);

}  // namespace cryoguide

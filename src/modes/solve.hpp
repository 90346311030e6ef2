// The centre of the program: the modes of one section at one point.
#pragma once

#include "modes/convergence.hpp"

namespace cryoguide {

/// Collective. The modes that the problem asks for, named, and refined until each meets the
/// tolerances or the budget ends. Throws InputError if a named mode does not exist.
///
/// The cache keeps the meshes for later points. With a new one and the default solver, the answer
/// depends on nothing but the problem and the point.
std::vector<RefinedMode> solve_modes(const Problem& problem, const Conditions& at, MeshCache& cache,
                                     const MeshSolver& solver = solve_in_full);

}  // namespace cryoguide

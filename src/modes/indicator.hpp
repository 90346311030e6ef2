// Where on a mesh a mode's error lies.
#pragma once

#include "modes/errors.hpp"

namespace cryoguide {

/// Collective. For a mode on an enriched mesh, shares out its measured errors over the blocks of
/// the mesh that it was made from, and their axes. A block's part is the energy, or the loss, in
/// the highest Legendre components of the field there, which that coarser block misses.
std::vector<BlockError> error_indicators(const Problem& problem, const Mode& mode,
                                         const ErrorKinds& measured, int coarse_blocks);

}  // namespace cryoguide

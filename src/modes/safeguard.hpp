// A second estimate of a row's errors, for when two meshes agree by chance.
#pragma once

#include "modes/adaptation.hpp"

namespace cryoguide {

/// Collective. Errors of opposite sign can cancel in the change between two meshes, but not in the
/// indicators. This raises the row's errors, and its excesses, to what those show.
void raise_to_indicated_errors(const Problem& problem, RefinedMode& solved);

}  // namespace cryoguide

// The errors that come from the corners between impedance walls, where a guide's field is smooth
// but its slope is not.
#pragma once

#include "modes/errors.hpp"

namespace cryoguide {

/// For a row that has its errors from two meshes. Between them, the change in its corners' error
/// can cancel the change in its waves' error, and so hide the former.
void add_hidden_corner_error(const Problem& problem, const Mode& mode, ModeResult& row);

/// What no mesh sees, as it lies within a wall's screening depth of a corner.
void add_screened_corner_error(const Problem& problem, const Mode& mode, ModeResult& row);

}  // namespace cryoguide

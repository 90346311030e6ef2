// The error of a guide's voltage that comes from where its path lies on the mesh.
#pragma once

#include "post/mode.hpp"

namespace cryoguide {

/// Collective. Relative, of the square of the voltage, for a mode of the vector operator.
double voltage_error(const Mode& mode, const VoltagePath& path);

}  // namespace cryoguide

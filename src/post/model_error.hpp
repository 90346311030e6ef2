// What is lost by giving a real conductor a surface impedance in place of its inside.
#pragma once

#include "post/mode.hpp"

namespace cryoguide {

/// Bounds on that error in α and in β, as the two parts of a γ. A surface impedance is exact for a
/// current that is even over many screening depths. It is not so at an edge, nor on a wall under a
/// line that is only a few depths wide.
Complex surface_model_error(const Mode& mode);

}  // namespace cryoguide

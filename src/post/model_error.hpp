// Errors that no mesh reduces: of a surface impedance for a conductor, and of a bridge for its
// vias.
#pragma once

#include "post/mode.hpp"

namespace cryoguide {

/// Bounds on that error in α and in β, as the two parts of a γ. A surface impedance is exact for a
/// current that is even over many screening depths. It is not so at an edge, nor on a wall under a
/// line that is only a few depths wide.
Complex surface_model_error(const Mode& mode);

/// Bounds the relative change of γ with the way that the bridges to ground take. The voltages along
/// two ways differ by the flux of Hz between them, so it is the share of Hz in the magnetic energy.
double bridge_model_error(const Mode& mode);

}  // namespace cryoguide

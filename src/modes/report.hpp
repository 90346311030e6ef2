// The finished row of a solved mode.
#pragma once

#include "modes/convergence.hpp"

namespace cryoguide {

/// Collective. Adds the status, the peaks, and the error of modelling a conductor by its surface.
ModeResult report(const Problem& problem, const RefinedMode& solved);

/// Collective; the fields come to rank 0 alone.
Fields report_fields(const Problem& problem, const Mode& mode, const FieldGrid& grid);

}  // namespace cryoguide

// The path along which a mode's voltage is taken: the user's, or else the obvious one.
#pragma once

#include "modes/problem.hpp"

namespace cryoguide {

/// For a line of one signal conductor, the shortest straight way from it to the ground.
std::optional<VoltagePath> line_voltage_path(const Problem& problem);

/// For a guide's lowest modes, the centre line.
std::optional<VoltagePath> guide_voltage_path(const Problem& problem, const ModeName& name);

}  // namespace cryoguide

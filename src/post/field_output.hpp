// A mode's fields and currents over the whole section, on a tensor grid.
#pragma once

#include "post/mode.hpp"

namespace cryoguide {

/// Collective; the fields come to rank 0 alone. Takes the coordinates along each axis.
Fields sample_fields(const Mode& mode, const Section& section,
                     std::array<std::vector<double>, 2> grid);

/// Those of the mode's own points.
std::vector<double> solver_points(const Space& space, int axis);

}  // namespace cryoguide

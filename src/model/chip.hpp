// What lies round the conductors of a planar line: the substrate with its layers and trench, the
// interface layers, and a second chip above.
#pragma once

#include "model/line_form.hpp"

namespace cryoguide {

/// The keys of the interface layers, the trench and the top chip.
ParameterSpecs chip_parameters();

/// Of the substrate and the layers on it.
double stack_thickness(const LineRequest& request);
/// From the top of the stack to the back of the top chip; 0 without one.
double top_chip_reach(const LineRequest& request);

// These take a section that holds the line's conductors alone, and lay the rest under them.

/// The stack spans `stack` in y, and the conductors stand on it. `is_backed` says that the bottom
/// wall is a ground of the line.
void add_chip(const LineRequest& request, Interval stack, bool is_backed, Section& section);
/// The substrate fills the box, and its layers lie just under the conductors.
void bury_conductors(const LineRequest& request, Section& section);

}  // namespace cryoguide

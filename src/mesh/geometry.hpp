// All that a mesh needs to know of a section.
#pragma once

#include "mesh/conductors.hpp"
#include "mesh/corners.hpp"

namespace cryoguide {

struct Geometry {
  /// Takes the conditions of the lowest frequency first. Behind a line's walls of thin film, space
  /// is solved too: the line's magnetic field closes there.
  Geometry(const Section& section, std::span<const Conditions> extremes,
           std::array<bool, 2> may_halve)
      : layout(section, extremes, may_halve, false), conductors(layout) {
    if (conductors.count() > 1) {
      layout = Layout(section, extremes, may_halve, true);
      conductors = Conductors(layout);
    }
    corners = find_corners(layout, extremes.front());
  }

  Layout layout;
  Conductors conductors;
  std::vector<Corner> corners;
};

}  // namespace cryoguide

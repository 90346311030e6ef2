// A section of a chain, where it lies in the box that holds them all.
#pragma once

#include "mesh/geometry.hpp"

namespace cryoguide {

class PlacedSection {
 public:
  static constexpr int outside = -1;  // the medium beyond the walls

  /// Keeps a reference to the section. Throws InputError if it cannot be part of a chain.
  PlacedSection(const Section& section, const std::string& name, Complex corner,
                std::span<const Conditions> extremes);

  const Layout& layout() const { return geometry.layout; }
  int medium_at(Complex point) const;
  bool has_field(int medium) const {
    return medium != outside && layout().media()[medium].role != Role::solid;
  }
  /// Those on the nearest face, if one is within `reach`.
  std::vector<int> surfaces_near(Complex point, double reach) const;
  /// The wall that a point outside lies farthest beyond.
  Side wall_before(Complex point) const;

  const Section& section;
  const Complex corner;  // the lower left
  const Geometry geometry;
  Outline wall;                 // moved into place,
  std::vector<Region> regions;  // and these too, as the layout treats them
};

/// Throws InputError, which names the section, for what mode matching cannot take.
void check_joinable(const Section& section, const std::string& name);

}  // namespace cryoguide

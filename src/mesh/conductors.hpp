// The separate conductors of a layout.
#pragma once

#include "mesh/layout.hpp"

namespace cryoguide {

/// What a place is to the tangential electric field, from the least conducting.
enum class Conduction : char {
  none,
  bridge,  // ties a conductor to ground: the voltage along it is zero, and it has no axial current
  real,
  perfect,
};

class Conductors {
 public:
  /// Throws InputError if a region that is to be grounded is out of the ground's reach.
  explicit Conductors(const Layout& layout);

  /// A guide has one; each further one brings a quasi-TEM mode.
  int count() const { return count_; }
  /// The conductor that a place belongs to, or −1. Conductor 0 is the ground.
  int at(Place place) const { return labels_[index(place)]; }
  Conduction conduction(Place place) const { return conduction_[index(place)]; }
  bool has_bridges() const;

 private:
  size_t index(Place place) const { return static_cast<size_t>(place[1]) * places_[0] + place[0]; }
  void mark(Place first, Place last, Conduction conduction);
  void label_from(Place start, int label);
  void tie_to_ground(const Layout& layout, Place start);
  bool add_bridge(const Layout& layout, int from);

  Place places_;
  std::vector<int> labels_;
  std::vector<Conduction> conduction_;
  int count_ = 0;
};

}  // namespace cryoguide

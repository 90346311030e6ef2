// The ways in which a section's materials answer an electric field, each with matrices of its own.
#pragma once

#include "mesh/geometry.hpp"
#include "physics/response.hpp"

namespace cryoguide {

/// Admittances 0 and 1 are the real and imaginary parts of all the permittivities. One follows for
/// each kind of conducting medium, and one for each kind of surface with an impedance.
class Admittances {
 public:
  Admittances(const Layout& layout, const Response& typical);

  int count() const { return count_; }
  /// Those that act in a medium, each with its weights along x, y and z.
  std::vector<std::pair<int, std::array<double, 3>>> in_medium(int medium) const;
  /// That of a surface, or −1.
  int on_surface(int surface) const { return of_surface_[surface]; }
  bool is_of_dielectric(int admittance) const;
  /// What multiplies ∫E² for each: −k0², −jk0², jωμ0σ or jωμ0/Zs.
  std::vector<Complex> values(const Response& response) const;

 private:
  const Layout& layout_;
  int count_ = 2;
  std::vector<int> of_medium_;
  std::vector<int> of_surface_;
};

/// By conductor: whether its own impedance a metre is under ωμ0, which is about that of the
/// magnetic field around it.
std::vector<bool> good_conductors(const Geometry& geometry, const Response& typical);

}  // namespace cryoguide

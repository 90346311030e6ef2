// The materials of a layout, evaluated at one frequency and temperature.
#pragma once

#include <map>
#include <memory>

#include "mesh/layout.hpp"

namespace cryoguide {

/// Multiplies lengths in the absorbing layer. A wave that leaves then decays as fast as it turns.
inline constexpr Complex absorbing_stretch{1.0, -1.0};

/// Tells apart the ways in which a wave of this n² can leave, through the backing of thin films and
/// through open walls.
int ways_out(const Layout& layout, const Conditions& at, Complex square);

struct Response {
  /// For a wave of about this n², which matters only through `ways_out`.
  Response(const Layout& layout, const Conditions& conditions, Complex square = 0.0);

  /// ε − jσ/(ωε0) of a medium, along x, y and z.
  std::array<Complex, 3> permittivity(const Layout& layout, int medium) const;
  bool radiates() const { return stretch != 1.0; }

  Conditions at;
  double k0;                          // rad/m
  std::vector<Complex> conductivity;  // S/m, by medium
  std::vector<Complex> impedance;     // Ω, by surface; zero for pec and pmc
  Complex stretch;  // 1 for a wave that cannot leave, so that it has no loss by error
};

/// The same just below and above in frequency too, for the group velocity.
struct DispersiveResponse : Response {
  static constexpr double step = 1e-5;  // relative; its square and round-off over it are both 1e-10

  DispersiveResponse(const Layout& layout, const Conditions& conditions, Complex square);

  Response below;
  Response above;
};

/// Evaluates the materials at one point no more often than its modes need.
class Responses {
 public:
  /// Keeps a reference to the layout.
  Responses(const Layout& layout, const Conditions& at) : layout_(layout), at_(at) {}

  const Conditions& at() const { return at_; }
  std::shared_ptr<const DispersiveResponse> for_wave(Complex square);

 private:
  const Layout& layout_;
  Conditions at_;
  std::map<int, std::shared_ptr<const DispersiveResponse>> known_;  // by ways_out
};

}  // namespace cryoguide

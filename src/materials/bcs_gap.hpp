// The energy gap of a superconductor in weak-coupling BCS theory.
#pragma once

#include <numbers>

namespace cryoguide {

inline constexpr double boltzmann_constant = 1.380649e-23;  // J/K
inline constexpr double planck_constant = 6.62607015e-34;   // J s

/// Δ(0) / (k Tc) = π exp(−γ), with Euler's γ.
inline constexpr double bcs_gap_ratio = std::numbers::pi / 1.781072417990198;

/// Δ(0) in J.
constexpr double weak_coupling_gap(double critical_temperature) {
  return bcs_gap_ratio * boltzmann_constant * critical_temperature;
}

/// Δ(T) / Δ(0) at t = T / Tc, from the gap equation; 0 from t = 1 on.
double reduced_bcs_gap(double t);

}  // namespace cryoguide

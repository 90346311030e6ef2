// What S-parameters are held to.
#pragma once

#include <Eigen/Core>
#include <algorithm>

namespace cryoguide {

inline constexpr double default_s_tolerance = 1e-3;
/// The finer mesh's error over its change from the coarser, if it has under 2/7 of that one's
/// error.
inline constexpr double error_over_change = 0.4;

/// The error allowed in each S of a two-port whose |S21| is `coupling`.
inline Eigen::Matrix2d allowed_in_s(double tolerance, double coupling) {
  constexpr double weak_share = 10.0;  // in tolerances: a weak coupling is held to this of itself,
  constexpr double weakest = 1e-30;    // down to 600 dB
  const double share = std::min(weak_share * std::max(coupling, weakest), 1.0);
  return tolerance * Eigen::Matrix2d{{1.0, share}, {share, 1.0}};
}

}  // namespace cryoguide

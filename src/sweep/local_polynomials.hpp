// Interpolates several functions between samples, and refuses where it cannot meet a bound.
#pragma once

#include <Eigen/Core>
#include <limits>
#include <optional>
#include <span>

namespace cryoguide {

/// The most samples that are of use on either side of a point.
inline constexpr int widest_stencil = 12;
/// With fewer in all, no error can be judged.
inline constexpr int fewest_samples = 4;

struct Sample {
  double position = 0.0;
  Eigen::ArrayXd values;  // one for each function
};

/// How small the last two terms of a function's Newton series must be.
struct TermBounds {
  double last = 0.0;
  double before_last = 0.0;
  /// How far off a sample may be, in lengths of the interval that holds the point.
  double reach = std::numeric_limits<double>::infinity();
};

/// Takes the samples on each side of the point, nearest first, and at least one on each.
///
/// Each function gets the polynomial of the least degree that meets its bounds. Where that fails,
/// as beside a kink, further samples are taken from one side alone.
std::optional<Eigen::ArrayXd> interpolate_within(std::span<const Sample* const> before,
                                                 std::span<const Sample* const> after,
                                                 double position,
                                                 std::span<const TermBounds> bounds);

}  // namespace cryoguide

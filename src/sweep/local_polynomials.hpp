// Interpolates several functions between samples, and refuses where it cannot meet a bound.
#pragma once

#include <Eigen/Core>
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

/// Takes the samples on each side of the point, nearest first, and at least one on each.
///
/// Each function gets the Newton polynomial of the least degree whose last term is within its
/// allowed error. Where that fails, as beside a kink, samples are taken from one side alone.
std::optional<Eigen::ArrayXd> interpolate_within(std::span<const Sample* const> before,
                                                 std::span<const Sample* const> after,
                                                 double position, const Eigen::ArrayXd& allowed);

}  // namespace cryoguide

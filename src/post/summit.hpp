// The largest magnitude of a smooth vector field, between the nodes of a block as well as at them.
#pragma once

#include "space/rule.hpp"
#include "support/constants.hpp"

namespace cryoguide {

/// The square of the longest that a phasor vector gets in a cycle.
template <typename Vector>
double peak_square(const Vector& field) {
  double mean = 0.0;
  Complex swing = 0.0;
  for (int c = 0; c < field.size(); ++c) {
    const Complex value = field[c];
    mean += std::norm(value);
    swing += value * value;
  }
  return (mean + magnitude(swing)) / 2;
}

// These take a row of the field for each node, and its peak square there. They return the highest.

/// Along one side.
double highest_summit(const Rule& points, const Eigen::MatrixX2cd& field,
                      const Eigen::ArrayXXd& squares);
/// Over the block, with x running fastest.
double highest_summit(std::array<const Rule*, 2> points,
                      const Eigen::Ref<const Eigen::MatrixX3cd>& field,
                      const Eigen::ArrayXXd& squares);

}  // namespace cryoguide

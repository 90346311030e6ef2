#include "space/rule.hpp"

#include <gtest/gtest.h>

namespace cryoguide {
namespace {

TEST(Rule, SumsByParts) {
  for (int degree = 1; degree <= 16; ++degree) {
    const Rule& block = rule(degree);
    for (int i = 0; i <= degree; ++i) {
      for (int j = 0; j <= degree; ++j) {
        const double boundary = i != j ? 0 : (i == degree ? 1 : 0) - (i == 0 ? 1 : 0);
        EXPECT_NEAR(
            block.weights[i] * block.difference(i, j) + block.weights[j] * block.difference(j, i),
            boundary, 2e-13)
            << degree;
      }
    }
  }
}

TEST(Rule, IsExactForPolynomials) {
  for (int degree = 1; degree <= 16; ++degree) {
    const Rule& block = rule(degree);
    const int highest = 2 * degree - 1;
    double lobatto = 0.0;
    double gauss = 0.0;
    double interpolated = 0.0;
    const Eigen::VectorXd weights = block.interpolation(0.3);
    for (int i = 0; i <= degree; ++i) {
      lobatto += block.weights[i] * std::pow(block.nodes[i], highest);
      interpolated += weights[i] * std::pow(block.nodes[i], degree);
      if (i < degree) gauss += block.gauss_weights[i] * std::pow(block.gauss_nodes[i], highest);
    }
    EXPECT_NEAR(lobatto, 0.5 / degree, 1e-14);
    EXPECT_NEAR(gauss, 0.5 / degree, 1e-14);
    EXPECT_NEAR(interpolated, std::pow(0.3, degree), 1e-14);
  }
}

// So the matrices, which are assembled from amplitudes, are those of the differences.
TEST(Rule, TheDifferencesOfTheShapesAreTheLegendrePolynomials) {
  const Rule& block = rule(9);
  for (int k = 1; k <= 9; ++k) {
    for (int i = 0; i <= 9; ++i) {
      EXPECT_NEAR(block.difference.row(i).dot(block.values[shapes].col(k)),
                  block.values[legendre](i, k - 1), 1e-12);
    }
  }
}

}  // namespace
}  // namespace cryoguide

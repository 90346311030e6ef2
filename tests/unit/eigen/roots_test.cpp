#include <gtest/gtest.h>

#include "eigen/null_space.hpp"
#include "eigen/polish.hpp"
#include "eigen/reduced_model.hpp"
#include "eigen/root_finder.hpp"

namespace cryoguide {
namespace {

// Two like chains of springs, one of even and one of odd unknowns, tied by n·coupling:
// T = (K + (n² − level) I) on each. Mode k has μ + n² − level = ±n·coupling.
class TiedChains : public testing::Test {
 protected:
  static constexpr int length = 20;

  static SplitProblem make_problem() {
    std::vector<SplitProblem::Entries> entries(3);
    std::vector<bool> odd;
    for (int row = 0; row < 2 * length; ++row) {
      odd.push_back(row % 2 == 1);
      entries[0].emplace_back(row, row, 2.0);
      if (row >= 2) entries[0].emplace_back(row, row - 2, -1.0);
      if (row + 2 < 2 * length) entries[0].emplace_back(row, row + 2, -1.0);
      entries[1].emplace_back(row, row, 1.0);
      entries[2].emplace_back(row, row ^ 1, 1.0);
    }
    return {RowShare(MPI_COMM_SELF, 2 * length), odd, entries};
  }

  static Coefficients coefficients(Complex level, double coupling) {
    return {{1.0, 0.0, 0.0}, {-level, 0.0, 1.0}, {0.0, coupling, 0.0}};
  }

  static Complex exact(int k, Complex level, double coupling) {
    const double mu = 2 - 2 * std::cos(k * pi / (length + 1));
    return coupling / 2 + std::sqrt(coupling * coupling / 4 + level - mu);
  }

  Root solved(Complex level, double coupling) {
    system.set_coefficients(coefficients(level, coupling), 1.0);
    const Complex n = exact(1, level, coupling);
    return settle_root(problem, system.coefficients(), n, null_spaces.at(n).vectors.at(0));
  }

  SplitProblem problem = make_problem();
  ScaledSystem system{problem};
  RootFinder roots{system};
  NullSpaceFinder null_spaces{system};
};

TEST_F(TiedChains, NepRefinesALoneRoot) {
  const Complex level(1.0, -1e-3);
  system.set_coefficients(coefficients(level, 0.3), 1.0);
  const std::optional<Eigenpair> pair = roots.refine(exact(1, level, 0.3) + 1e-4);
  ASSERT_TRUE(pair);
  EXPECT_LT(std::abs(pair->value - exact(1, level, 0.3)), 1e-12);
}

TEST_F(TiedChains, NepGivesUpBetweenTwoRoots) {
  system.set_coefficients(coefficients(1.0, 1e-5), 1.0);
  EXPECT_FALSE(roots.refine(exact(1, 1.0, 0.0) + 1e-2));
}

TEST_F(TiedChains, PolishingReachesRoundOffOrGivesUp) {
  const Complex level(1.0, -0.1);
  system.set_coefficients(coefficients(level, 0.3), 1.0);
  const std::optional<Eigenpair> pair = polish_root(system, exact(1, level, 0.3) + 1e-3, {});
  ASSERT_TRUE(pair);
  EXPECT_LT(std::abs(pair->value - exact(1, level, 0.3)), 1e-13);
  EXPECT_LT(settle_root(problem, system.coefficients(), pair->value, pair->vector).residual, 1e-14);

  system.set_coefficients(coefficients(1.0, 0.3), 1.0);
  EXPECT_FALSE(polish_root(system, 30.0, {}));
}

TEST_F(TiedChains, TheFactorsOfALossyMatrixAreNotConjugated) {
  system.set_coefficients(coefficients({1.0, -0.7}, 0.3), 1.0);
  const Complex n = system.factorize({0.8, 0.4});
  const Eigen::VectorXcd x = system.irregular_vector() * Complex(1.0, 2.0);
  const Eigen::VectorXcd product = problem.apply(values_at(system.coefficients(), n), x);
  EXPECT_LT((system.solve(product) - x).norm(), 1e-13 * x.norm());
}

TEST_F(TiedChains, ATinyPivotDoesNotSpoilTheSolution) {
  system.set_coefficients(coefficients(3.0 + 1e-13, 0.3), 1.0);  // the diagonal all but vanishes
  const Complex n = system.factorize(1.0);
  const Eigen::VectorXcd x = system.irregular_vector();
  const Eigen::VectorXcd product = problem.apply(values_at(system.coefficients(), n), x);
  EXPECT_LT((system.solve(product) - x).norm(), 1e-12 * x.norm());
}

TEST_F(TiedChains, TheBasisGivesTheResidualOfTheFullProblem) {
  system.set_coefficients(coefficients(1.0, 0.3), 1.0);
  const Eigen::VectorXcd first = system.irregular_vector();
  const Eigen::VectorXcd x = first + imaginary_unit * first.reverse();
  ReducedBasis basis(problem, problem.diagonal(system.coefficients(), 1.0));
  basis.absorb(solved(2.0, 0.1).vector);
  const Eigen::VectorXcd y = basis.absorb(x);
  const Eigen::VectorXcd factors = values_at(coefficients({1.0, -0.7}, 0.3), {0.8, 0.4});
  EXPECT_LT((basis.expand(y) - x).norm(), 1e-14);
  EXPECT_LT((basis.apply(factors, y, x) - problem.apply(factors, x)).norm(), 1e-13);
  EXPECT_LT((basis.forms(y) - problem.forms(x)).norm(), 1e-13);
}

TEST_F(TiedChains, PepAndEpsSplitAClosePair) {
  system.set_coefficients(coefficients(1.0, 1e-6), 1.0);
  const Complex centre = exact(1, 1.0, 0.0) + 1e-5;
  for (const auto& pairs : {roots.cluster(centre, 2), roots.nearest(centre * centre, 2)}) {
    ASSERT_GE(pairs.size(), 2U);
    EXPECT_LT(std::abs(pairs[0].value - exact(1, 1.0, 1e-6)), 1e-12);
    EXPECT_LT(std::abs(pairs[1].value - exact(1, 1.0, -1e-6)), 1e-12);
  }
}

TEST_F(TiedChains, TheSvdCountsNullVectors) {
  system.set_coefficients(coefficients(1.0, 0.0), 1.0);
  EXPECT_EQ(null_spaces.at(exact(2, 1.0, 0.0)).vectors.size(), 2U);
  system.set_coefficients(coefficients(1.0, 0.3), 1.0);
  const NullSpace single = null_spaces.at(exact(1, 1.0, 0.3));
  EXPECT_EQ(single.vectors.size(), 1U);
  EXPECT_GT(single.next / single.smallest, 1e10);
  EXPECT_TRUE(null_spaces.at(exact(1, 1.0, 0.3) + 1e-3).vectors.empty());
}

TEST_F(TiedChains, ATinyImaginaryPartKeepsItsDigits) {
  const Complex level(1.0, -1e-17);
  EXPECT_NEAR(solved(level, 0.3).value.imag() / exact(1, level, 0.3).imag(), 1.0, 1e-9);
}

TEST_F(TiedChains, TheReducedModelFollowsARoot) {
  ReducedModel model(problem);
  model.add(coefficients(1.0, 0.3), solved(1.0, 0.3));
  const Complex expected = exact(1, {2.0, -0.1}, 0.3);
  const std::optional<Root> root = model.solve(coefficients({2.0, -0.1}, 0.3), 1.01 * expected, {});
  ASSERT_TRUE(root);
  EXPECT_LT(std::abs(root->value - expected), 1e-13);
  EXPECT_LT(root->residual, 1e-13);
}

}  // namespace
}  // namespace cryoguide

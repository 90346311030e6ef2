#include <gtest/gtest.h>

#include "linalg/multiple_root.hpp"
#include "linalg/null_space.hpp"
#include "linalg/polish.hpp"
#include "linalg/reduced_model.hpp"
#include "linalg/root_finder.hpp"

namespace cryoguide {
namespace {

// Two like chains of springs, one of even and one of odd unknowns, tied by n·coupling:
// T = (K + (n² − level) I) on each. Mode k has μ + n² − level = ±n·coupling.
class TiedChains : public testing::Test {
 protected:
  static constexpr int length = 20;

  static SplitProblem make_problem() {
    std::deque<SplitProblem::Triplet> entries;
    std::vector<bool> odd_rows;
    for (int row = 0; row < 2 * length; ++row) {
      const int first = 2 * (row % 2);
      odd_rows.push_back(row % 2 == 1);
      entries.push_back({row, row, first, 2.0});
      if (row >= 2) entries.push_back({row, row - 2, first, -1.0});

      entries.push_back({row, row, first + 1, 1.0});
      if (row % 2 == 1) entries.push_back({row, row - 1, 4, 1.0});
    }
    using enum Parity;
    return {RowShare(MPI_COMM_SELF, 2 * length), odd_rows, {even, even, odd, odd, mixed}, entries};
  }

  static Coefficients coefficients(Complex level, double coupling) {
    return {{1.0, 0.0, 0.0},
            {-level, 0.0, 1.0},
            {1.0, 0.0, 0.0},
            {-level, 0.0, 1.0},
            {0.0, coupling, 0.0}};
  }

  static Complex exact(int k, Complex level, double coupling) {
    const double mu = 2 - 2 * std::cos(k * pi / (length + 1));
    return coupling / 2 + std::sqrt(coupling * coupling / 4 + level - mu);
  }

  Root solved(Complex level, double coupling) {
    system.set_coefficients(coefficients(level, coupling), 1.0);
    const Complex n = exact(1, level, coupling);
    return settle_root(problem, system.coefficients(), {n, null_spaces.at(n).vectors.col(0)});
  }

  SplitProblem problem = make_problem();
  ScaledSystem system{problem};
  RootFinder roots{system};
  NullSpaceFinder null_spaces{system};
};

TEST_F(TiedChains, NepRefinesALoneRoot) {
  const Complex level(1.0, -1e-3);
  system.set_coefficients(coefficients(level, 0.3), 1.0);
  const std::optional<Eigenpair> pair =
      roots.solve_nep({exact(1, level, 0.3) + 1e-4, system.irregular_vector()});
  ASSERT_TRUE(pair);
  EXPECT_LT(std::abs(pair->value - exact(1, level, 0.3)), 1e-12);
}

TEST_F(TiedChains, NepGivesUpFarFromAnyRoot) {
  system.set_coefficients(coefficients(1.0, 0.3), 1.0);
  EXPECT_FALSE(roots.solve_nep({{3e3, 3e3}, system.irregular_vector()}));
}

TEST_F(TiedChains, PolishingReachesRoundOffOrGivesUp) {
  const Complex level(1.0, -0.1);
  system.set_coefficients(coefficients(level, 0.3), 1.0);
  const std::optional<Eigenpair> pair =
      polish_root(system, {exact(1, level, 0.3) + 1e-3, system.irregular_vector()});
  ASSERT_TRUE(pair);
  EXPECT_LT(std::abs(pair->value - exact(1, level, 0.3)), 1e-13);
  EXPECT_LT(settle_root(problem, system.coefficients(), *pair).residual, 1e-14);

  system.set_coefficients(coefficients(1.0, 0.3), 1.0);
  EXPECT_FALSE(polish_root(system, {3e3, system.irregular_vector()}));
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
  const Factors factors = values_at(coefficients({1.0, -0.7}, 0.3), {0.8, 0.4});
  EXPECT_LT((basis.expand(y) - x).norm(), 1e-14);
  EXPECT_LT((basis.apply(factors, y, x) - problem.apply(factors, x)).norm(), 1e-13);
  EXPECT_LT((basis.forms(y).symmetric - problem.forms(x).symmetric).norm(), 1e-13);
  EXPECT_LT((basis.forms(y).hermitian - problem.forms(x).hermitian).norm(), 1e-13);
}

TEST_F(TiedChains, TheSearchSplitsAClosePair) {
  system.set_coefficients(coefficients(1.0, 1e-6), 1.0);
  const std::vector<Eigenpair> pairs = roots.nearest(std::pow(exact(1, 1.0, 0.0) + 1e-5, 2), 2);
  ASSERT_GE(pairs.size(), 2U);
  EXPECT_LT(std::abs(pairs[0].value - exact(1, 1.0, 1e-6)), 1e-12);
  EXPECT_LT(std::abs(pairs[1].value - exact(1, 1.0, -1e-6)), 1e-12);
}

TEST_F(TiedChains, TheNextSingularValueHasConverged) {
  system.set_coefficients(coefficients(1.0, 0.3), 1.0);
  const Complex n = exact(1, 1.0, 0.3);
  // The other root of the first chain mode is 2 n coupling away, and the second mode is nearer.
  const double diagonal = problem.diagonal(system.coefficients(), 1.0)[0];
  const double next =
      2 * (std::cos(pi / (length + 1)) - std::cos(2 * pi / (length + 1))) / diagonal;
  EXPECT_NEAR(null_spaces.at(n).next / next, 1.0, 0.03);
}

TEST(MultipleRoot, IsSplitByEachPerturbationInTurn) {
  const Eigen::MatrixXcd slope = Eigen::Matrix3cd{{2, 1, 0}, {1, 2, 0}, {0, 0, 1}};
  const Eigen::Vector3cd path{0, 0, 1};
  const std::vector<Eigen::MatrixXcd> forms{Eigen::Matrix3cd::Zero(), path * path.transpose(),
                                            Eigen::Matrix3cd::Identity()};
  const std::vector<Eigen::MatrixXcd> parts = split_multiple_root(slope, forms);
  ASSERT_EQ(parts.size(), 3U);
  const std::array<Eigen::Vector3cd, 3> expected{path, Eigen::Vector3cd{1, -1, 0},
                                                 Eigen::Vector3cd{1, 1, 0}};
  for (int k = 0; k < 3; ++k)
    EXPECT_NEAR(std::abs(parts[k].col(0).normalized().dot(expected[k].normalized())), 1.0, 1e-12);
}

TEST_F(TiedChains, TheSvdCountsNullVectors) {
  system.set_coefficients(coefficients(1.0, 0.0), 1.0);
  EXPECT_EQ(null_spaces.at(exact(2, 1.0, 0.0)).vectors.cols(), 2);
  system.set_coefficients(coefficients(1.0, 0.3), 1.0);
  const NullSpace single = null_spaces.at(exact(1, 1.0, 0.3));
  EXPECT_EQ(single.vectors.cols(), 1);
  EXPECT_GT(single.next / single.smallest, 1e10);
  EXPECT_EQ(null_spaces.at(exact(1, 1.0, 0.3) + 1e-3).vectors.cols(), 0);
}

TEST_F(TiedChains, ATinyImaginaryPartKeepsItsDigits) {
  const Complex level(1.0, -1e-17);
  Eigenpair pair = solved(level, 0.3);
  pair.vector *= std::polar(1.0, 0.7);  // a real vector would keep them in any form
  const Root root = settle_root(problem, system.coefficients(), pair);
  EXPECT_NEAR(root.value.imag() / exact(1, level, 0.3).imag(), 1.0, 1e-9);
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

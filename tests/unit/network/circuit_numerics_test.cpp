#include <gtest/gtest.h>

#include <random>

#include "junction/renormalization.hpp"
#include "network/chain_curve.hpp"
#include "network/resonance_search.hpp"
#include "network/smooth_curve.hpp"
#include "network/uniform_line.hpp"

namespace cryoguide {
namespace {

struct HangingResonator {
  double frequency, q_internal, q_coupling;
};

// Resonators along a through line, each a series circuit to ground, and then a delay.
Eigen::MatrixXcd hanging(const std::vector<HangingResonator>& resonators, double delay, double f) {
  Complex shunt = 0.0;
  for (const auto& [centre, internal, coupling] : resonators)
    shunt += 1.0 / (coupling * Complex(1 / internal, 2 * (f - centre) / centre));
  const Complex turn = std::polar(1.0, -angular_frequency(f) * delay);
  const Complex passed = turn / (1.0 + shunt);
  return Eigen::Matrix2cd{{-shunt * passed / turn, passed}, {passed, -shunt * passed * turn}};
}

Resonances search_in(const std::vector<HangingResonator>& resonators, double delay,
                     long budget = 100'000) {
  ResonanceSearch search(budget);
  search.search({[&](double f) { return hanging(resonators, delay, f); }, 1e-11}, {4e9, 8e9});
  return search.result();
}

TEST(Renormalized, CarriesSmallChangesAndLeavesAHollowPortAlone) {
  const Eigen::MatrixXcd s = Eigen::Matrix2cd{{0.2, {0.0, 0.7}}, {{0.1, 0.5}, -0.4}};
  const Eigen::MatrixXcd step = 1e-7 * Eigen::Matrix2cd{{1.0, -2.0}, {{0.0, 3.0}, 1.0}};
  const Eigen::VectorXcd from = Eigen::Vector2cd(Complex(20.0, -3.0), 90.0);
  const Eigen::VectorXcd to = Eigen::Vector2cd(50.0, 75.0);
  const Renormalized moved(s, from, to);
  const Eigen::MatrixXcd change = Renormalized(s + step, from, to).s - moved.s;
  EXPECT_LT((moved.change(step) - change).norm(), 1e-12);
  EXPECT_GE((moved.bound(step.cwiseAbs()) - change.cwiseAbs()).minCoeff(), 0.0);
  EXPECT_EQ(Renormalized(s, Eigen::Vector2cd(from[0], not_applicable), to).s,
            Renormalized(s, Eigen::Vector2cd(from[0], to[1]), to).s);
}

TEST(LineScattering, TwoLinesApartAreEachASingleLine) {
  for (const Complex theta : {Complex(0.0, 1e-7), {0.0, pi}, {0.3, 40 * pi}, {300.0, 2e3}}) {
    const Eigen::MatrixXcd z = Eigen::Vector2cd(1.7 * theta, 0.4 * theta).asDiagonal();
    const Eigen::MatrixXcd y = Eigen::Vector2cd(theta / 1.7, theta / 0.4).asDiagonal();
    const Eigen::MatrixXcd both = line_scattering(z, y);
    const Eigen::MatrixXcd first = line_scattering(z.topLeftCorner(1, 1), y.topLeftCorner(1, 1));
    EXPECT_LT(std::abs(both(0, 0) - first(0, 0)), 1e-10) << theta;
    EXPECT_LT(std::abs(both(2, 0) / first(1, 0) - 1.0), 1e-8) << theta;
    EXPECT_EQ(both(3, 0), 0.0);
  }
}

TEST(SmoothCurve, TakesFewKnotsForASmoothFunctionAndClosesInOnAKink) {
  int solves = 0;
  const auto curve_of = [&](double (*function)(double)) {
    return SmoothCurve({1e9, 4e9}, [&solves, function](double f) {
      ++solves;
      const Eigen::ArrayXd value = Eigen::ArrayXd::Constant(1, function(f / 1e9));
      return CurveKnot{value, 1e-4 * value, 0 * value};
    });
  };
  SmoothCurve square = curve_of([](double x) { return x * x; });
  SmoothCurve kinked = curve_of([](double x) { return 1 + std::abs(x - 2.5); });
  for (const double x : {1.0, 1.7, 2.4, 2.6, 4.0})
    EXPECT_NEAR(square.piece(x * 1e9).values(x * 1e9)[0], x * x, 1e-4 * x * x);
  EXPECT_LE(solves, 9);
  for (const double x : {1.0, 1.7, 2.4, 2.6, 4.0})
    EXPECT_NEAR(kinked.piece(x * 1e9).values(x * 1e9)[0], 1 + std::abs(x - 2.5), 2e-4);
}

TEST(ResonanceSearch, FindsEveryResonatorWithItsThreeQs) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> share;
  for (int trial = 0; trial < 6; ++trial) {
    std::vector<HangingResonator> resonators;
    for (int k = 0; k <= 4 * trial; ++k) {
      const double internal = std::pow(10.0, 5 + 2.5 * share(random));
      resonators.push_back({4.1e9 + 3.8e9 * (k + 0.8 * share(random)) / (4 * trial + 1), internal,
                            internal * std::pow(10.0, 2.5 * share(random) - 1)});
    }
    const Resonances found = search_in(resonators, trial * 1e-9);
    EXPECT_TRUE(found.complete);
    ASSERT_EQ(found.found.size(), resonators.size()) << trial;
    for (std::size_t k = 0; k < resonators.size(); ++k) {
      EXPECT_NEAR(found.found[k].frequency / resonators[k].frequency, 1, 1e-7);
      EXPECT_NEAR(found.found[k].q_internal / resonators[k].q_internal, 1, 1e-3);
      EXPECT_NEAR(found.found[k].q_coupling / resonators[k].q_coupling, 1, 1e-3);
    }
  }
}

TEST(ResonanceSearch, ADelayIsNoResonanceAndABudgetEndsTheSearch) {
  const Resonances none = search_in({}, 30e-9);
  EXPECT_TRUE(none.complete);
  EXPECT_TRUE(none.found.empty());
  EXPECT_FALSE(search_in({}, 30e-9, 100).complete);
}

TEST(ResonanceSearch, ALineRipplesUnlessItsEndsReflectStrongly) {
  const auto count_with = [](double impedance) {
    ResonanceSearch search(100'000);
    const auto line = [impedance](double f) {
      const Eigen::MatrixXcd theta =
          Eigen::MatrixXcd::Constant(1, 1, {0.0, angular_frequency(f) * 5e-9});
      return line_scattering(theta * impedance, theta / impedance);
    };
    search.search({line, 1e-11}, {4.05e9, 8.05e9});
    return search.result().found.size();
  };
  EXPECT_EQ(count_with(1.2), 0);
  EXPECT_EQ(count_with(20.0), 40);
}

TEST(ChainCurve, AFewSolvesGiveANarrowResonanceOnTheLatestMesh) {
  const auto exact = [](double f, int level) {
    return hanging({{5.3e9 * (1 + 1e-5 * level), 2e7, 2e7}, {6e9, 1e3, 20}}, 1e-10, f);
  };
  int solves = 0;
  const auto solve = [&](double f) {
    ChainResult result;
    result.level = ++solves > 3 ? 1 : 0;
    for (ChainResult::Port& port : result.ports) port.propagates = true;
    result.s = exact(f, result.level);
    result.on_coarser_mesh = exact(f, result.level - 1);
    result.errors = 0.4 * (result.s - result.on_coarser_mesh).cwiseAbs();
    return result;
  };
  ChainSamples samples;
  const ChainCurve curve = sample_chain(solve, {5e9, 7e9}, 1e-7, samples).value();
  EXPECT_LE(solves, 24);
  for (const double f : {5.01e9, 5.3e9, 5.300053e9, 5.3000531e9, 6.02e9, 6.9e9})
    EXPECT_LT((curve.at(f).s - exact(f, 1)).norm(), std::abs(f - 5.300053e9) < 1e3 ? 1e-3 : 1e-6)
        << f;
  EXPECT_GT(curve.at(5.300063e9).drift, 1.0);
  EXPECT_LT(curve.at(5.4e9).drift, 1e-3);
}

}  // namespace
}  // namespace cryoguide

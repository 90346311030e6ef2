#include "run/root_search.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace cryoguide {
namespace {

using SearchEnd = RootSearch::End;

constexpr double reading_error = 1e-6;

RootProblem problem_of(const std::function<double(double)>& quantity, double wanted, double start) {
  return {[quantity](double x) {
            return Reading{x, quantity(x), reading_error};
          },
          [](double) { return true; },
          wanted,
          {Dimension::number, 0.0, 1e6},
          std::nullopt,
          {start, start}};
}

double like_an_impedance(double gap) { return 30 * std::log(2 + gap); }

TEST(RootSearch, ASmoothQuantityTakesFewReadingsAndStatesItsError) {
  const double root = std::exp(50.0 / 30) - 2;
  for (const double start : {0.3, 3.0, 100.0}) {
    for (const bool has_bracket : {false, true}) {
      RootProblem problem = problem_of(like_an_impedance, 50, start);
      if (has_bracket) problem.bracket = Interval{0.1, 200};
      const RootSearch search = search_root(problem);
      ASSERT_EQ(search.end, SearchEnd::found);
      EXPECT_LE(search.readings.size(), 9U);
      EXPECT_NEAR(search.root.at, root, search.error);
      EXPECT_LT(search.error, 1e-6);
    }
  }
}

TEST(RootSearch, ANearbyRootSavesReadingsAndAUselessOneDoesNoHarm) {
  const RootSearch first = search_root(problem_of(like_an_impedance, 50, 30));
  EXPECT_EQ(search_root(problem_of(like_an_impedance, 50, 30), first.root).readings.size(), 1U);
  EXPECT_LE(search_root(problem_of(like_an_impedance, 50.1, 30), first.root).readings.size(), 4U);
  const auto only_above = [](double x) { return x > 10 ? x : not_applicable; };
  EXPECT_NEAR(search_root(problem_of(only_above, 40, 30), first.root).root.at, 40, reading_error);
}

TEST(RootSearch, ItBacksAwayFromWhereThereIsNoSectionOrNoValue) {
  RootProblem walled = problem_of([](double x) { return 1 / (10 - x); }, 2, 5);
  walled.exists = [](double x) { return x < 10; };
  EXPECT_NEAR(search_root(walled).root.at, 9.5, reading_error);
  const RootSearch cut_off =
      search_root(problem_of([](double x) { return std::sqrt(x - 4); }, 0.5, 20));
  EXPECT_NEAR(cut_off.root.at, 4.25, 2 * reading_error);
}

TEST(RootSearch, AVariableAndAQuantityMayChangeSign) {
  RootProblem problem = problem_of([](double x) { return std::sinh(x + 2); }, 0, 1);
  problem.bounds.least = -1e3;
  EXPECT_NEAR(search_root(problem).root.at, -2, reading_error);
}

TEST(RootSearch, WhatIsNoRootIsNeverFound) {
  const std::pair<std::function<double(double)>, SearchEnd> cases[] = {
      {[](double x) { return 40 + std::atan(x); }, SearchEnd::no_root},
      {[](double x) { return 60 + (x - 3) * (x - 3); }, SearchEnd::no_root},
      {[](double) { return 7.0; }, SearchEnd::no_root},
      {[](double x) { return x < 2.5 ? 40 + x : 60 + x; }, SearchEnd::unresolved},
      {[](double) { return not_applicable; }, SearchEnd::no_value}};
  for (const auto& [quantity, end] : cases) {
    for (const bool has_bracket : {false, true}) {
      RootProblem problem = problem_of(quantity, 50, 2);
      if (has_bracket) problem.bracket = Interval{1, 5};
      const RootSearch search = search_root(problem, RootEstimate{1.5, 1.0});
      EXPECT_EQ(search.end, end);
      EXPECT_LE(std::ssize(search.readings), solve_budget);
    }
  }
}

}  // namespace
}  // namespace cryoguide

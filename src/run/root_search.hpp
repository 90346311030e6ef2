// Finds where a quantity that is dear to compute takes a wanted value.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "model/target.hpp"

namespace cryoguide {

/// No search reads the quantity more often. A smooth one takes 3 to 8 readings.
inline constexpr int solve_budget = 30;
/// Without a bracket, a search goes as far as this factor from a positive start, or this many
/// times the start's scale where the variable may be negative.
inline constexpr double search_reach = 100.0;

struct Reading {
  double at = 0.0;
  double value = not_applicable;  // not_applicable where the quantity has none
  double error = 0.0;             // absolute; a value this near the wanted one is a root
};

struct RootProblem {
  std::function<Reading(double)> read;  // may throw, which ends the search
  std::function<bool(double)> exists;   // whether a value can be read there at all; cheap
  double wanted = 0.0;
  Bounds bounds;
  std::optional<Interval> bracket;
  SearchStart start;
};

struct RootEstimate {
  double at = 0.0;
  double slope = not_applicable;  // of the quantity; unknown if the first reading was the root
};

struct RootSearch {
  enum class End {
    found,       // the last reading is the root
    no_root,     // all readings lie on one side of the wanted value
    no_value,    // the quantity has none at a place that the search cannot do without
    unresolved,  // it passes the wanted value, but no reading came near enough
  };
  End end = End::no_root;
  std::vector<Reading> readings;
  RootEstimate root;
  double error = not_applicable;  // absolute, of the root
};

/// `nearby` is the root of a like problem, which is tried before the bracket or the start.
RootSearch search_root(const RootProblem& problem, const std::optional<RootEstimate>& nearby = {});

}  // namespace cryoguide

// A result that is asked for, and the variable that is set to give it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "model/study.hpp"
#include "support/parameters.hpp"

namespace cryoguide {

/// The value that a column should have.
struct Goal {
  std::string column;  // with its unit's suffix
  std::string unit;    // SI
  double value = 0.0;
  std::size_t mode = 0;  // among those requested
};

/// Where the search for a variable starts.
struct SearchStart {
  double value = 0.0;
  double scale = 0.0;  // a change that matters, for a variable that may be zero or negative
};

struct Target {
  Goal goal;
  std::string variable;  // as the case spells it
  Bounds bounds;
  std::optional<Interval> bracket;
  std::vector<SearchStart> starts;  // by series; the study's own series are built there
  /// A series of the study with the variable at a value. Throws InputError if there is no such
  /// section.
  std::function<Series(std::size_t series, double value)> series_at;
};

/// How the search at one point ended.
struct TargetOutcome {
  std::optional<Series> series;   // of the solved section
  double value = not_applicable;  // of the variable
  double error = not_applicable;  // estimated, relative
  int solves = 0;
  std::string remark;  // why no value was found
};

}  // namespace cryoguide

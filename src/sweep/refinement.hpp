// Solves the modes of one point on finer and finer grids, until they agree within the tolerance.
#pragma once

#include "sweep/tracker.hpp"

namespace cryoguide {

/// Absolute.
struct Uncertainty {
  double alpha = 0.0;
  double beta = 0.0;
  double impedance = 0.0;
};

struct RefinedMode {
  Level* level = nullptr;
  Mode mode;
  Headline headline;
  Uncertainty uncertainty;
  /// The largest ratio of an uncertainty to what the tolerance allows.
  double excess = std::numeric_limits<double>::infinity();

  bool converged() const { return excess <= 1; }
};

/// Collective.
class Refinement {
 public:
  /// With `in_full`, the reported grids solve the full problem.
  Refinement(const Plan& plan, Ladder& ladder, const Response& response, bool in_full);

  /// Gives nothing if the mode is lost.
  std::optional<RefinedMode> refine(const Seed& seed, const Guess& guess);
  /// One solve, on the given rung of the automatic grids.
  std::optional<RefinedMode> solve_on(int rung, const Seed& seed, const Guess& guess);

 private:
  std::optional<RefinedMode> solve(Level* level, const Seed& seed, const Guess& guess,
                                   Scrutiny scrutiny);
  Scrutiny scrutiny_on(int rung, const Seed& seed) const;
  std::optional<RefinedMode> climb(const Seed& seed, const Guess& guess, double margin);
  std::optional<RefinedMode> on_requested_grids(const Seed& seed, const Guess& guess);
  double excess(const RefinedMode& refined) const;

  const Plan& plan_;
  Ladder& ladder_;
  const Response& response_;
  bool in_full_;
  std::map<const Level*, std::vector<Guess>> taken_;
};

}  // namespace cryoguide

// Decides which points each group of ranks solves next.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "run/points.hpp"

namespace cryoguide {

/// A group takes a stretch that no other has begun, and so keeps its solver for long. When none
/// is left it joins the stretch with the most points to go.
class WorkQueue {
 public:
  WorkQueue(std::vector<Stretch> stretches, int groups);

  /// Up to `wanted` points of one stretch, but only one of a stretch that is new to the group,
  /// whose pace there is unknown. Empty once all are taken, or after stop().
  std::span<const long> take(int group, long wanted);
  void stop() { stopped_ = true; }

 private:
  long left_in(std::size_t stretch) const;
  std::optional<std::size_t> choose_stretch();

  std::vector<Stretch> stretches_;
  std::vector<long> taken_;                            // by stretch
  std::vector<std::optional<std::size_t>> current_;    // by group
  std::set<std::pair<long, std::size_t>> unfinished_;  // of those begun: points left, and stretch
  std::size_t begun_ = 0;
  bool stopped_ = false;
};

}  // namespace cryoguide

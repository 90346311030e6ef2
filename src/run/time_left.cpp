#include "run/time_left.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace cryoguide {
namespace {

// A run of full solves looks steady too, so the pace counts only after this share of the points.
constexpr double starting_share = 0.1;
constexpr double fewest_starting_points = 16;  // a short sweep solves about so many in full
constexpr double most_starting_points = 5000;  // a long run need not wait for its share

// Each series starts slowly again, and two periods often agree by chance where three do not.
constexpr int compared_periods = 3;
constexpr double steady_ratio = 1.5;  // of the most done in a period to the least

constexpr double sample_time_ratio = 1.01;  // keeps 230 samples for each decade of time

}  // namespace

void TimeLeft::record(double fraction, double elapsed) {
  const Sample latest = history_.back();
  if (latest.elapsed > sample_time_ratio * history_[history_.size() - 2].elapsed) {
    history_.push_back(latest);
  }
  history_.back() = {elapsed, fraction};
  trusted_ = trusted_ || (is_past_start() && is_steady());
}

std::optional<double> TimeLeft::estimate() const {
  if (!trusted_) return std::nullopt;
  const auto [elapsed, fraction] = history_.back();
  const double recent_pace = (fraction - fraction_at(elapsed / 2)) / (elapsed / 2);
  // One slow point can fill the latest half, and says little of those to come.
  return (1.0 - fraction) / std::max(recent_pace, fraction / elapsed / steady_ratio);
}

double TimeLeft::fraction_at(double elapsed) const {
  const auto after = std::ranges::upper_bound(history_, elapsed, {}, &Sample::elapsed);
  if (after == history_.end()) return history_.back().fraction;
  const Sample& before = *(after - 1);
  return std::lerp(before.fraction, after->fraction,
                   (elapsed - before.elapsed) / (after->elapsed - before.elapsed));
}

bool TimeLeft::is_past_start() const {
  const double starting_points =
      std::clamp(starting_share * points_, fewest_starting_points, most_starting_points);
  return history_.back().fraction >= std::min(starting_points / points_, 0.5);
}

bool TimeLeft::is_steady() const {
  const double half = history_.back().elapsed / 2;
  const double period = half / compared_periods;
  std::array<double, compared_periods> done{};
  for (int k = 0; k < compared_periods; ++k) {
    done[k] = fraction_at(half + (k + 1) * period) - fraction_at(half + k * period);
  }
  const auto [least, most] = std::ranges::minmax(done);
  return most < steady_ratio * least;
}

}  // namespace cryoguide

// Secant steps lead to the root or past it; once it is bracketed, TOMS 748 closes in. Both work on
// the logarithms of what is positive, where impedances and losses are nearly straight lines.
#include "run/root_search.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <numeric>

namespace cryoguide {
namespace {

// Steps are in the logarithm of the variable, or in units of its scale.
constexpr double first_step = 0.2;     // changes a quantity by well more than its error
constexpr double longest_step = 1.5;   // a secant is not trusted further, nor past twice the way
constexpr double same_place = 1e-12;   // a bracket this narrow holds a jump, not a root
constexpr int most_setbacks = 3;       // steps that come no nearer: the quantity has an extremum
constexpr int most_blocked_steps = 6;  // each halves the way to where the section or value ends
constexpr int nearby_steps = 5;        // after these, a start near the root was no help
constexpr double linear_share = 1e-3;  // of the wanted value; below it, no logarithm is taken

// A reading in the coordinates of the search.
struct Trial {
  double place = 0.0;
  double miss = 0.0;  // exactly 0 at a root, and NaN where there is no value
};

class RootSearcher {
 public:
  explicit RootSearcher(const RootProblem& problem)
      : problem_(problem),
        logarithmic_(problem.bounds.least >= 0.0 &&
                     (problem.bracket ? problem.bracket->from : problem.start.value) > 0.0) {
    const double far = logarithmic_ ? std::log(search_reach) : search_reach;
    reach_ = problem.bracket.value_or(Interval{std::max(variable(-far), problem.bounds.least),
                                               std::min(variable(far), problem.bounds.most)});
  }

  RootSearch run(const std::optional<RootEstimate>& nearby) {
    const bool helps = nearby && nearby->at >= reach_.from && nearby->at <= reach_.to &&
                       problem_.exists(nearby->at);
    if (helps) {
      search_.root.slope = nearby->slope;
      walk(place_of(nearby->at), scaled_slope(*nearby), nearby_steps);
    } else if (problem_.bracket) {  // its ends are often the dearest sections, and far off
      walk(0.0, not_applicable, nearby_steps);
    }
    const bool affords_bracket = std::ssize(search_.readings) + 2 <= solve_budget;
    if (search_.end == End::found || search_.end == End::unresolved || !affords_bracket) {
      return finished();
    }
    search_.end = End::no_root;
    search_.root = {};
    if (!problem_.bracket) {
      walk(0.0, not_applicable, solve_budget);
    } else if (goes_on(attempt(place_of(reach_.from)))) {
      goes_on(attempt(place_of(reach_.to)));
    }
    if (search_.end == End::no_root) close_in_on_any_crossing();
    return finished();
  }

 private:
  using End = RootSearch::End;

  double variable(double place) const {
    const auto [start, scale] = problem_.start;
    return logarithmic_ ? start * std::exp(place) : start + scale * place;
  }

  double place_of(double value) const {
    const auto [start, scale] = problem_.start;
    return logarithmic_ ? std::log(value / start) : (value - start) / scale;
  }

  double within_reach(double place) const {
    return std::clamp(variable(place), reach_.from, reach_.to);
  }

  // asinh is a logarithm that also passes through zero.
  double miss_of(double value) const {
    const double unit = linear_share * std::abs(problem_.wanted);
    return unit > 0.0 ? std::asinh(value / unit) - std::asinh(problem_.wanted / unit) : value;
  }

  // d(miss)/d(place) at a root.
  double scaled_slope(const RootEstimate& root) const {
    return root.slope * (logarithmic_ ? root.at : problem_.start.scale) /
           (problem_.wanted != 0.0 ? std::abs(problem_.wanted) : 1.0);
  }

  bool has_budget() const { return std::ssize(search_.readings) < solve_budget; }

  Trial attempt(double place) {
    const auto known = std::ranges::find(trials_, place, &Trial::place);
    if (known != trials_.end()) return *known;
    const Reading& reading = search_.readings.emplace_back(problem_.read(within_reach(place)));
    const bool is_root = std::abs(reading.value - problem_.wanted) <= reading.error;
    if (is_root) search_.end = End::found;
    return trials_.emplace_back(Trial{place, is_root ? 0.0 : miss_of(reading.value)});
  }

  // Whether the search can go on from a trial that it depends on.
  bool goes_on(const Trial& trial) {
    if (std::isnan(trial.miss)) search_.end = End::no_value;
    return std::abs(trial.miss) > 0.0;
  }

  void close_in_on_any_crossing() {
    std::vector<Trial> sorted;
    std::ranges::copy_if(trials_, std::back_inserter(sorted),
                         [](const Trial& trial) { return !std::isnan(trial.miss); });
    std::ranges::sort(sorted, {}, &Trial::place);
    const auto crossing = std::ranges::adjacent_find(sorted, straddle);
    if (crossing != sorted.end()) close_in(crossing[0], crossing[1]);
  }

  static bool straddle(const Trial& one, const Trial& other) {
    return (one.miss < 0.0) != (other.miss < 0.0);
  }

  void close_in(Trial low, Trial high) {
    if (low.place > high.place) std::swap(low, high);
    search_.end = End::unresolved;
    const auto miss = [&](double place) {
      if (!has_budget()) return 0.0;  // a zero ends the iteration
      const Trial trial = attempt(place);
      return goes_on(trial) ? trial.miss : 0.0;
    };
    const auto is_jump = [](double from, double to) { return to - from < same_place; };
    std::uintmax_t iterations = solve_budget;
    boost::math::tools::toms748_solve(miss, low.place, high.place, low.miss, high.miss, is_jump,
                                      iterations);
  }

  void walk(double start, double slope, int steps) {
    Trial best = attempt(start);
    if (!goes_on(best)) return;
    // An end is closed once a place beyond it proves to have no section or no value.
    Interval open{place_of(reach_.from), place_of(reach_.to)};
    std::array closed{false, false};
    int setbacks = 0;
    int blocked = 0;
    double step = open.to - start < first_step ? -first_step : first_step;
    while (steps-- > 0 && has_budget() && setbacks < most_setbacks) {
      if (std::isnormal(slope)) step = -best.miss / slope;
      const double longest = std::max(longest_step, 2 * std::abs(best.place - start));
      const bool rises = step > 0.0;
      double& end = rises ? open.to : open.from;
      double place = best.place + std::clamp(step, -longest, longest);
      if (rises ? place >= end : place <= end) {
        if (closed.at(rises) && ++blocked > most_blocked_steps) return;
        place = closed.at(rises) ? std::midpoint(best.place, end) : end;
      }
      if (std::abs(place - best.place) < same_place) return;
      const Trial next =
          problem_.exists(within_reach(place)) ? attempt(place) : Trial{place, not_applicable};
      if (std::isnan(next.miss)) {
        end = place;
        closed.at(rises) = true;
        if (std::isnan(slope) && !closed.at(!rises)) step = -step;  // probe the other side
        continue;
      }
      if (next.miss == 0.0) return;
      if (straddle(best, next)) return close_in(best, next);
      slope = (next.miss - best.miss) / (next.place - best.place);
      if (slope == 0.0) step *= -2;  // flat so far, so look further on the other side
      if (std::abs(next.miss) < std::abs(best.miss)) {
        best = next;
      } else {
        ++setbacks;
      }
    }
  }

  // The slope is the secant to the nearest reading that differs by more than the errors.
  RootSearch finished() {
    if (search_.end != End::found) return search_;
    constexpr double clear_change = 4.0;  // errors; the slope is then good to a half
    const Reading& root = search_.readings.back();
    search_.root.at = root.at;
    double nearest = HUGE_VAL;
    for (const Reading& other : search_.readings) {
      const double distance = std::abs(other.at - root.at);
      if (distance < nearest && std::abs(other.value - root.value) > clear_change * root.error) {
        nearest = distance;
        search_.root.slope = (other.value - root.value) / (other.at - root.at);
      }
    }
    search_.error =
        (std::abs(root.value - problem_.wanted) + root.error) / std::abs(search_.root.slope);
    return search_;
  }

  const RootProblem& problem_;
  bool logarithmic_;
  Interval reach_;
  std::vector<Trial> trials_;
  RootSearch search_;
};

}  // namespace

RootSearch search_root(const RootProblem& problem, const std::optional<RootEstimate>& nearby) {
  return RootSearcher(problem).run(nearby);
}

}  // namespace cryoguide

#include "modes/signals.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/limits.hpp"
#include "modes/problem.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

constexpr int on_a_wall = -1;

// By conductor: the first region in it.
std::vector<int> first_regions(const Geometry& geometry) {
  const Layout& layout = geometry.layout;
  std::vector<int> first(geometry.conductors.count(), max_regions);
  const auto meet = [&](Place place, int region) {
    const int conductor = geometry.conductors.at(place);
    if (conductor >= 0)
      first[conductor] = conductor == 0 ? on_a_wall : std::min(first[conductor], region);
  };
  for (const Face& face : layout.faces()) {
    if (!layout.surfaces()[face.surface].is(MaterialKind::pmc))
      meet(Layout::place_of(face), std::max(region_of_surface(face.surface), on_a_wall));
  }
  for (int j = 0; j < layout.segments(1); ++j) {
    for (int i = 0; i < layout.segments(0); ++i)
      meet({2 * i + 1, 2 * j + 1},
           layout.medium({i, j}).wall ? on_a_wall : layout.medium_index({i, j}) - 1);
  }
  return first;
}

}  // namespace

std::vector<Signal> signals_of(const Series& series) {
  const std::vector<int> first =
      first_regions(Geometry(series.section, extreme_conditions(series), {}));
  std::vector<Signal> signals;
  for (int conductor = 0; conductor < std::ssize(first); ++conductor) {
    if (first[conductor] != on_a_wall)
      signals.push_back({conductor, series.section.regions[first[conductor]].name});
  }
  if (signals.empty()) {
    throw InputError(
        "matrices need a region that conducts and is not ground, as one is that touches a "
        "conducting wall "
        "or has ground = true; for a hollow guide, use 'cryoguide sweep'");
  }
  if (signals.size() > max_signals) {
    throw InputError(fmt::format("regions: there are {} conductors besides ground; the limit is {}",
                                 signals.size(), max_signals));
  }
  std::ranges::stable_sort(signals, {},
                           [&](const Signal& signal) { return first[signal.conductor]; });
  return signals;
}

}  // namespace cryoguide

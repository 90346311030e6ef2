#include "run/field_choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/limits.hpp"
#include "support/error.hpp"
#include "support/place.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"
#include "support/value_list.hpp"

namespace cryoguide {
namespace {

FieldGrid parse_field_grid(std::string_view text) {
  const std::vector<std::string> counts = split(lower_case(plain_spelling(text)), 'x');
  if (counts.size() != 2) {
    const std::size_t kind = index_of_name("grid", text, {"automatic", "solver", "NXxNY"});
    return {kind == 0 ? FieldGrid::Kind::automatic : FieldGrid::Kind::solver};
  }
  return {FieldGrid::Kind::uniform,
          {parse_integer(counts[0], 1, max_grid_intervals),
           parse_integer(counts[1], 1, max_grid_intervals)}};
}

std::string field_grid_text(const FieldGrid& grid) {
  if (grid.kind == FieldGrid::Kind::uniform)
    return fmt::format("{}", fmt::join(grid.intervals, "x"));
  return grid.kind == FieldGrid::Kind::solver ? "solver" : "automatic";
}

struct WantedValues {
  std::vector<double> frequencies;
  std::vector<double> temperatures;
};

WantedValues parse_field_points(std::string_view text) {
  WantedValues wanted;
  if (equal_ignoring_case(trim(text), "all")) return wanted;
  for (const std::string& item : split(text, ',')) {
    const bool kelvin = lower_case(split(item, ':').front()).ends_with('k');
    const Dimension dimension = kelvin ? Dimension::temperature : Dimension::frequency;
    std::ranges::copy(expand(parse_value_list(item, dimension)),
                      std::back_inserter(kelvin ? wanted.temperatures : wanted.frequencies));
  }
  return wanted;
}

}  // namespace

FieldChoice::FieldChoice(const Study& study, std::string_view points, std::string_view grid)
    : grid_(at_place("--field-grid", [&] { return parse_field_grid(grid); })) {
  const WantedValues wanted = at_place("--fields", [&] { return parse_field_points(points); });
  for (const Series& series : study.series) {
    if (!wanted.temperatures.empty() && std::isnan(series.temperatures[0])) {
      throw InputError("--fields: names a temperature, but the case has none");
    }
    frequencies_.push_back(choose(series.frequencies, wanted.frequencies));
    temperatures_.push_back(choose(series.temperatures, wanted.temperatures));
  }
  const auto listed = [](const std::vector<double>& values, const char* unit) {
    return values.empty() ? "all" : fmt::format("{} {}", fmt::join(values, ", "), unit);
  };
  description_ =
      fmt::format("frequencies {}; temperatures {}; grid {}", listed(wanted.frequencies, "Hz"),
                  listed(wanted.temperatures, "K"), field_grid_text(grid_));
}

FieldChoice::Chosen FieldChoice::choose(const std::vector<double>& present,
                                        const std::vector<double>& wanted) {
  if (wanted.empty()) return {};
  std::vector<std::size_t> rising(present.size());
  std::iota(rising.begin(), rising.end(), 0);
  const auto value_of = [&](std::size_t index) { return present[index]; };
  std::ranges::sort(rising, {}, value_of);

  Chosen chosen(present.size());
  for (const double value : wanted) {
    const auto distance = [&](auto place) { return std::abs(present[*place] - value); };
    auto nearest = std::ranges::lower_bound(rising.begin(), rising.end() - 1, value, {}, value_of);
    if (nearest != rising.begin() && distance(nearest - 1) < distance(nearest)) --nearest;
    chosen[*nearest] = true;
    approximate_ = approximate_ || distance(nearest) > 1e-9 * value;
  }
  return chosen;
}

bool FieldChoice::includes(const Point& point) const {
  const auto has = [](const Chosen& chosen, std::size_t i) { return chosen.empty() || chosen[i]; };
  return has(frequencies_[point.series], point.frequency) &&
         has(temperatures_[point.series], point.temperature);
}

}  // namespace cryoguide

// Reads `solve_for` and `target` under [sweep].
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "io/case/case_reader.hpp"
#include "io/results/result_text.hpp"
#include "model/variable.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

Interval read_bracket(const CaseEntry& entry, const Variable& variable, std::string_view text) {
  const std::string place = entry.place + ": " + variable.name;
  const std::vector<std::string> ends = split(text, ':');
  if (ends.size() != 2) throw PlacedError(place, "write the bracket as LOW:HIGH, with no count");
  const double first = single_entry("", place, ends[0]).quantity(variable.bounds);
  const double second = single_entry("", place, ends[1]).quantity(variable.bounds);
  if (first == second) throw PlacedError(place, "the bracket's ends are equal");
  return {std::min(first, second), std::max(first, second)};
}

// A column's own unit, with or without an SI prefix; a length may also be in mil, and so on.
double parse_column_value(std::string_view text, const std::string& unit) {
  for (const Dimension of : {Dimension::number, Dimension::length, Dimension::frequency,
                             Dimension::resistance, Dimension::power}) {
    if (si_unit(of) == unit) return parse_quantity(text, of);
  }
  static const std::map<std::string, double> prefixes{{"f", 1e-15}, {"p", 1e-12}, {"n", 1e-9},
                                                      {"u", 1e-6},  {"m", 1e-3},  {"", 1.0},
                                                      {"k", 1e3},   {"M", 1e6},   {"G", 1e9}};
  const auto [number, rest] = split_quantity(text);
  if (rest.empty()) return number;
  const std::string typed = replace_all(replace_all(rest, " ", ""), "^", "");
  const std::string own = lower_case(replace_all(unit, "^", ""));
  if (lower_case(typed).ends_with(own)) {
    const auto prefix = prefixes.find(typed.substr(0, typed.size() - own.size()));
    if (prefix != prefixes.end()) return Unit{"", prefix->second}.to_si(number);
  }
  throw InputError(
      fmt::format("the unit is {}, with or without a prefix, and not {}", unit, in_quotes(rest)));
}

// Takes a leading "MODE." off the name of a column, and returns that mode's place in the request.
std::size_t take_mode(std::string& name, const ModeRequest& modes) {
  const auto dot = name.find('.');
  if (dot == std::string::npos) return 0;
  ModeName mode;
  try {
    mode = parse_mode_name(name.substr(0, dot));
  } catch (const InputError&) {
    return 0;  // the dot is part of a region's name
  }
  const auto found = std::ranges::find(modes.names, mode);
  if (found == modes.names.end()) {
    throw InputError(
        fmt::format("the mode {0} is not asked for by name; add --mode {0}", to_string(mode)));
  }
  name.erase(0, dot + 1);
  return found - modes.names.begin();
}

Goal parse_goal(const std::string& text, const Study& study) {
  const auto equals = text.rfind('=');
  if (equals == std::string::npos) throw InputError("write COLUMN=VALUE, as in z_pv=50ohm");
  std::string name(trim(text.substr(0, equals)));
  const std::size_t mode = take_mode(name, study.modes);
  const Table columns = blank_results(result_columns(study, Purpose::sweep));
  const Column& column = column_called(columns, name);
  if (column.kind != Column::Kind::number || column.name.starts_with("solved_")) {
    throw InputError(column.name + " is not a computed quantity, so it cannot be a target");
  }
  const double value = parse_column_value(text.substr(equals + 1), column.unit);
  if (!std::isfinite(value)) throw InputError("the value is too large");
  return {column.name, column.unit, value, mode};
}

}  // namespace

std::optional<Unknown> read_unknown(const CaseEntry& sweep, const CaseDescription& description) {
  const CaseEntry* entry = sweep.find("solve_for");
  const CaseEntry* target = sweep.find("target");
  if (entry == nullptr) {
    if (target == nullptr) return std::nullopt;
    target->refuse(
        "say what to change to meet it: add --solve-for NAME, or solve_for under [sweep]");
  }
  if (target == nullptr) {
    entry->refuse("say what to meet: add --target z_pv=50ohm, or target under [sweep]");
  }
  const std::string& text = entry->text();
  const auto equals = text.rfind('=');
  const Variable variable = at_place(
      entry->place, [&] { return find_variable(description.section, text.substr(0, equals)); });
  if (std::ranges::count(description.variations, variable.name, &Variation::name) > 0) {
    entry->refuse(variable.name + " cannot be both varied and solved for");
  }
  Unknown unknown{variable.name, variable.bounds.dimension, std::nullopt, entry->place};
  if (equals != std::string::npos && equals + 1 < text.size()) {
    unknown.bracket = read_bracket(*entry, variable, text.substr(equals + 1));
  }
  return unknown;
}

std::string read_goal(const CaseEntry& entry, Study& study) {
  auto target = std::make_shared<Target>(*study.target);
  target->goal = entry.read([&](const std::string& text) { return parse_goal(text, study); });
  study.target = target;
  const auto& [column, unit, value, mode] = target->goal;
  const std::string of_mode = mode > 0 ? to_string(study.modes.names[mode]) + "." : "";
  return std::string(trim(fmt::format("{}{} = {} {}", of_mode, column, value, unit)));
}

}  // namespace cryoguide

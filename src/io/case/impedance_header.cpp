#include "io/case/impedance_header.hpp"

#include <algorithm>

#include "materials/material_model.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

bool is_heading_of(const ImpedanceQuantity& quantity, std::string_view name) {
  std::string letters = lower_case(name);
  std::erase_if(letters, [](char c) { return !is_digit(c) && (c < 'a' || c > 'z'); });
  return std::ranges::count(quantity.headings, letters) > 0;
}

bool is_heading_unit(const std::string& text, const ImpedanceQuantity& quantity) {
  try {
    parse_heading_unit(text, quantity.bounds.dimension);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

// The text after the quantity's name, if `heading` starts with that name as whole words.
std::optional<std::string> after_quantity_name(const std::string& heading,
                                               const ImpedanceQuantity& quantity) {
  if (heading.size() > 100) return std::nullopt;
  for (std::size_t end = heading.size(); end > 0; --end) {
    const bool at_word_end = end == heading.size() || heading.find_first_of(" _/,-([{", end) == end;
    if (!at_word_end || !is_heading_of(quantity, heading.substr(0, end))) continue;
    std::string rest =
        heading.substr(std::min(heading.find_first_not_of(" _/,-", end), heading.size()));
    if (rest.starts_with("in ") || rest.starts_with("in_")) rest.erase(0, 3);
    return replace_all(replace_all(rest, "_per_", "/"), " per ", "/");
  }
  return std::nullopt;
}

struct HeadingMatch {
  // "Rs_error", then "Rs at 77 K (mohm)" or "Rs error (mohm)", then "Rs (mohm)" or "Rs".
  enum class Fit { no_true_unit, more_words, exact };

  Fit fit = Fit::exact;
  std::size_t column = 0;
  std::string unit_text;
};

std::optional<HeadingMatch> match_heading(const std::string& heading, std::size_t column,
                                          const ImpedanceQuantity& quantity) {
  const std::optional<std::string> rest = after_quantity_name(heading, quantity);
  if (!rest) return std::nullopt;
  const std::size_t bracket = rest->find_last_of("([{");
  const bool has_more_words = bracket != std::string::npos && bracket > 0;
  if (rest->find_first_of(bracket == std::string::npos ? " ,;\t" : ",;\t") != std::string::npos) {
    return std::nullopt;
  }
  if (!has_more_words) {
    return HeadingMatch{rest->empty() || is_heading_unit(*rest, quantity)
                            ? HeadingMatch::Fit::exact
                            : HeadingMatch::Fit::no_true_unit,
                        column, *rest};
  }
  const std::string unit = rest->substr(bracket);
  return HeadingMatch{is_heading_unit(unit, quantity) ? HeadingMatch::Fit::more_words
                                                      : HeadingMatch::Fit::no_true_unit,
                      column, unit};
}

std::optional<ImpedanceLayout> layout_of_headings(const std::vector<std::string>& headings,
                                                  char separator) {
  std::array<std::vector<HeadingMatch>, 3> matches;
  for (std::size_t q = 0; q < matches.size(); ++q) {
    for (std::size_t column = 0; column < headings.size(); ++column) {
      if (auto match = match_heading(headings[column], column, impedance_quantities()[q])) {
        matches[q].push_back(std::move(*match));
      }
    }
    if (matches[q].empty()) return std::nullopt;
  }
  ImpedanceLayout layout{separator, headings.size()};
  for (std::size_t q = 0; q < matches.size(); ++q) {
    const ImpedanceQuantity& quantity = impedance_quantities()[q];
    const HeadingMatch best = std::ranges::max(matches[q], {}, &HeadingMatch::fit);
    layout.columns[q] = best.column;
    if (!best.unit_text.empty()) {
      layout.units[q] = parse_heading_unit(best.unit_text, quantity.bounds.dimension);
    }
    if (std::ranges::count(matches[q], best.fit, &HeadingMatch::fit) > 1) {
      throw InputError("two columns hold " + quantity.name + "; keep one");
    }
  }
  return layout;
}

// Between blanks, a unit in brackets belongs to the heading before it.
std::vector<std::string> join_bracketed_units(const std::vector<std::string>& words) {
  std::vector<std::string> headings;
  for (const std::string& word : words) {
    if (!headings.empty() && word.find_first_of("([{") == 0) {
      headings.back() += word;
    } else {
      headings.push_back(word);
    }
  }
  return headings;
}

}  // namespace

const std::array<ImpedanceQuantity, 3>& impedance_quantities() {
  static const std::array<ImpedanceQuantity, 3> quantities{{
      {"the frequency", frequency_bounds, {"f", "freq", "frequency", "frequencyf", "frequenz"}},
      {"Rs",
       resistance_bounds,
       {"r", "rs", "resistance", "resistancers", "surfaceresistance", "surfaceresistancers", "rez",
        "rezs", "real"}},
      {"Xs",
       reactance_bounds,
       {"x", "xs", "reactance", "reactancexs", "surfacereactance", "surfacereactancexs", "imz",
        "imzs", "imag"}},
  }};
  return quantities;
}

std::vector<std::string> split_cells(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (!quoted && (c == separator || (separator == ' ' && c == '\t'))) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(trim(cell));
  if (separator == ' ') std::erase(cells, "");
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<ImpedanceLayout> parse_impedance_header(std::string_view line) {
  for (const char separator : cell_separators) {
    if (separator == ' ' && line.find_first_of(",;") != std::string_view::npos) break;
    std::vector<std::string> headings = split_cells(line, separator);
    if (separator == ' ') headings = join_bracketed_units(headings);
    if (auto layout = layout_of_headings(headings, separator)) return layout;
  }
  return std::nullopt;
}

Unit parse_heading_unit(std::string_view text, Dimension dimension) {
  std::string symbol(text);
  std::erase_if(
      symbol, [](char c) { return std::string_view("()[]{}").find(c) != std::string_view::npos; });
  return parse_unit(symbol, dimension);
}

}  // namespace cryoguide

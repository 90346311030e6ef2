// Finds the columns of an impedance table, and splits its lines into cells.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/parameters.hpp"

namespace cryoguide {

/// One of the three quantities of a table.
struct ImpedanceQuantity {
  std::string name;
  Bounds bounds;
  std::vector<std::string> headings;  // in lower case, letters only
};

/// Frequency, Rs and Xs.
const std::array<ImpedanceQuantity, 3>& impedance_quantities();

struct ImpedanceLayout {
  char separator = ',';  // a space stands for any run of blanks
  std::size_t cells = 3;
  std::array<std::size_t, 3> columns{0, 1, 2};
  std::array<std::optional<Unit>, 3> units{};
};

inline constexpr std::string_view cell_separators = "\t;,| ";

/// The trimmed cells of a line, without their quotes and without empty ones at the end.
std::vector<std::string> split_cells(std::string_view line, char separator);

/// The layout that `line` announces, if it names all three quantities. Throws InputError for a
/// wrong unit or a repeated column.
std::optional<ImpedanceLayout> parse_impedance_header(std::string_view line);

/// A unit as headings write it: "GHz", "(GHz)", "[mΩ]" or "ohm_per_sq". Throws InputError.
Unit parse_heading_unit(std::string_view text, Dimension dimension);

}  // namespace cryoguide

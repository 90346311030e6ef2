// The columns of what a study varies and of what it solves for.
#pragma once

#include <array>

#include "io/results/result_columns.hpp"
#include "model/limits.hpp"

namespace cryoguide {

/// Each has a column of this name for its value, and one that adds "_name".
inline constexpr std::array<const char*, max_varied> parameter_column_names{"parameter",
                                                                            "parameter2"};
/// The root attributes with their names; each has one that adds "_unit".
inline constexpr std::array<const char*, max_varied> varied_attribute_names{"varied", "varied2"};

std::vector<ResultColumn> parameter_columns(const Study& study);

/// A study with nothing but the names of what these results vary and solve for.
Study parameters_named_in(const Table& results);

/// The dimension in which values of a parameter's column are typed.
Dimension dimension_with_unit(const std::string& unit);

}  // namespace cryoguide

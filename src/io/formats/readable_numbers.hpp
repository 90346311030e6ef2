// Numbers and units as a person wants to read them.
#pragma once

#include <string>

#include "io/formats/table.hpp"

namespace cryoguide {

/// One unit and one number of decimals for a whole column, so that its points line up.
class ReadableNumbers {
 public:
  explicit ReadableNumbers(const Column& column);

  /// With an SI prefix where the unit takes one: "GHz", "µΩ".
  const std::string& unit() const { return unit_; }
  /// The value in that unit; empty for NaN.
  std::string operator()(double value) const;

 private:
  void drop_needless_decimals(const Column& column);

  std::string unit_;
  double scale_ = 1.0;
  bool scientific_ = false;
  int decimals_ = 0;
};

/// One value with its unit, such as "8.2 GHz".
std::string readable(double value, const std::string& unit, int digits = 6);

/// One cell, as text or as a value with its unit.
std::string readable(const Column& column, std::size_t row);
/// The same after the column's title: "Temperature 77 K".
std::string labelled_value(const Column& column, std::size_t row);

}  // namespace cryoguide

// Named parameters. A material model or a kind of line declares its own once; reading, checking,
// varying and writing them then needs no code of its own.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "support/units.hpp"

namespace cryoguide {

/// The values that a quantity may take.
struct Bounds {
  Dimension dimension = Dimension::number;
  double least = 0.0;
  double most = 0.0;

  /// Returns `value`, or throws InputError.
  double check(double value) const;
};

struct ParameterSpec {
  enum class Type {
    quantity,
    tensor,    // one quantity, or three along x, y and z
    choice,    // one of `choices`
    material,  // the name of a material
    samples,   // rows of frequency, Rs and Xs, one after another
  };

  std::string name;
  Type type = Type::quantity;
  bool required = false;
  Bounds bounds{};
  std::vector<std::string> choices{};
};

using ParameterSpecs = std::vector<ParameterSpec>;

ParameterSpec required_quantity(std::string name, Bounds bounds);
ParameterSpec optional_quantity(std::string name, Bounds bounds);
ParameterSpecs operator+(ParameterSpecs first, const ParameterSpecs& second);

/// The values that were given, in SI units.
class Parameters {
 public:
  using Value = std::variant<double, std::vector<double>, std::string>;

  Parameters() = default;
  Parameters(std::initializer_list<std::pair<const std::string, Value>> values) : values_(values) {}

  void set(const std::string& name, Value value) { values_[name] = std::move(value); }
  void erase(std::string_view name) { values_.erase(std::string(name)); }
  bool has(std::string_view name) const { return values_.contains(name); }

  // Without a fallback, these are for parameters that are required or known to be there.
  const Value& value(std::string_view name) const;
  double number(std::string_view name) const { return std::get<double>(value(name)); }
  double number(std::string_view name, double fallback) const;
  const std::string& text(std::string_view name) const;
  std::string text(std::string_view name, const std::string& fallback) const;

 private:
  std::map<std::string, Value, std::less<>> values_;
};

}  // namespace cryoguide

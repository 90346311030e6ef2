// An array as it is stored: what describes it, and its bytes in row-major order.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "support/constants.hpp"

namespace cryoguide {

enum class ElementType : std::uint8_t { real, complex, single, text };

struct ArrayLayout {
  std::string name;  // a path from the group that holds it
  std::string unit;
  ElementType type = ElementType::real;
  std::size_t element_bytes = sizeof(double);  // text is padded with zeros to one width
  std::vector<std::uint64_t> shape;

  std::uint64_t bytes() const;
};

struct StoredArray {
  ArrayLayout layout;
  std::string bytes;
};

/// For double, float and Complex. With no shape the array has one dimension.
template <typename Number>
StoredArray stored_numbers(std::string name, std::string unit, const std::vector<Number>& values,
                           std::vector<std::uint64_t> shape = {}) {
  constexpr ElementType type = std::is_same_v<Number, Complex> ? ElementType::complex
                               : std::is_same_v<Number, float> ? ElementType::single
                                                               : ElementType::real;
  if (shape.empty()) shape = {values.size()};
  const char* first = reinterpret_cast<const char*>(values.data());
  return {{std::move(name), std::move(unit), type, sizeof(Number), std::move(shape)},
          std::string(first, first + values.size() * sizeof(Number))};
}

StoredArray stored_texts(std::string name, const std::vector<std::string>& texts);

/// The values of an array of that type.
std::vector<double> numbers_in(const StoredArray& real_array);
std::vector<std::string> texts_in(const StoredArray& text_array);

}  // namespace cryoguide

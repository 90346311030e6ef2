#include "io/formats/stored_array.hpp"

#include <algorithm>
#include <string_view>

namespace cryoguide {

std::uint64_t ArrayLayout::bytes() const {
  std::uint64_t total = element_bytes;
  for (const std::uint64_t extent : shape) total *= extent;
  return total;
}

StoredArray stored_texts(std::string name, const std::vector<std::string>& texts) {
  std::size_t width = 1;
  for (const std::string& text : texts) width = std::max(width, text.size());
  std::string bytes(width * texts.size(), '\0');
  for (std::size_t i = 0; i < texts.size(); ++i) texts[i].copy(&bytes[i * width], width);
  return {{std::move(name), "", ElementType::text, width, {texts.size()}}, std::move(bytes)};
}

std::vector<double> numbers_in(const StoredArray& real_array) {
  std::vector<double> numbers(real_array.bytes.size() / sizeof(double));
  std::ranges::copy(real_array.bytes, reinterpret_cast<char*>(numbers.data()));
  return numbers;
}

std::vector<std::string> texts_in(const StoredArray& text_array) {
  const std::size_t width = text_array.layout.element_bytes;
  std::vector<std::string> texts;
  for (std::size_t at = 0; at < text_array.bytes.size(); at += width) {
    const std::string_view padded(&text_array.bytes[at], width);
    texts.emplace_back(padded.substr(0, padded.find('\0')));
  }
  return texts;
}

}  // namespace cryoguide

// Values packed as bytes in this machine's order, for journals and messages between ranks.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

#include "support/error.hpp"

namespace cryoguide {

/// The CRC-32 of zlib and gzip.
std::uint32_t checksum_of(std::string_view bytes);

template <typename Plain>
void pack(std::string& bytes, Plain value) {
  static_assert(std::is_arithmetic_v<Plain> || std::is_enum_v<Plain>);
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

inline void pack_text(std::string& bytes, std::string_view text) {
  pack(bytes, static_cast<std::uint32_t>(text.size()));
  bytes += text;
}

/// Reads back what pack and pack_text wrote, in the same order.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  bool done() const { return rest_.empty(); }
  std::string_view text() { return take(next<std::uint32_t>()); }

  template <typename Plain>
  Plain next() {
    Plain value{};
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

 private:
  std::string_view take(std::size_t count) {
    if (count > rest_.size()) throw Failure("a saved point is cut short");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::string_view rest_;
};

}  // namespace cryoguide

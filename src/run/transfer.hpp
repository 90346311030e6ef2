// Packs whole values for a journal or for other ranks: numbers, texts, and lists, pairs, optionals
// and Eigen's matrices of those. A struct needs a function `members_of` that ties its members.
#pragma once

#include <optional>
#include <tuple>
#include <vector>

#include "io/formats/bytes.hpp"
#include "support/ranks.hpp"

namespace cryoguide {

template <typename Value, typename Struct>
concept MaybeConst = std::is_same_v<std::remove_const_t<Value>, Struct>;

template <typename Value>
void pack_value(std::string& bytes, const Value& value) {
  if constexpr (std::is_scalar_v<Value>) {
    pack(bytes, value);
  } else if constexpr (std::is_same_v<Value, std::string>) {
    pack_text(bytes, value);
  } else if constexpr (requires { value.has_value(); }) {
    pack(bytes, value.has_value());
    if (value) pack_value(bytes, *value);
  } else if constexpr (requires { value.capacity(); }) {
    pack(bytes, static_cast<std::uint32_t>(value.size()));
    for (const auto& item : value) pack_value(bytes, item);
  } else if constexpr (requires { value.reshaped(); }) {
    pack_value(bytes, std::pair(value.rows(), value.cols()));
    for (const auto entry : value.reshaped()) pack(bytes, entry);
  } else if constexpr (requires { members_of(value); }) {
    pack_value(bytes, members_of(value));
  } else {
    std::apply([&](const auto&... parts) { (pack_value(bytes, parts), ...); }, value);
  }
}

template <typename Value>
void unpack_value(Unpacker& from, Value& value) {
  if constexpr (std::is_scalar_v<Value>) {
    value = from.next<Value>();
  } else if constexpr (std::is_same_v<Value, std::string>) {
    value = from.text();
  } else if constexpr (requires { value.has_value(); }) {
    value.reset();
    if (from.next<bool>()) unpack_value(from, value.emplace());
  } else if constexpr (requires { value.capacity(); }) {
    value.clear();
    for (auto left = from.next<std::uint32_t>(); left > 0; --left)
      unpack_value(from, value.emplace_back());
  } else if constexpr (requires { value.reshaped(); }) {
    const auto rows = from.next<std::ptrdiff_t>();
    value.resize(rows, from.next<std::ptrdiff_t>());
    for (auto& entry : value.reshaped()) unpack_value(from, entry);
  } else if constexpr (requires { members_of(value); }) {
    auto members = members_of(value);
    unpack_value(from, members);
  } else {
    std::apply([&](auto&... parts) { (unpack_value(from, parts), ...); }, value);
  }
}

/// Collective. Gives every rank the values of rank 0.
template <typename... Values>
void broadcast_all(MPI_Comm ranks, Values&... values) {
  if (size_of(ranks) == 1) return;
  std::string bytes;
  if (rank_in(ranks) == 0) (pack_value(bytes, values), ...);
  broadcast_text(ranks, bytes);
  if (Unpacker from(bytes); rank_in(ranks) != 0) (unpack_value(from, values), ...);
}

}  // namespace cryoguide

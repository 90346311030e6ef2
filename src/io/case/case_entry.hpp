// The keys and values of a case, from its file or from options, each with its place. Every single
// value is held as text, so that both are read by the same code. Faults throw InputError.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/parameters.hpp"
#include "support/place.hpp"
#include "support/value_list.hpp"

namespace cryoguide {

struct CaseEntry {
  enum class Shape { single, list, table };

  Shape shape = Shape::table;
  std::string key;    // as written; keys match in any letter case
  std::string place;  // "case.toml:12: guide.width" or "--width"
  std::string value{};
  std::vector<CaseEntry> items{};

  [[noreturn]] void refuse(const std::string& cause) const { throw PlacedError(place, cause); }

  // Tables.
  const std::vector<CaseEntry>& members() const;
  void allow_keys(const std::vector<std::string>& keys) const;
  const CaseEntry* find(std::string_view wanted) const;
  const CaseEntry& at(std::string_view wanted) const;
  /// The table of that key, which is added if it is not there.
  CaseEntry& table(const std::string& wanted);
  void erase(std::string_view unwanted);
  void set(CaseEntry entry);

  // Values.
  const std::string& text() const;
  double quantity(const Bounds& bounds) const;
  int integer(int least, int most) const;
  bool flag() const;
  /// The index of the value among `names`.
  std::size_t choice(const std::vector<std::string>& names) const;
  /// A list of exactly `count` quantities; `pattern` shows it in a message, as "[from, to]".
  std::vector<double> quantities(std::size_t count, const Bounds& bounds,
                                 const char* pattern) const;
  /// Values and ranges, in one text or in a list.
  ValueList values(const Bounds& bounds) const;
  /// The items of a list, or the parts of a text between commas that are not in parentheses.
  std::vector<CaseEntry> listed() const;

  /// What `reader` makes of the text, with this entry's place on any fault.
  template <class Reader>
  decltype(auto) read(Reader&& reader) const {
    return at_place(place, [&]() -> decltype(auto) { return reader(text()); });
  }
};

CaseEntry single_entry(std::string key, std::string place, std::string value);

/// The root table of a TOML document; `origin` names it in each place.
CaseEntry parse_case_toml(std::string_view toml, const std::string& origin);

}  // namespace cryoguide

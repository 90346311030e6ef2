#include "io/case/case_entry.hpp"

#include <algorithm>

#include "support/suggestion.hpp"
#include "support/text.hpp"

namespace cryoguide {

CaseEntry single_entry(std::string key, std::string place, std::string value) {
  return {CaseEntry::Shape::single, std::move(key), std::move(place), std::move(value)};
}

const std::vector<CaseEntry>& CaseEntry::members() const {
  if (shape != Shape::table) refuse("must be a table of keys, such as one under [" + key + "]");
  return items;
}

void CaseEntry::allow_keys(const std::vector<std::string>& keys) const {
  for (const CaseEntry& member : members()) {
    if (std::ranges::count(keys, lower_case(member.key)) == 0) {
      // TOML gives a key to the table above it, which surprises those who add one at the end.
      member.refuse(equal_ignoring_case(member.key, "temperature")
                        ? "unknown key here; temperature belongs at the top, above every [table]"
                        : unknown_name("key", member.key, keys));
    }
    if (find(member.key) != &member) member.refuse("is given twice, in different letter case");
  }
}

const CaseEntry* CaseEntry::find(std::string_view wanted) const {
  for (const CaseEntry& member : members()) {
    if (equal_ignoring_case(member.key, wanted)) return &member;
  }
  return nullptr;
}

const CaseEntry& CaseEntry::at(std::string_view wanted) const {
  const CaseEntry* member = find(wanted);
  if (member == nullptr) refuse("the key " + in_quotes(wanted) + " is missing");
  return *member;
}

CaseEntry& CaseEntry::table(const std::string& wanted) {
  if (const CaseEntry* member = find(wanted)) {
    member->members();
    return items[member - items.data()];
  }
  return items.emplace_back(CaseEntry{Shape::table, wanted, ""});
}

void CaseEntry::erase(std::string_view unwanted) {
  std::erase_if(items,
                [&](const CaseEntry& member) { return equal_ignoring_case(member.key, unwanted); });
}

void CaseEntry::set(CaseEntry entry) {
  erase(entry.key);
  items.push_back(std::move(entry));
}

const std::string& CaseEntry::text() const {
  if (shape != Shape::single) {
    refuse(shape == Shape::list ? "must be one value, not a list" : "must be a value, not a table");
  }
  return value;
}

double CaseEntry::quantity(const Bounds& bounds) const {
  return read([&](const std::string& typed) {
    return bounds.check(parse_quantity(typed, bounds.dimension));
  });
}

int CaseEntry::integer(int least, int most) const {
  return read([&](const std::string& typed) { return parse_integer(typed, least, most); });
}

bool CaseEntry::flag() const { return choice({"false", "true"}) == 1; }

std::size_t CaseEntry::choice(const std::vector<std::string>& names) const {
  return read([&](const std::string& typed) { return index_of_name("value", typed, names); });
}

std::vector<double> CaseEntry::quantities(std::size_t count, const Bounds& bounds,
                                          const char* pattern) const {
  if (shape != Shape::list || items.size() != count) {
    refuse(std::string("must be written ") + pattern);
  }
  std::vector<double> all;
  all.reserve(count);
  for (const CaseEntry& item : items) all.push_back(item.quantity(bounds));
  return all;
}

ValueList CaseEntry::values(const Bounds& bounds) const {
  const auto parse = [&](const std::string& typed) {
    ValueList list = parse_value_list(typed, bounds.dimension);
    for (const ValueRange& range : list) {
      bounds.check(range.start);
      bounds.check(range.stop);
    }
    return list;
  };
  if (shape != Shape::list) return read(parse);
  std::vector<std::string> texts;
  for (const CaseEntry& item : listed()) {
    item.read(parse);  // so that a fault in one item is shown at its line
    texts.push_back(item.text());
  }
  return at_place(place, [&] { return parse(join(texts, ", ")); });
}

std::vector<CaseEntry> CaseEntry::listed() const {
  if (shape == Shape::list) {
    if (items.empty()) refuse("the list is empty");
    return items;
  }
  std::vector<CaseEntry> parts{single_entry(key, place, "")};
  bool in_parentheses = false;
  for (const char c : text()) {
    if (c == '(' || c == ')') in_parentheses = c == '(';
    if (c == ',' && !in_parentheses) {
      parts.push_back(single_entry(key, place, ""));
    } else {
      parts.back().value += c;
    }
  }
  for (CaseEntry& part : parts) {
    part.value = std::string(trim(part.value));
    if (part.value.empty()) refuse("a name is missing in " + in_quotes(value));
  }
  return parts;
}

}  // namespace cryoguide

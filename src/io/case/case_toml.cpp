// The only file that knows toml++.
#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "io/case/case_entry.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

std::string line_place(const std::string& origin, std::size_t line) {
  return fmt::format("{}:{}", origin, line);
}

// The length of the string that starts `rest`, with its quotes; to the end if it is not closed.
std::size_t toml_string_length(std::string_view rest) {
  const char quote = rest[0];
  const std::string mark(rest.starts_with(std::string(3, quote)) ? 3 : 1, quote);
  std::size_t at = mark.size();
  while (at < rest.size() && !rest.substr(at).starts_with(mark)) {
    if (rest[at] == '\n' && mark.size() == 1) return at;
    at += rest[at] == '\\' && quote == '"' ? 2 : 1;
  }
  if (at >= rest.size()) return rest.size();
  return mark.size() == 1 ? at + 1 : std::min(rest.find_first_not_of(quote, at), rest.size());
}

// Drops comments, whose bytes may be of any code page, and gives plain spaces and signs to what is
// outside strings. Refuses deep nesting, on which toml++ would run out of stack.
std::string screen_toml(std::string_view rest, const std::string& origin) {
  constexpr int deepest = 16;
  std::string screened;
  const auto refuse = [&](const std::string& cause) {
    throw PlacedError(line_place(origin, 1 + std::ranges::count(screened, '\n')), cause);
  };
  int brackets = 0;
  int dots = 0;
  while (!rest.empty()) {
    std::size_t length = std::min(rest.find_first_of("\"'#"), rest.size());
    for (const char c : plain_spelling(rest.substr(0, length))) {
      brackets += (c == '[' || c == '{' ? 1 : 0) - (c == ']' || c == '}' ? 1 : 0);
      dots = c == '\n' || c == ',' || c == '=' ? 0 : dots + (c == '.' ? 1 : 0);
      if (std::max(brackets, dots) > deepest) refuse("nested deeper than the limit of 16 levels");
      if (static_cast<unsigned char>(c) >= 0x80) {
        refuse("a character outside quotes is not ASCII; put such text in straight quotes (\")");
      }
      screened += c;
    }
    rest.remove_prefix(length);
    if (rest.empty()) break;
    length = rest[0] == '#' ? std::min(rest.find('\n'), rest.size()) : toml_string_length(rest);
    if (rest[0] != '#') screened += rest.substr(0, length);
    rest.remove_prefix(length);
  }
  return screened;
}

// What the writer of a line that is not TOML most likely meant.
std::string syntax_hint(std::string_view line) {
  const auto equals = line.find('=');
  if (equals == std::string_view::npos) return "";
  const std::string_view value = trim(line.substr(equals + 1));
  if (value.find('\\') != std::string_view::npos) {
    return "; write a path with /, or in single quotes";
  }
  if (value.find_first_of("\"'") != std::string_view::npos) return "";
  const auto comma = value.find(',');
  if (comma != std::string_view::npos && is_digit(value.front()) && comma + 1 < value.size() &&
      is_digit(value[comma + 1])) {
    return "; write a decimal point, not a comma, and put a value with a unit in quotes";
  }
  return "; names and values with units go in quotes, as in \"22.86 mm\"";
}

CaseEntry entry_of_node(const toml::node& node, std::string key, const std::string& path,
                        const std::string& origin) {
  CaseEntry entry = single_entry(
      std::move(key),
      path.empty() ? origin : line_place(origin, node.source().begin.line) + ": " + path, "");
  if (const auto* table = node.as_table()) {
    entry.shape = CaseEntry::Shape::table;
    for (const auto& [name, member] : *table) {
      const std::string shown = in_quotes(name.str());
      entry.items.push_back(entry_of_node(
          member, std::string(name.str()),
          path + (path.empty() ? "" : ".") + shown.substr(1, shown.size() - 2), origin));
    }
  } else if (const auto* array = node.as_array()) {
    entry.shape = CaseEntry::Shape::list;
    for (const toml::node& item : *array) {
      entry.items.push_back(entry_of_node(item, entry.key, path, origin));
    }
  } else if (const auto* text = node.as_string()) {
    entry.value = text->get();
  } else if (const auto* whole = node.as_integer()) {
    entry.value = fmt::to_string(whole->get());
  } else if (const auto* real = node.as_floating_point()) {
    entry.value = fmt::to_string(real->get());
  } else if (const auto* flag = node.as_boolean()) {
    entry.value = fmt::to_string(flag->get());
  } else {
    entry.refuse("reads as a date or a time; put a range in quotes");
  }
  return entry;
}

}  // namespace

CaseEntry parse_case_toml(std::string_view toml, const std::string& origin) {
  const std::string screened = screen_toml(toml, origin);
  try {
    return entry_of_node(toml::parse(screened), "", "", origin);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string> lines = split(screened, '\n');
    const std::size_t number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    const std::string& line = lines[number - 1];
    const bool is_repeated = error.description().find("redefine") != std::string_view::npos;
    throw PlacedError(line_place(origin, number),
                      fmt::format("{} is not valid TOML ({}){}", in_quotes(line),
                                  error.description(), is_repeated ? "" : syntax_hint(line)));
  }
}

}  // namespace cryoguide

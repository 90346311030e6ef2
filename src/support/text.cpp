#include "support/text.hpp"

#include <algorithm>
#include <utility>

#include "support/error.hpp"

namespace cryoguide {

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const auto first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return a.size() == b.size() && lower_case(a) == lower_case(b);
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  for (;;) {
    const auto end = text.find(separator);
    pieces.emplace_back(trim(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::string join(const std::vector<std::string>& pieces, std::string_view separator) {
  std::string joined;
  for (const std::string& piece : pieces) {
    if (&piece != pieces.data()) joined += separator;
    joined += piece;
  }
  return joined;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string replaced;
  for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    replaced.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return replaced.append(text);
}

std::string plain_spelling(std::string_view text) {
  static constexpr std::pair<std::string_view, std::string_view> spellings[] = {
      {"\u00a0", " "},  {"\u2007", " "},   {"\u2009", " "},   {"\u202f", " "},   {"\u200b", ""},
      {"\ufeff", ""},   {"\u2010", "-"},   {"\u2011", "-"},   {"\u2013", "-"},   {"\u2212", "-"},
      {"\u00b5", "u"},  {"\u03bc", "u"},   {"\u212a", "K"},   {"\u00b2", "2"},   {"\u00d7", "x"},
      {"\u25a1", "sq"}, {"\u03a9", "ohm"}, {"\u2126", "ohm"}, {"\u00b0", "deg"}, {"\u2103", "degC"},
      {"\u3000", " "},  {"\uff08", "("},   {"\uff09", ")"}};
  std::string plain(text);
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return plain;
  for (const auto& [from, to] : spellings) plain = replace_all(plain, from, to);
  return plain;
}

std::string in_quotes(std::string_view text) {
  std::size_t kept = std::min<std::size_t>(text.size(), 60);
  const auto continues_a_character = [](unsigned char c) { return (c & 0xc0U) == 0x80; };
  while (kept > 0 && kept < text.size() && continues_a_character(text[kept])) --kept;
  std::string shown(text.substr(0, kept));
  std::ranges::replace_if(shown, is_control, '?');
  return "'" + shown + (kept < text.size() ? "...'" : "'");
}

void add_once(std::vector<std::string>& known, const std::vector<std::string>& more) {
  for (const std::string& sentence : more) {
    if (std::ranges::count(known, sentence) == 0) known.push_back(sentence);
  }
}

void check_label(std::string_view name) {
  if (trim(name).empty() || name.size() > 200 || std::ranges::any_of(name, is_control)) {
    throw InputError(in_quotes(name) + " cannot be a name, which is one line of 1 to 200 bytes");
  }
}

}  // namespace cryoguide

// Small operations on UTF-8 text. Letter case is that of ASCII.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cryoguide {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7f; }

/// The trimmed pieces between separators, empty ones included.
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& pieces, std::string_view separator);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Replaces the spaces, dashes and look-alike letters of word processors with ASCII: a no-break
/// space with a space, µ and μ with u, Ω with ohm.
std::string plain_spelling(std::string_view text);

/// A user's text for a message: in quotes, on one line, and cut short when long.
std::string in_quotes(std::string_view text);

/// Appends the sentences that are not known yet.
void add_once(std::vector<std::string>& known, const std::vector<std::string>& more);

/// Throws InputError unless `name` can label a result: one line of 1 to 200 bytes.
void check_label(std::string_view name);

}  // namespace cryoguide

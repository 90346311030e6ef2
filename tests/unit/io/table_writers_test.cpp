#include "io/formats/table_writers.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <random>

#include "io/formats/readable_numbers.hpp"
#include "support/constants.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

std::string written_as(TableFormat format, const Table& table) {
  std::string text;
  write_table(table, format, [&](std::string_view piece) { text += piece; });
  return text;
}

Table small_table() {
  return {{text_column("wall", "Wall", {"gold", "µ|x"}),
           number_column("f_hz", "Frequency", "Hz", {8.2e9, 10e9}, Column::Kind::setting),
           number_column("r_ohm", "Rs", "ohm", {1.25e-5, not_applicable})}};
}

TEST(TableWriters, TextLinesUpWithReadableUnits) {
  EXPECT_EQ(written_as(TableFormat::text, small_table()),
            "Wall  Frequency      Rs\n"
            "            GHz      µΩ\n"
            "----  ---------  ------\n"
            "gold        8.2  12.500\n"
            "µ|x        10.0\n");
}

TEST(TableWriters, MarkdownEscapesText) {
  EXPECT_EQ(written_as(TableFormat::markdown, small_table()),
            "| Wall | Frequency (GHz) | Rs (µΩ) |\n"
            "| ---- | --------------: | ------: |\n"
            "| gold |             8.2 |  12.500 |\n"
            "| µ\\|x |            10.0 |         |\n");
}

TEST(TableWriters, CsvQuotesTextAndDisarmsFormulas) {
  const Table table{{text_column("name", "", {"a,b", "say \"x\"", "=A1", " @b", "-c\n", "d-e"})}};
  EXPECT_EQ(written_as(TableFormat::csv, table),
            "name\n\"a,b\"\n\"say \"\"x\"\"\"\n'=A1\n' @b\n\"'-c\n\"\nd-e\n");
}

TEST(TableWriters, CsvNumbersRoundTrip) {
  std::mt19937_64 random(1);
  std::vector<double> numbers;
  while (numbers.size() < 10000) {
    const auto number = std::bit_cast<double>(random());
    if (std::isnormal(number)) numbers.push_back(number);
  }
  const std::vector<std::string> lines =
      split(written_as(TableFormat::csv, {{number_column("x", "", "", numbers)}}), '\n');
  ASSERT_EQ(lines.size(), numbers.size() + 2);
  for (std::size_t i = 0; i < numbers.size(); ++i) ASSERT_EQ(std::stod(lines[i + 1]), numbers[i]);
}

TEST(ReadableNumbers, NeighbouringSettingsStayApart) {
  const Column column = number_column("f", "", "Hz", {1e10, 1e10 + 1}, Column::Kind::setting);
  EXPECT_EQ(ReadableNumbers(column)(1e10 + 1), "10.000000001");
}

TEST(ReadableNumbers, SingleValues) {
  EXPECT_EQ(readable(3.366e-7, "m"), "336.6 nm");
  EXPECT_EQ(readable(1000.0, "Hz"), "1 kHz");
  EXPECT_EQ(readable(100.0, "K"), "100 K");
  EXPECT_EQ(readable(-2.5e-9, ""), "-2.5e-09");
  EXPECT_EQ(readable(0.0, "W"), "0 W");
}

}  // namespace
}  // namespace cryoguide

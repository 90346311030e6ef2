#include "io/formats/csv_reader.hpp"

#include <algorithm>
#include <array>
#include <exception>

#include "support/constants.hpp"
#include "support/place.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

constexpr std::size_t max_table_rows = 100'000;
constexpr std::string_view comment_marks = "#!%/`";

using CsvQuantities = std::vector<CsvQuantity>;

struct TableLine {
  std::string text;
  std::string place;
  bool is_comment = false;
};

// What a spreadsheet leaves in a cell that failed. Taken for a comment, it would hide its row.
bool starts_with_cell_error(std::string_view text) {
  const auto starts_with = [&](const char* mark) { return text.starts_with(mark); };
  return std::ranges::any_of(
      std::array{"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}, starts_with);
}

// The lines that hold more than separators and rules, with the marks taken off comments.
std::vector<TableLine> table_lines(std::string_view text, const std::string& origin) {
  std::vector<TableLine> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    std::string line = plain_spelling(text.substr(0, length));
    text.remove_prefix(std::min(length + 1, text.size()));
    if (line.find_first_not_of("\t;,| \"-=_") == std::string::npos) continue;
    if (lines.size() > max_table_rows) {
      throw PlacedError(origin, "the table has more than the limit of " +
                                    std::to_string(max_table_rows) + " rows");
    }
    const std::size_t first = line.find_first_not_of(" \t");
    const bool is_comment = comment_marks.find(line[first]) != std::string_view::npos &&
                            !starts_with_cell_error(trim(line));
    if (is_comment) line.erase(0, line.find_first_not_of(comment_marks, first));
    lines.push_back({line, origin + ":" + std::to_string(number), is_comment});
  }
  return lines;
}

bool starts_with_number(std::string_view text) {
  const std::size_t first = text.find_first_not_of("\t;,| \"+-.");
  return first != std::string_view::npos && is_digit(text[first]);
}

// As programs write a value that was not measured.
bool marks_gap(const std::string& cell) {
  const std::string word = lower_case(cell);
  return word.empty() || word == "nan" || word == "na" || word == "n/a";
}

struct TableStart {
  CsvLayout layout;
  std::size_t first_row = 0;  // among the lines
  std::string header{};
};

// Without a header, the columns are the quantities in their order, and each cell needs its unit.
TableStart start_without_header(const std::vector<TableLine>& lines, const std::string& origin,
                                const CsvQuantities& quantities, const std::string& advice) {
  const auto has_unit = [](const std::string& cell) {
    return starts_with_number(cell) && !is_digit(cell.back());
  };
  std::vector<CsvColumn> columns;
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    if (quantities[q].role == CsvQuantity::Role::required) columns.push_back({q, false, q});
  }
  for (std::size_t i = 0; i < lines.size() && columns.size() == quantities.size(); ++i) {
    if (lines[i].is_comment) continue;
    for (const char separator : cell_separators) {
      const std::vector<std::string> cells = split_cells(lines[i].text, separator);
      if (cells.size() != columns.size() || !std::ranges::all_of(cells, starts_with_number))
        continue;
      if (std::ranges::any_of(cells, has_unit)) return {{separator, cells.size(), columns}, i};
      throw PlacedError(
          lines[i].place,
          "the numbers have no units, since no line above them names the columns; " + advice);
    }
  }
  throw PlacedError(origin, "found no columns that can be used; " + advice);
}

// A title may look like a header, so the last one above the numbers counts.
std::optional<TableStart> find_header(const std::vector<TableLine>& lines,
                                      const CsvQuantities& quantities) {
  const CsvHeaderParser parser(quantities);
  std::optional<TableStart> start;
  std::exception_ptr fault;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const TableLine& line = lines[i];
    try {
      const auto layout = at_place(line.place, [&] { return parser.parse(line.text); });
      const bool is_remark = line.is_comment && start && !lines[start->first_row - 1].is_comment;
      if (layout && !is_remark) start = {*layout, i + 1, line.text};
      if (!layout && start && !line.is_comment && starts_with_number(line.text)) break;
    } catch (const InputError&) {
      fault = std::current_exception();
      if (!line.is_comment && start && start->layout.columns.size() == 1) start.reset();
    }
  }
  if (!start && fault) std::rethrow_exception(fault);
  return start;
}

// Reads the rows below the header, and holds them to one decimal mark.
class RowReader {
 public:
  RowReader(const CsvLayout& layout, const CsvQuantities& quantities, const std::string& advice)
      : table_{layout, {}}, quantities_(quantities), advice_(advice) {}

  void read(const TableLine& line) {
    const std::vector<std::string> cells = wanted_cells(line.text);
    if (table_.rows.empty() && take_units(cells)) return;
    CsvRow row{line.place, std::vector(cells.size(), not_applicable), {}};
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const bool is_gap = quantity(k).role != CsvQuantity::Role::required && marks_gap(cells[k]);
      if (quantity(k).role == CsvQuantity::Role::text) {
        row.texts.push_back(cells[k]);
      } else if (!is_gap) {
        row.numbers[k] = value(cells[k], k);
      }
    }
    table_.rows.push_back(std::move(row));
  }

  CsvTable finish() {
    if (!doubtful_.empty() && !has_decimal_comma_ && table_.layout.separator != ';') {
      throw InputError(in_quotes(doubtful_) +
                       " is ambiguous: its comma may be a decimal comma or mark thousands; write a "
                       "decimal point");
    }
    return std::move(table_);
  }

 private:
  const CsvQuantity& quantity(std::size_t column) const {
    return quantities_[table_.layout.columns[column].quantity];
  }

  // Returns whether this is a row of units. They may repeat those of the headings.
  bool take_units(const std::vector<std::string>& cells) {
    if (std::ranges::any_of(cells, starts_with_number) || std::ranges::all_of(cells, marks_gap))
      return false;
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (cells[k].empty() || cells[k] == "-" || quantity(k).role == CsvQuantity::Role::text)
        continue;
      std::optional<Unit>& own = table_.layout.columns[k].unit;
      const Unit unit = parse_heading_unit(replace_all(cells[k], "_per_", "/"), quantity(k).unit);
      if (own && own->to_si(1.0) != unit.to_si(1.0))
        throw InputError(in_quotes(cells[k]) + " is not the unit that the heading gives " +
                         quantity(k).name);
      own = unit;
    }
    return true;
  }

  std::vector<std::string> wanted_cells(const std::string& text) const {
    const CsvLayout& layout = table_.layout;
    std::vector<std::string> cells = split_cells(text, layout.separator);
    // Between blanks, an empty cell would shift the rest.
    if (cells.size() > layout.cells || (layout.separator == ' ' && cells.size() < layout.cells)) {
      throw InputError(
          "the row has " + std::to_string(cells.size()) + " cells, not " +
          std::to_string(layout.cells) +
          (layout.separator == ',' ? "; with decimal commas, part the cells with semicolons" : ""));
    }
    cells.resize(layout.cells);
    std::vector<std::string> wanted;
    for (std::size_t k = 0; k < layout.columns.size(); ++k) {
      wanted.push_back(cells[layout.columns[k].cell]);
      if (wanted[k].empty() && quantity(k).role == CsvQuantity::Role::required)
        throw InputError(quantity(k).name + " is missing in " + in_quotes(text));
    }
    return wanted;
  }

  void note_decimal_mark(const std::string& cell) {
    has_point_ = has_point_ || cell.find('.') != std::string::npos;
    if (const auto comma = cell.find(','); comma != std::string::npos) {
      const auto end = std::min(cell.find_first_not_of("0123456789", comma + 1), cell.size());
      const bool may_mark_thousands =
          end - comma == 4 && comma <= 3 && cell[0] != '0' && cell.find_first_of("eE", end) != end;
      if (may_mark_thousands) doubtful_ = cell;
      has_decimal_comma_ = has_decimal_comma_ || !may_mark_thousands;
    }
    if (has_point_ && (has_decimal_comma_ || !doubtful_.empty())) {
      throw InputError("numbers have both points and commas by " + in_quotes(cell) +
                       "; use one decimal mark, and no mark for thousands");
    }
  }

  // A sigma with no unit of its own has that of its quantity.
  double value(const std::string& cell, std::size_t k) {
    const CsvQuantity& of = quantity(k);
    const CsvColumn& column = table_.layout.columns[k];
    if (starts_with_number(cell) &&
        std::ranges::count_if(cell, [](char c) { return c == ',' || c == '.'; }) > 1)
      throw InputError(in_quotes(cell) +
                       " has several points or commas; write no mark for thousands");
    const auto [number, unit_text] = split_quantity(replace_all(cell, ",", "."));
    note_decimal_mark(cell);
    std::optional<Unit> unit =
        unit_text.empty() ? column.unit : parse_heading_unit(unit_text, of.unit);
    if (!unit && column.is_sigma) unit = table_.layout.columns[k - 1].unit;
    if (!unit) throw InputError(of.name + " has no unit; " + advice_);
    const double result = unit->to_si(number);
    if (!std::isfinite(result)) throw InputError(in_quotes(cell) + " is too large");
    try {
      return of.bounds ? of.bounds->check(result) : result;
    } catch (const InputError& error) {
      throw InputError(of.name + ": " + error.what());
    }
  }

  CsvTable table_;
  const CsvQuantities& quantities_;
  const std::string& advice_;
  bool has_point_ = false;
  bool has_decimal_comma_ = false;
  std::string doubtful_;  // a cell like 1,500
};

}  // namespace

CsvTable parse_csv(std::string_view text, const std::string& origin,
                   const CsvQuantities& quantities, const std::string& example) {
  const std::string advice = "the table needs a header such as: " + example;
  const std::vector<TableLine> lines = table_lines(text, origin);
  std::optional<TableStart> start = find_header(lines, quantities);
  if (!start) start = start_without_header(lines, origin, quantities, advice);
  RowReader reader(start->layout, quantities, advice);
  for (std::size_t i = start->first_row; i < lines.size(); ++i) {
    const TableLine& line = lines[i];
    if (!line.is_comment && line.text != start->header) {
      at_place(line.place, [&] { reader.read(line); });
    }
  }
  return at_place(origin, [&] { return reader.finish(); });
}

}  // namespace cryoguide

#include "io/case/impedance_file.hpp"

#include <algorithm>
#include <exception>

#include "io/case/impedance_header.hpp"
#include "support/place.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

constexpr std::size_t max_table_rows = 100'000;
constexpr std::string_view comment_marks = "#!%/`";
const std::string header_advice =
    "the table needs a header such as: frequency (GHz), Rs (mohm), Xs (mohm)";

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
      throw PlacedError(origin, "the table has more than the limit of 100000 rows");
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

struct TableStart {
  ImpedanceLayout layout;
  std::size_t first_row = 0;  // among the lines
  std::string header{};
};

// Without a header, the columns are frequency, Rs and Xs, and each cell needs its unit.
TableStart start_without_header(const std::vector<TableLine>& lines, const std::string& origin) {
  const auto has_unit = [](const std::string& cell) {
    return starts_with_number(cell) && !is_digit(cell.back());
  };
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (lines[i].is_comment) continue;
    for (const char separator : cell_separators) {
      const std::vector<std::string> cells = split_cells(lines[i].text, separator);
      if (cells.size() != 3 || !std::ranges::all_of(cells, starts_with_number)) continue;
      if (std::ranges::any_of(cells, has_unit)) return {{separator}, i};
      throw PlacedError(lines[i].place,
                        "the numbers have no units, since no line above them names the columns; " +
                            header_advice);
    }
  }
  throw PlacedError(origin, "found no columns of frequency, Rs and Xs; " + header_advice);
}

// A title may look like a header, so the last one above the numbers counts.
TableStart find_table_start(const std::vector<TableLine>& lines, const std::string& origin) {
  std::optional<TableStart> start;
  std::exception_ptr fault;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const TableLine& line = lines[i];
    try {
      const auto layout = at_place(line.place, [&] { return parse_impedance_header(line.text); });
      const bool is_remark = line.is_comment && start && !lines[start->first_row - 1].is_comment;
      if (layout && !is_remark) start = {*layout, i + 1, line.text};
      if (!layout && start && !line.is_comment && starts_with_number(line.text)) break;
    } catch (const InputError&) {
      fault = std::current_exception();
    }
  }
  if (!start && fault) std::rethrow_exception(fault);
  return start ? *start : start_without_header(lines, origin);
}

// Reads the rows below the header, and holds them to one decimal mark.
class SampleReader {
 public:
  explicit SampleReader(const ImpedanceLayout& layout) : layout_(layout) {}

  void read(const TableLine& line) {
    const std::vector<std::string> cells = split_cells(line.text, layout_.separator);
    // Between blanks, an empty cell would shift the rest.
    if (cells.size() > layout_.cells ||
        (layout_.separator == ' ' && cells.size() < layout_.cells)) {
      throw InputError("the row has " + std::to_string(cells.size()) + " cells, not " +
                       std::to_string(layout_.cells) +
                       (layout_.separator == ','
                            ? "; with decimal commas, part the cells with semicolons"
                            : ""));
    }
    std::array<std::string, 3> wanted;
    for (std::size_t q = 0; q < wanted.size(); ++q) {
      if (layout_.columns[q] < cells.size()) wanted[q] = cells[layout_.columns[q]];
      if (wanted[q].empty()) {
        throw InputError(impedance_quantities()[q].name + " is missing in " + in_quotes(line.text));
      }
    }
    if (samples_.empty() && !layout_.units[0] && std::ranges::none_of(wanted, starts_with_number)) {
      for (std::size_t q = 0; q < wanted.size(); ++q) {
        layout_.units[q] =
            parse_heading_unit(wanted[q], impedance_quantities()[q].bounds.dimension);
      }
      return;
    }
    samples_.push_back({value(wanted[0], 0), value(wanted[1], 1), value(wanted[2], 2), line.place});
  }

  std::vector<ImpedanceSample> finish() {
    if (!doubtful_.empty() && !has_decimal_comma_ && layout_.separator != ';') {
      throw InputError(in_quotes(doubtful_) +
                       " is ambiguous: its comma may be a decimal comma or mark thousands; write a "
                       "decimal point");
    }
    return std::move(samples_);
  }

 private:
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

  double value(const std::string& cell, std::size_t q) {
    const ImpedanceQuantity& quantity = impedance_quantities()[q];
    const auto [number, unit_text] = split_quantity(replace_all(cell, ",", "."));
    note_decimal_mark(cell);
    const std::optional<Unit> unit =
        unit_text.empty() ? layout_.units[q] : parse_unit(unit_text, quantity.bounds.dimension);
    if (!unit) throw InputError(quantity.name + " has no unit; " + header_advice);
    try {
      return quantity.bounds.check(unit->to_si(number));
    } catch (const InputError& error) {
      throw InputError(quantity.name + ": " + error.what());
    }
  }

  ImpedanceLayout layout_;
  std::vector<ImpedanceSample> samples_;
  bool has_point_ = false;
  bool has_decimal_comma_ = false;
  std::string doubtful_;  // a cell like 1,500
};

}  // namespace

std::vector<double> ordered_samples(std::vector<ImpedanceSample> samples) {
  std::ranges::stable_sort(samples, {}, &ImpedanceSample::frequency);
  std::vector<double> ordered;
  const ImpedanceSample* last = nullptr;
  for (const ImpedanceSample& sample : samples) {
    if (last == nullptr || sample.frequency > last->frequency * (1.0 + 1e-13)) {
      ordered.insert(ordered.end(), {sample.frequency, sample.resistance, sample.reactance});
      last = &sample;
    } else if (sample.resistance != last->resistance || sample.reactance != last->reactance) {
      throw PlacedError(sample.place, "two different values at one frequency, " +
                                          format_exactly(sample.frequency, Dimension::frequency) +
                                          "; the other is at " + last->place);
    }
  }
  if (ordered.size() < 6) {
    throw InputError(
        "a table needs at least two frequencies; for one value, use model = \"impedance\"");
  }
  return ordered;
}

std::vector<double> parse_impedance_table(std::string_view text, const std::string& origin) {
  const std::vector<TableLine> lines = table_lines(text, origin);
  const TableStart start = find_table_start(lines, origin);
  SampleReader reader(start.layout);
  for (std::size_t i = start.first_row; i < lines.size(); ++i) {
    const TableLine& line = lines[i];
    if (!line.is_comment && line.text != start.header) {
      at_place(line.place, [&] { reader.read(line); });
    }
  }
  return at_place(origin, [&] { return ordered_samples(reader.finish()); });
}

}  // namespace cryoguide

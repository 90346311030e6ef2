#include "io/results/measured_overlay.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "fit/measurements.hpp"
#include "io/formats/csv_reader.hpp"
#include "io/formats/touchstone_reader.hpp"
#include "io/results/circuit_columns.hpp"
#include "junction/renormalization.hpp"
#include "support/error.hpp"
#include "support/text_file.hpp"

namespace cryoguide {
namespace {

Table overlay_of_network(const SampledNetwork& data, const Table& results,
                         std::vector<std::string>& warnings) {
  const int ports = ports_in(results);
  if (data.ports() > ports)
    throw InputError(
        fmt::format("the file has {} ports, but the circuit has {}", data.ports(), ports));
  const bool own_modes = results.at("port1_beta_rad_per_m").ever_applies();
  const Column& impedance = results.at("port1_z0_real_ohm");
  if (own_modes && impedance.ever_applies() && !data.own_references) {
    warnings.emplace_back(
        "the circuit's ports are referred to their own lines and the measurement's are not; solve "
        "it with --reference");
  }
  Table table{{number_column("frequency_hz", "", "Hz")}};
  for (int k = 0; k < data.ports() * data.ports(); ++k) {
    for (const char* part : {"_real", "_imag"})
      table.columns.push_back(
          number_column(s_name(k % data.ports(), k / data.ports(), ports) + part, "", ""));
  }
  for (const auto& [frequency, given, references] : data.samples) {
    const Eigen::MatrixXcd s =
        own_modes ? given
                  : Renormalized(given, references,
                                 Eigen::VectorXcd::Constant(data.ports(), impedance.numbers.at(0)))
                        .s;
    table.columns[0].numbers.push_back(frequency);
    for (int k = 0; k < s.size(); ++k) {
      table.columns[1 + 2 * k].numbers.push_back(s(k).real());
      table.columns[2 + 2 * k].numbers.push_back(s(k).imag());
    }
  }
  return table;
}

Table overlay_of_csv(std::string_view text, const std::filesystem::path& file, int ports) {
  std::vector<CsvQuantity> quantities{{"frequency_hz", "Hz", frequency_headings}};
  for (const MeasuredQuantity& it : scattering_quantities(std::min(ports, most_one_digit_ports)))
    quantities.push_back({it.name, it.unit, {}, CsvQuantity::Role::measured, {}, true});
  const CsvTable csv = parse_csv(text, file.string(), quantities, "frequency_hz, s21_db");
  Table table;
  for (std::size_t k = 0; k < csv.layout.columns.size(); ++k) {
    if (csv.layout.columns[k].is_sigma) continue;
    Column& column =
        table.columns.emplace_back(Column{quantities[csv.layout.columns[k].quantity].name});
    for (const CsvRow& row : csv.rows) column.numbers.push_back(row.numbers[k]);
  }
  if (table.rows() == 0) throw InputError(file.string() + ": holds no values");
  return table;
}

}  // namespace

Table measured_overlay(const std::filesystem::path& file, const Table& results,
                       std::vector<std::string>& warnings) {
  if (ports_in(results) == 0 || results.rows() == 0)
    throw InputError("only the result of a circuit has S-parameters to compare");
  const std::string text = read_text_file(file);
  Table table = is_touchstone(text, file)
                    ? overlay_of_network(parse_touchstone(text, file), results, warnings)
                    : overlay_of_csv(text, file, ports_in(results));
  const auto [lowest, highest] = std::ranges::minmax(results.at("frequency_hz").numbers);
  const auto [first, last] = std::ranges::minmax(table.at("frequency_hz").numbers);
  if (first > highest || last < lowest)
    warnings.emplace_back("the measurement lies outside the result's frequencies");
  return table;
}

}  // namespace cryoguide

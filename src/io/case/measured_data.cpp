#include "io/case/measured_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/formats/csv_reader.hpp"
#include "io/formats/table.hpp"
#include "io/formats/touchstone_reader.hpp"
#include "materials/material_model.hpp"
#include "network/circuit.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"
#include "support/text_file.hpp"

namespace cryoguide {
namespace {

constexpr std::size_t max_fit_data = 1'000'000;
constexpr Bounds datum_bounds{Dimension::number, -1e30, 1e30};
constexpr double least_sigma = 1e-16;       // of its datum, and absolute for a datum of zero
constexpr double least_plausible_hz = 1e5;  // as for a frequency that is typed with no unit

// The first of a table's quantities give the point; the measured ones follow.
enum PointColumn { frequency_column, temperature_column, mode_column, first_measured_column };

std::vector<std::string> headings_of(const MeasuredQuantity& quantity) {
  if (quantity.part) return {};
  if (quantity.name == resonance_quantities[0].name)
    return {"resonant frequency", "resonance frequency", "resonance", "f0", "fr"};
  std::vector<std::string> headings{name_without_unit({quantity.name, "", quantity.unit}),
                                    quantity.title};
  for (const auto& [name, other] : {std::pair("q_loaded", "QL"),
                                    {"q_internal", "Qi"},
                                    {"q_internal", "Q0"},
                                    {"q_internal", "unloaded Q"},
                                    {"q_coupling", "Qc"},
                                    {"q_coupling", "external Q"}}) {
    if (quantity.name == name) headings.emplace_back(other);
  }
  return headings;
}

std::vector<CsvQuantity> table_quantities(const std::vector<MeasuredQuantity>& offered,
                                          bool of_circuit) {
  using enum CsvQuantity::Role;
  std::vector<CsvQuantity> quantities{
      {"the frequency", "Hz", frequency_headings, of_circuit ? measured : optional},
      {"the temperature",
       "K",
       {"t", "temp", "temperature", "temperatur"},
       optional,
       temperature_bounds},
      {"the mode", "", {"mode"}, text}};
  for (const MeasuredQuantity& quantity : offered)
    quantities.push_back(
        {quantity.name, quantity.unit, headings_of(quantity), measured, datum_bounds, true});
  return quantities;
}

// "s21" stands for each of its forms, and "alpha" for "alpha_np_per_m".
bool is_called(const MeasuredQuantity& quantity, const std::string& typed) {
  const std::string name = lower_case(trim(typed));
  return name == lower_case(quantity.name) ||
         name == lower_case(quantity.part ? quantity.name.substr(0, quantity.name.rfind('_'))
                                          : name_without_unit({quantity.name, "", quantity.unit}));
}

// A column in hertz that is low throughout has lost its unit. A sweep may well start low.
void refuse_lost_unit(const CsvTable& table, std::size_t k) {
  const std::optional<Unit>& unit = table.layout.columns[k].unit;
  if (!unit || unit->scale != 1.0) return;
  const auto first =
      std::ranges::find_if(table.rows, [k](const CsvRow& row) { return row.numbers[k] > 0.0; });
  const auto is_plausible = [k](const CsvRow& row) { return row.numbers[k] >= least_plausible_hz; };
  if (first == table.rows.end() || std::ranges::any_of(table.rows, is_plausible)) return;
  throw PlacedError(
      first->place,
      fmt::format("the frequency would be {0} Hz; did you mean {0} GHz? Put the unit in the "
                  "heading, as in 'Frequency (GHz)'. Data that are really so low need kHz",
                  first->numbers[k]));
}

void fill_from_case(std::vector<MeasuredPoint>& points, double Conditions::*member,
                    const ValueList& of_case, const std::string& name, bool is_needed) {
  const auto lacks = [&](const MeasuredPoint& point) { return std::isnan(point.at.*member); };
  const auto lacking = std::ranges::find_if(points, lacks);
  if (lacking == points.end()) return;
  if (of_case.empty() && !is_needed && std::ranges::all_of(points, lacks)) return;
  const std::vector<double> values = expand(of_case);
  if (values.size() != 1) {
    throw PlacedError(
        lacking->place,
        fmt::format("the data have no {0}, and the case gives {1}; add a column of it, "
                    "or give the case one {0}",
                    name, values.empty() ? "none" : "several"));
  }
  for (MeasuredPoint& point : points) {
    if (lacks(point)) point.at.*member = values[0];
  }
}

}  // namespace

MeasurementReader::MeasurementReader(const FitRequest& request,
                                     std::vector<MeasuredQuantity> mode_columns)
    : request_(request), of_circuit_(mode_columns.empty()), offered_(std::move(mode_columns)) {
  if (of_circuit_) offered_ = resonance_quantities;
  std::ranges::move(scattering_quantities(most_one_digit_ports), std::back_inserter(offered_));
}

std::optional<int> MeasurementReader::use(const MeasuredQuantity& quantity) {
  if (std::ranges::count(seen_, quantity.name) == 0) seen_.push_back(quantity.name);
  if (!request_.measured.empty() &&
      std::ranges::none_of(request_.measured,
                           [&](const CaseEntry& it) { return is_called(quantity, it.text()); }))
    return std::nullopt;
  auto& used = measured_.quantities;
  const auto index = std::ranges::find(used, quantity.name, &MeasuredQuantity::name) - used.begin();
  if (index == std::ssize(used)) used.push_back(quantity);
  return static_cast<int>(index);
}

void MeasurementReader::add(std::string_view text, const DataFile& file) {
  if (is_touchstone(text, file.path)) {
    add_network(text, file);
  } else {
    add_table(text, file);
  }
  if (measured_.data.size() > max_fit_data)
    throw PlacedError(file.place, fmt::format("the limit is {} measured values", max_fit_data));
}

void MeasurementReader::add_table(std::string_view text, const DataFile& file) {
  const std::string origin = file.path.lexically_normal().string();
  const CsvTable table = parse_csv(
      text, origin, table_quantities(offered_, of_circuit_),
      of_circuit_ ? "temperature_k, resonant_frequency_hz, q_loaded; or frequency_hz, s21_db"
                  : "frequency_hz, temperature_k, alpha_np_per_m, beta_rad_per_m");
  const std::vector<CsvColumn>& columns = table.layout.columns;
  const auto quantity_of = [&](const CsvColumn& column) {
    return column.quantity < first_measured_column
               ? nullptr
               : &offered_[column.quantity - first_measured_column];
  };
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const bool is_frequency = columns[k].quantity == frequency_column ||
                              (of_circuit_ && quantity_of(columns[k]) == offered_.data());
    if (is_frequency && !columns[k].is_sigma) refuse_lost_unit(table, k);
  }
  const bool frequency_is_measured =
      of_circuit_ && std::ranges::none_of(columns, [&](auto& column) {
        const MeasuredQuantity* quantity = quantity_of(column);
        return quantity != nullptr && (quantity->part || quantity == offered_.data());
      });
  if (request_.measured.empty() && !table.layout.other_headings.empty()) {
    std::vector<std::string> names = table.layout.other_headings;
    std::ranges::transform(names, names.begin(), in_quotes);
    warnings.push_back(origin + ": these columns are not used: " + join(names, ", "));
  }

  for (const CsvRow& row : table.rows) {
    MeasuredPoint point{{not_applicable, file.temperature.value_or(not_applicable)}, row.place};
    if (!row.texts.empty()) point.mode = row.texts[0];
    if (!of_circuit_) point.references = Eigen::VectorXcd::Constant(2, standard_impedance);
    const std::size_t data_before = measured_.data.size();
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const double value = row.numbers[k];
      if (columns[k].is_sigma || columns[k].quantity == mode_column) continue;
      const MeasuredQuantity* quantity = quantity_of(columns[k]);
      if (std::isnan(value)) {
        const auto has_it = [k](const CsvRow& other) { return !std::isnan(other.numbers[k]); };
        if (quantity != nullptr || !(has_it(table.rows.front()) || has_it(table.rows.back())))
          continue;
        throw PlacedError(row.place, columns[k].quantity == frequency_column
                                         ? "the frequency is missing"
                                         : "the temperature is missing");
      }
      if (columns[k].quantity == frequency_column && frequency_is_measured)
        quantity = offered_.data();
      if (columns[k].quantity == temperature_column) point.at.temperature = value;
      if (columns[k].quantity == frequency_column ||
          (of_circuit_ && quantity == offered_.data() && std::isnan(point.at.frequency)))
        point.at.frequency =
            at_place(row.place + ": the frequency", [&] { return frequency_bounds.check(value); });
      const std::optional<int> index = quantity != nullptr ? use(*quantity) : std::nullopt;
      if (!index) continue;
      const bool has_sigma = k + 1 < columns.size() && columns[k + 1].is_sigma;
      measured_.data.push_back({static_cast<int>(measured_.points.size()), *index, value,
                                has_sigma ? row.numbers[k + 1] : not_applicable});
    }
    if (measured_.data.size() > data_before) measured_.points.push_back(std::move(point));
  }
}

void MeasurementReader::add_network(std::string_view text, const DataFile& file) {
  const std::filesystem::path path = file.path.lexically_normal();
  SampledNetwork network = parse_touchstone(text, path);
  if (std::erase_if(network.samples, [](const NetworkSample& it) { return it.frequency == 0.0; }) >
      0)
    warnings.push_back(path.string() + ": the point at 0 Hz is not used");
  if (network.samples.empty()) return;

  // An instrument writes zeros for what it did not measure.
  std::vector<int> used;
  for (const MeasuredQuantity& quantity : scattering_quantities(network.ports())) {
    const ScatteringPart part = quantity.part.value_or(ScatteringPart{});
    const auto is_zero = [&](const NetworkSample& it) {
      return it.s(part.row, part.column) == 0.0;
    };
    if (part.form > ScatteringPart::Form::imag || std::ranges::all_of(network.samples, is_zero))
      continue;
    if (const std::optional<int> index = use(quantity)) used.push_back(*index);
  }
  for (const NetworkSample& sample : network.samples) {
    if (used.empty() || measured_.data.size() > max_fit_data) return;
    at_place(path.string() + ": a frequency", [&] { frequency_bounds.check(sample.frequency); });
    for (const int index : used) {
      const ScatteringPart part = measured_.quantities[index].part.value_or(ScatteringPart{});
      measured_.data.push_back({static_cast<int>(measured_.points.size()), index,
                                part.of(sample.s(part.row, part.column))});
    }
    measured_.points.push_back({{sample.frequency, file.temperature.value_or(not_applicable)},
                                path.string(),
                                "",
                                network.own_references ? Eigen::VectorXcd() : sample.references});
  }
}

void MeasurementReader::check_data() const {
  for (const CaseEntry& wanted : request_.measured) {
    if (std::ranges::none_of(measured_.quantities, [&](const MeasuredQuantity& it) {
          return is_called(it, wanted.text());
        }))
      wanted.refuse(unknown_name("column of the data", wanted.text(), seen_));
  }
  if (measured_.data.empty())
    throw PlacedError(request_.data[0].path.lexically_normal().string(),
                      "it holds no measured values");
  for (const std::vector<int>& group : measured_.by_quantity()) {
    const auto has_sigma = [&](int i) { return !std::isnan(measured_.data[i].sigma); };
    if (std::ranges::none_of(group, has_sigma)) continue;
    for (const int i : group) {
      const Datum& datum = measured_.data[i];
      if (datum.sigma >= least_sigma * (datum.value == 0.0 ? 1.0 : std::abs(datum.value))) continue;
      throw PlacedError(measured_.points[datum.point].place,
                        measured_.quantities[datum.quantity].name +
                            (has_sigma(i) ? ": its sigma must be positive, and above round-off"
                                          : " has no sigma, though other values of it have"));
    }
  }
}

Measurements MeasurementReader::finish(const ValueList& frequencies,
                                       const ValueList& temperatures) {
  check_data();
  const bool of_resonances =
      of_circuit_ &&
      std::ranges::none_of(measured_.quantities, [](auto& it) { return it.part.has_value(); });
  if (!of_resonances)
    fill_from_case(measured_.points, &Conditions::frequency, frequencies, "frequency", true);
  fill_from_case(measured_.points, &Conditions::temperature, temperatures, "temperature", false);
  return std::move(measured_);
}

Measurements read_measurements(const FitRequest& request,
                               std::vector<MeasuredQuantity> mode_columns,
                               const ValueList& frequencies, const ValueList& temperatures,
                               std::vector<std::string>& warnings) {
  MeasurementReader reader(request, std::move(mode_columns));
  for (const DataFile& file : request.data)
    reader.add(at_place(file.place, [&] { return read_text_file(file.path); }), file);
  Measurements measured = reader.finish(frequencies, temperatures);
  warnings.insert(warnings.end(), reader.warnings.begin(), reader.warnings.end());
  return measured;
}

}  // namespace cryoguide

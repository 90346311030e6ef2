#include "io/results/circuit_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/circuit_sweep.hpp"
#include "network/sampled_network.hpp"

namespace cryoguide {
namespace {

constexpr double phaseless = 1e-6;  // a smaller S that is within its error of 0 has no delay

using Sampling = CircuitRow::Sampling;

const char* sampling_name(Sampling sampling) {
  return std::array{"asked", "added", "carrier"}.at(static_cast<int>(sampling));
}

struct ResonanceColumn {
  const char* name;
  const char* title;
  const char* unit;
  double Resonance::*member;
  int digits;
};

constexpr ResonanceColumn resonance_columns[]{
    {"resonant_frequency_hz", "Resonance", "Hz", &Resonance::frequency, 8},
    {"q_loaded", "Loaded Q", "", &Resonance::q_loaded, 4},
    {"q_internal", "Internal Q", "", &Resonance::q_internal, 4},
    {"q_coupling", "Coupling Q", "", &Resonance::q_coupling, 4},
    {"resonant_frequency_error", "Frequency error", "", &Resonance::frequency_error, 2},
    {"q_error", "Q error", "", &Resonance::q_error, 2},
};

template <typename Value>
void add_of_result(std::vector<ResultColumn>& columns, const Column& heading, Value value) {
  columns.push_back({.heading = heading, .number = [value](const RowSource& row) {
                       return static_cast<double>(value(row.circuit->result));
                     }});
}

void add_s_columns(std::vector<ResultColumn>& columns, int out, int in, int ports) {
  using Result = const CircuitResult&;
  const std::string name = s_name(out, in, ports);
  const std::string title = "S" + name.substr(1);
  const auto add = [&](const char* ending, const std::string& shown, const char* unit, int digits,
                       auto value) {
    add_of_result(columns, {name + ending, shown, unit, Column::Kind::number, digits}, value);
  };
  const auto of_nonzero = [out, in](auto function) {
    return
        [=](Result it) { return it.s(out, in) != 0.0 ? function(it.s(out, in)) : not_applicable; };
  };
  add("_real", "Re " + title, "", 5, [=](Result it) { return it.s(out, in).real(); });
  add("_imag", "Im " + title, "", 5, [=](Result it) { return it.s(out, in).imag(); });
  add("_magnitude", "|" + title + "|", "", 5, [=](Result it) { return std::abs(it.s(out, in)); });
  add("_db", title, "dB", 5, of_nonzero([](Complex s) { return 20 * std::log10(std::abs(s)); }));
  add("_degrees", title, "deg", 5, of_nonzero([](Complex s) { return std::arg(s) * 180 / pi; }));
  add("_group_delay_s", title + " delay", "s", 4, [=](Result it) {
    if (std::abs(it.s(out, in)) <= std::min(it.errors(out, in), phaseless)) return not_applicable;
    return -(it.slope(out, in) / it.s(out, in)).imag() / (2 * pi);
  });
  add("_error", title + " error", "", 2, [=](Result it) { return it.errors(out, in); });
}

void add_port_columns(std::vector<ResultColumn>& columns, int port) {
  using Result = const CircuitResult&;
  const auto add = [&](const char* ending, const char* title, const char* unit, auto value) {
    add_of_result(columns,
                  {fmt::format("port{}_{}", port + 1, ending),
                   fmt::format("Port {} {}", port + 1, title), unit},
                  value);
  };
  const auto gamma = [port](Result it) {
    return it.gammas.size() > 0 ? it.gammas[port] : Complex(not_applicable, not_applicable);
  };
  add("z0_real_ohm", "Re Z0", "ohm", [port](Result it) { return it.references[port].real(); });
  add("z0_imag_ohm", "Im Z0", "ohm", [port](Result it) {
    return std::isnan(it.references[port].real()) ? not_applicable : it.references[port].imag();
  });
  add("alpha_np_per_m", "alpha", "Np/m", [gamma](Result it) { return gamma(it).real(); });
  add("beta_rad_per_m", "beta", "rad/m", [gamma](Result it) { return gamma(it).imag(); });
}

// Returns the rows of one curve that stay, from those given by rising frequency.
std::vector<std::size_t> without_carriers(Table& results, const std::vector<std::size_t>& rows) {
  std::vector<std::string>& sampling = results.at("sampling").texts;
  const std::vector<double>& frequencies = results.at("frequency_hz").numbers;
  const Column& resonances = results.at(resonance_columns[0].name);
  std::vector<std::size_t> kept;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::size_t row = rows[k];
    std::optional<std::size_t> nearest;
    const auto distance = [&](std::size_t other) {
      return std::abs(frequencies[other] - frequencies[row]);
    };
    for (const std::size_t other :
         {kept.empty() ? row : kept.back(), rows[std::min(k + 1, rows.size() - 1)]}) {
      if (!resonances.applies(other) && (!nearest || distance(other) < distance(*nearest)))
        nearest = other;
    }
    if (sampling[row] == sampling_name(Sampling::carrier) && nearest) {
      for (const ResonanceColumn& column : resonance_columns)
        results.at(column.name).numbers[*nearest] = results.at(column.name).numbers[row];
      continue;
    }
    if (sampling[row] == sampling_name(Sampling::carrier))
      sampling[row] = sampling_name(Sampling::added);
    kept.push_back(row);
  }
  return kept;
}

}  // namespace

std::string s_name(int out, int in, int ports) { return "s" + port_pair(out, in, ports); }

std::vector<ResultColumn> circuit_columns(int ports) {
  using Result = const CircuitResult&;
  constexpr Column::Kind number = Column::Kind::number;
  std::vector<ResultColumn> columns;
  for (int in = 0; in < ports; ++in) {
    for (int out = 0; out < ports; ++out) add_s_columns(columns, out, in, ports);
  }
  add_of_result(columns, {"s_error", "S error", "", number, 2},
                [](Result it) { return it.errors.maxCoeff(); });
  add_of_result(columns, {"passivity_margin", "Passivity margin", "", number, 3},
                [](Result it) { return it.passivity_margin; });
  add_of_result(columns, {"reciprocity_error", "Reciprocity error", "", number, 2},
                [](Result it) { return it.reciprocity_error; });
  for (int port = 0; port < ports; ++port) add_port_columns(columns, port);
  for (const ResonanceColumn& column : resonance_columns) {
    columns.push_back({.heading = {column.name, column.title, column.unit, number, column.digits},
                       .number = [member = column.member](const RowSource& row) {
                         return row.circuit->resonance ? (*row.circuit->resonance).*member
                                                       : not_applicable;
                       }});
  }
  columns.push_back(
      {.heading = text_column("sampling", "Sampling"),
       .text = [](const RowSource& row) { return sampling_name(row.circuit->sampling); }});
  add_of_result(columns, {"modes", "Modes", "", Column::Kind::count},
                [](Result it) { return it.modes > 0 ? it.modes : not_applicable; });
  return columns;
}

int ports_in(const Table& results) {
  int ports = 0;
  while (ports < max_circuit_ports &&
         results.find(fmt::format("port{}_z0_real_ohm", ports + 1)) != nullptr)
    ++ports;
  return ports;
}

void complete_circuit(Table& results) {
  const auto is_asked = [&](std::size_t row) {
    return results.at("sampling").texts[row] == sampling_name(Sampling::asked);
  };
  const std::vector<double>& frequencies = results.at("frequency_hz").numbers;
  std::vector<std::size_t> order;
  for (std::vector<std::size_t>& rows :
       group_rows(results, {"parameter", "parameter2", "temperature_k"})) {
    if (!std::ranges::all_of(rows, is_asked)) {
      std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return frequencies[row]; });
      rows = without_carriers(results, rows);
    }
    order.insert(order.end(), rows.begin(), rows.end());
  }
  for (Column& column : results.columns) column = column.picked(order);
}

Table resonance_list(const Table& results) {
  std::vector<std::size_t> rows;
  const Column& resonances = results.at(resonance_columns[0].name);
  for (std::size_t row = 0; row < results.rows(); ++row) {
    if (resonances.applies(row)) rows.push_back(row);
  }
  Table list;
  for (const char* name :
       {"parameter_name", "parameter", "parameter2_name", "parameter2", "temperature_k"}) {
    if (const Column* column = results.find(name)) list.columns.push_back(column->picked(rows));
  }
  for (const ResonanceColumn& column : resonance_columns)
    list.columns.push_back(results.at(column.name).picked(rows));
  list.columns.push_back(results.at("status").picked(rows));
  return list;
}

}  // namespace cryoguide

#include "io/results/network_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/formats/readable_numbers.hpp"
#include "network/passivity.hpp"
#include "support/constants.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

Table checked_rows(const SampledNetwork& network, const CheckSettings& settings) {
  Table table{{number_column("frequency_hz", "Frequency", "Hz", {}, Column::Kind::setting),
               number_column("passivity_margin", "Passivity margin", ""),
               number_column("reciprocity_error", "Reciprocity error", ""),
               text_column("passive", "Passive"), text_column("reciprocal", "Reciprocal")}};
  if (settings.isolation) {
    table.columns.push_back(number_column("excess_loss_db", "Excess loss", "dB"));
    table.columns.push_back(number_column("least_excess_loss_db", "Least excess loss", "dB"));
  }
  // The largest singular value of S may pass 1 by the tolerance.
  const double least_margin = 1.0 - std::pow(1.0 + settings.tolerance, 2);
  for (const NetworkSample& sample : network.samples) {
    const Eigen::MatrixXcd s = at_real_references(sample.s, sample.references);
    const double margin = passivity_margin(s);
    const double asymmetry = reciprocity_error(s);
    table.at("frequency_hz").numbers.push_back(sample.frequency);
    table.at("passivity_margin").numbers.push_back(margin);
    table.at("reciprocity_error").numbers.push_back(asymmetry);
    table.at("passive").texts.emplace_back(margin >= least_margin ? "yes" : "no");
    table.at("reciprocal").texts.emplace_back(asymmetry <= settings.tolerance ? "yes" : "no");
    if (!settings.isolation) continue;
    table.at("excess_loss_db").numbers.push_back(excess_loss_db(s, settings.input));
    table.at("least_excess_loss_db")
        .numbers.push_back(least_excess_loss_db(s, settings.input, *settings.isolation));
  }
  return table;
}

// "0.12 at 3 GHz", for the value that is greatest when multiplied by `sign`.
std::string extreme_in_words(const Table& rows, const char* name, double sign) {
  const Column& column = rows.at(name);
  const auto found = std::ranges::max_element(column.numbers, {}, [&](double value) {
    return std::isnan(value) ? -HUGE_VAL : sign * value;
  });
  return fmt::format("{:.3g}{} at {}", *found, column.unit.empty() ? "" : " " + column.unit,
                     readable(rows.at("frequency_hz"), found - column.numbers.begin()));
}

std::string range_in_words(const Table& rows, const char* name) {
  return extreme_in_words(rows, name, -1.0) +
         (rows.at(name).varies() ? " to " + extreme_in_words(rows, name, 1.0) : "");
}

std::string verdict_in_words(const Table& rows, const char* name) {
  const auto failed = std::ranges::count(rows.at(name).texts, "no");
  return rows.at(name).title +
         (failed == 0 ? ": yes"
                      : fmt::format(": no, at {} of {} frequencies", failed, rows.rows()));
}

std::string losses_in_words(const Table& rows, double isolation, int input) {
  if (!rows.at("excess_loss_db").ever_applies())
    return fmt::format("No power passes from port {} to the others.\n", input + 1);
  const Column& least = rows.at("least_excess_loss_db");
  std::string text = fmt::format("Excess loss from port {}: {}.\n", input + 1,
                                 range_in_words(rows, "excess_loss_db"));
  if (least.ever_applies()) {
    text += fmt::format(
        "Least for a passive divider whose isolation is only {:g} dB: {}.\n"
        "One that is better isolated may lose less.\n",
        isolation, range_in_words(rows, "least_excess_loss_db"));
  }
  if (const auto none =
          std::ranges::count_if(least.numbers, [](double it) { return std::isnan(it); });
      none > 0) {
    text += fmt::format(
        "At {} of {} frequencies, no loss makes such a divider passive with {:g} dB of "
        "isolation.\n",
        none, rows.rows(), isolation);
  }
  return text;
}

}  // namespace

NetworkCheck check_network(const SampledNetwork& network, const CheckSettings& settings) {
  if (settings.isolation && network.ports() < 3) {
    throw InputError(
        fmt::format("--isolation: it lies between the outputs of a divider, but this is a {}-port",
                    network.ports()));
  }
  if (settings.input >= network.ports())
    throw InputError(fmt::format("--input: this is a {}-port", network.ports()));
  NetworkCheck check{checked_rows(network, settings), ""};
  const Table& rows = check.rows;
  const Column& frequencies = rows.at("frequency_hz");
  check.is_passive = std::ranges::count(rows.at("passive").texts, "no") == 0;
  check.summary = fmt::format(
      "A {}-port at {}, checked to {:g} in S.\n"
      "{}. The least eigenvalue of I - S^H S is {}.\n"
      "{}. The largest |Sij - Sji| is {}.\n",
      network.ports(),
      rows.rows() == 1
          ? readable(frequencies, 0)
          : fmt::format("{} frequencies from {} to {}", rows.rows(), readable(frequencies, 0),
                        readable(frequencies, rows.rows() - 1)),
      settings.tolerance, verdict_in_words(rows, "passive"),
      extreme_in_words(rows, "passivity_margin", -1.0), verdict_in_words(rows, "reciprocal"),
      extreme_in_words(rows, "reciprocity_error", 1.0));
  if (settings.isolation)
    check.summary += losses_in_words(rows, *settings.isolation, settings.input);
  return check;
}

}  // namespace cryoguide

#include "fit/measurements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "network/sampled_network.hpp"

namespace cryoguide {
namespace {

constexpr double degrees_a_radian = 180.0 / pi;

}  // namespace

double ScatteringPart::of(Complex s) const {
  const std::array forms{s.real(), s.imag(), std::abs(s), db_per_neper * std::log(std::abs(s)),
                         degrees_a_radian * std::arg(s)};
  return forms.at(static_cast<int>(form));
}

double ScatteringPart::change_of(Complex s, Complex change) const {
  const Complex log = change / s;
  const std::array forms{change.real(), change.imag(), std::abs(s) * log.real(),
                         db_per_neper * log.real(), degrees_a_radian * log.imag()};
  return forms.at(static_cast<int>(form));
}

std::vector<MeasuredQuantity> scattering_quantities(int ports) {
  constexpr std::array<std::array<const char*, 3>, 5> forms{{{"real", "Re S{}", ""},
                                                             {"imag", "Im S{}", ""},
                                                             {"magnitude", "|S{}|", ""},
                                                             {"db", "S{}", "dB"},
                                                             {"degrees", "Phase of S{}", "deg"}}};
  std::vector<MeasuredQuantity> quantities;
  for (int column = 0; column < ports; ++column) {
    for (int row = 0; row < ports; ++row) {
      const std::string pair = port_pair(row, column, ports);
      for (int form = 0; const auto& [ending, title, unit] : forms) {
        quantities.push_back(
            {fmt::format("s{}_{}", pair, ending), fmt::format(fmt::runtime(title), pair), unit,
             ScatteringPart{row, column, static_cast<ScatteringPart::Form>(form++)}});
      }
    }
  }
  return quantities;
}

std::vector<std::vector<int>> Measurements::by_quantity() const {
  std::vector<std::vector<int>> groups(quantities.size());
  for (int i = 0; i < std::ssize(data); ++i) groups[data[i].quantity].push_back(i);
  return groups;
}

Eigen::VectorXd Measurements::difference(const Eigen::VectorXd& values,
                                         const Eigen::VectorXd& others) const {
  Eigen::VectorXd result = values - others;
  for (int i = 0; i < result.size(); ++i) {
    const auto& part = quantities[data[i].quantity].part;
    if (part && part->form == ScatteringPart::Form::degrees)
      result[i] = std::remainder(result[i], 360.0);
  }
  return result;
}

Eigen::VectorXd Measurements::values() const {
  Eigen::VectorXd result(data.size());
  for (int i = 0; i < result.size(); ++i) result[i] = data[i].value;
  return result;
}

bool Measurements::is_scattering() const {
  return std::ranges::all_of(quantities,
                             [](const MeasuredQuantity& it) { return it.part.has_value(); });
}

bool Measurements::is_relative(int quantity) const {
  const auto all_have_sign = [&](double sign) {
    return std::ranges::all_of(
        data, [&](const Datum& it) { return it.quantity != quantity || sign * it.value > 0.0; });
  };
  return !quantities[quantity].part && (all_have_sign(1.0) || all_have_sign(-1.0));
}

double median_of(Eigen::VectorXd values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

}  // namespace cryoguide

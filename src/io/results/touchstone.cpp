#include "io/results/touchstone.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/formats/readable_numbers.hpp"
#include "support/constants.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

constexpr double nominal_impedance = 50.0;  // Ω

struct CurveKey {
  const char* column;
  const char* option;  // of the export command
};

constexpr CurveKey touchstone_keys[]{{"guide", "--guide"},
                                     {"wall", "--wall"},
                                     {"parameter", "--parameter"},
                                     {"parameter2", "--parameter2"},
                                     {"temperature_k", "--temperature"},
                                     {"mode", "--mode"}};

// The format allows printable ASCII alone.
std::string ascii_comment(const std::string& text) {
  std::string ascii = single_line(plain_spelling(text));
  std::ranges::replace_if(
      ascii, [](unsigned char byte) { return byte > '~' || byte == '!'; }, '?');
  return ascii;
}

std::string describe_curve(const Table& results) {
  const Column* solved = results.find("solved_value");
  if (solved != nullptr && results.at("frequency_hz").varies()) {
    throw InputError(
        "a Touchstone file holds one cross-section, but these rows were each solved for their "
        "own " +
        solved->title);
  }
  std::vector<std::string> parts;
  for (const auto& [name, option] : touchstone_keys) {
    const Column* column = results.find(name);
    if (column == nullptr || !column->ever_applies()) continue;
    if (column->varies()) {
      throw InputError(fmt::format(
          "a Touchstone file holds one mode over frequency, but these rows differ in {}; choose "
          "one with export's {}",
          name, option));
    }
    parts.push_back(labelled_value(*column, 0));
  }
  if (solved != nullptr) parts.push_back(labelled_value(*solved, 0));
  return ascii_comment(join(parts, ", "));
}

// The format wants frequencies to rise. A row with no γ cannot be written at all.
std::vector<std::size_t> solved_rows_by_frequency(const Table& results) {
  std::vector<std::size_t> rows;
  const Column& alpha = results.at("alpha_np_per_m");
  for (std::size_t row = 0; row < results.rows(); ++row) {
    if (alpha.applies(row)) rows.push_back(row);
  }
  if (rows.empty()) throw InputError("there is no solved row to write as Touchstone");
  const std::vector<double>& frequencies = results.at("frequency_hz").numbers;
  std::ranges::sort(rows, {}, [&](std::size_t row) { return frequencies[row]; });
  return rows;
}

// Below cutoff a TM mode is capacitive, and any other is taken as inductive.
double impedance_phase(const Table& curve, std::size_t row) {
  if (curve.at("status").texts[row] != "evanescent") return 0.0;
  return curve.at("mode").texts[row].starts_with("TM") ? -pi / 2 : pi / 2;
}

// A line's is √((R + jωL)/(G + jωC)), which stored results of any version can give.
Complex port_impedance(const Table& curve, std::size_t row) {
  const auto value = [&](const char* name) { return curve.at(name).numbers[row]; };
  const double omega = angular_frequency(value("frequency_hz"));
  const Complex of_line =
      std::sqrt(Complex(value("resistance_ohm_per_m"), omega * value("inductance_h_per_m")) /
                Complex(value("conductance_s_per_m"), omega * value("capacitance_f_per_m")));
  if (std::isnormal(std::abs(of_line))) return of_line;
  for (const char* name : {"z_pv_ohm", "wave_impedance_ohm"}) {
    const double magnitude = curve.at(name).numbers[row];
    if (std::isnormal(magnitude))
      return std::polar(std::abs(magnitude), impedance_phase(curve, row));
  }
  return nominal_impedance;
}

}  // namespace

void write_touchstone(const Table& results, double length, const TextSink& sink) {
  const Table curve = results.picked(solved_rows_by_frequency(results));
  std::string text = fmt::format(
      "! Written by cryoguide {}\n"
      "! A length of {} m: {}\n"
      "! Data is not renormalized: both ports have the mode's own impedance, given below\n"
      "# Hz S RI R {}\n",
      CRYOGUIDE_VERSION, length, describe_curve(results), nominal_impedance);
  for (std::size_t row = 0; row < curve.rows(); ++row) {
    const Complex gamma(curve.at("alpha_np_per_m").numbers[row],
                        curve.at("beta_rad_per_m").numbers[row]);
    const Complex s21 = std::exp(-gamma * length);
    const Complex z = port_impedance(curve, row);
    text += fmt::format(
        "{0} 0 0 {1} {2} {1} {2} 0 0\n! Gamma ! {3} {4} {3} {4}\n! Port Impedance {5} {6} {5} "
        "{6}\n",
        curve.at("frequency_hz").numbers[row], s21.real(), s21.imag(), gamma.real(), gamma.imag(),
        z.real(), z.imag());
  }
  sink(text);
}

}  // namespace cryoguide

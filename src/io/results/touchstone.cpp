#include "io/results/touchstone.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "io/formats/readable_numbers.hpp"
#include "io/formats/touchstone_writer.hpp"
#include "io/results/circuit_columns.hpp"
#include "io/results/matrix_text.hpp"
#include "support/constants.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

constexpr double nominal_impedance = 50.0;   // Ω
constexpr double notable_reflection = 0.03;  // −30 dB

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

std::string describe_curve(const Table& results, std::span<const CurveKey> keys) {
  const Column* solved = results.find("solved_value");
  if (solved != nullptr && results.at("frequency_hz").varies()) {
    throw InputError(
        "a Touchstone file holds one cross-section, but these rows were each solved for their "
        "own " +
        solved->title);
  }
  std::vector<std::string> parts;
  for (const auto& [name, option] : keys) {
    const Column* column = results.find(name);
    if (column == nullptr || !column->ever_applies()) continue;
    if (column->varies()) {
      throw InputError(
          fmt::format("a Touchstone file holds one mode or line over frequency, but these rows "
                      "differ in {}; choose "
                      "one with export's {}",
                      name, option));
    }
    parts.push_back(labelled_value(*column, 0));
  }
  if (solved != nullptr) parts.push_back(labelled_value(*solved, 0));
  return ascii_comment(join(parts, ", "));
}

// On a narrow resonance, the error of S alone would make a good result look useless.
std::string circuit_accuracy(const Table& results) {
  const auto greatest = [&](const char* name) {
    double found = not_applicable;
    if (const Column* column = results.find(name)) {
      for (const double error : column->numbers) found = std::fmax(found, error);
    }
    return found;
  };
  const double of_s = greatest("s_error");
  const double shift = greatest("resonant_frequency_error");
  if (std::isnan(shift)) return fmt::format("! Each S is within {:.2g}\n", of_s);
  return fmt::format(
      "! Each resonance is within {:.2g} in frequency and {:.2g} in Q, both relative\n"
      "! A slight shift of a narrow one changes S greatly, so at a fixed frequency S is within "
      "{:.2g}\n",
      shift, greatest("q_error"), of_s);
}

// The format wants frequencies to rise. A row without its value cannot be written at all.
std::vector<std::size_t> solved_rows_by_frequency(const Table& results, const std::string& value) {
  std::vector<std::size_t> rows;
  const Column& values = results.at(value);
  for (std::size_t row = 0; row < results.rows(); ++row) {
    if (values.applies(row)) rows.push_back(row);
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
Complex line_impedance(const Table& curve, std::size_t row) {
  const auto value = [&](const char* name) { return curve.at(name).numbers[row]; };
  const double omega = angular_frequency(value("frequency_hz"));
  return std::sqrt(Complex(value("resistance_ohm_per_m"), omega * value("inductance_h_per_m")) /
                   Complex(value("conductance_s_per_m"), omega * value("capacitance_f_per_m")));
}

Complex port_impedance(const Table& curve, std::size_t row) {
  const Complex of_line = line_impedance(curve, row);
  if (std::isnormal(std::abs(of_line))) return of_line;
  for (const char* name : {"z_pv_ohm", "wave_impedance_ohm"}) {
    const double magnitude = curve.at(name).numbers[row];
    if (std::isnormal(magnitude))
      return std::polar(std::abs(magnitude), impedance_phase(curve, row));
  }
  return nominal_impedance;
}

}  // namespace

void check_ports(int named_ports, std::size_t ports) {
  if (named_ports == 0 || static_cast<std::size_t>(named_ports) == ports) return;
  throw InputError(fmt::format(
      "-o: this result has {0} ports, so its Touchstone file must end in .s{0}p", ports));
}

void write_multiport(const Table& results, double length, int named_ports, const TextSink& sink) {
  const std::string curve =
      describe_curve(results, std::span(touchstone_keys).first(std::size(touchstone_keys) - 1));
  std::map<double, MatrixPoint> points;  // the format wants frequencies to rise
  for (const MatrixPoint& point : matrix_points(results))
    points[results.at("frequency_hz").numbers[point.rows[0]]] = point;
  if (points.empty()) throw InputError("there is no solved row to write as Touchstone");
  const MatrixPoint& first = points.begin()->second;
  check_ports(named_ports, 2 * first.size);
  const std::size_t ports = 2 * first.size;
  std::string text = fmt::format("! Written by cryoguide {}\n! A length of {} m: {}\n",
                                 CRYOGUIDE_VERSION, length, curve);
  text += accuracy_comments(results, '!');
  for (std::size_t port = 0; port < ports; ++port) {
    text += fmt::format("! Port[{}] = {}_{}\n", port + 1,
                        ascii_comment(results.at("row").texts[first.diagonal(port % first.size)]),
                        port < first.size ? "near" : "far");
  }
  sink(text + touchstone_options(nominal_impedance));
  for (const auto& [frequency, point] : points) {
    sink(touchstone_record(frequency,
                           line_at(results, point).scattering(length, nominal_impedance)));
  }
}

void write_circuit_touchstone(const Table& results, int named_ports, const TextSink& sink) {
  const int ports = ports_in(results);
  check_ports(named_ports, ports);
  const std::string curve = describe_curve(results, touchstone_keys);
  const std::vector<std::size_t> rows =
      solved_rows_by_frequency(results, s_name(0, 0, ports) + "_real");
  using Parts = std::array<const Column*, 2>;
  std::vector<Parts> entries;
  std::vector<Parts> impedances;
  std::vector<Parts> gammas;
  for (int in = 0; in < ports; ++in) {
    const auto parts = [&](const std::string& stem, const char* real, const char* imaginary) {
      return Parts{&results.at(stem + real), &results.at(stem + imaginary)};
    };
    for (int out = 0; out < ports; ++out)
      entries.push_back(parts(s_name(out, in, ports), "_real", "_imag"));
    impedances.push_back(parts(fmt::format("port{}", in + 1), "_z0_real_ohm", "_z0_imag_ohm"));
    gammas.push_back(parts(fmt::format("port{}", in + 1), "_alpha_np_per_m", "_beta_rad_per_m"));
  }
  const bool own_modes = gammas[0][0]->ever_applies();
  const bool own_impedances =
      own_modes && std::ranges::all_of(impedances, [&](const Parts& port) {
        return std::ranges::all_of(rows, [&](std::size_t row) { return port[0]->applies(row); });
      });
  std::string text = fmt::format("! Written by cryoguide {}\n! A circuit{}\n{}", CRYOGUIDE_VERSION,
                                 curve.empty() ? "" : ": " + curve, circuit_accuracy(results));
  if (const std::size_t missed = count_unconverged(results); missed > 0)
    text += fmt::format("! Warning: {} of {} rows are unconverged\n", missed, results.rows());
  for (const std::string& warning : row_warnings(results))
    text += "! Warning: " + ascii_comment(warning) + "\n";
  if (own_modes) {
    text +=
        own_impedances
            ? "! Data is not renormalized: each port has its mode's own impedance, given below\n"
            : "! Each port is referred to its own mode at unit power, so R is nominal\n"
              "! To cascade, first give each port the impedance of the guide that it meets, "
              "without renormalizing\n";
  }
  sink(text +
       touchstone_options(own_modes ? nominal_impedance : impedances[0][0]->numbers[rows[0]]));
  for (const std::size_t row : rows) {
    Eigen::MatrixXcd s(ports, ports);
    for (int k = 0; k < s.size(); ++k)
      s(k) = {entries[k][0]->numbers[row], entries[k][1]->numbers[row]};
    const auto comment = [row](std::string line, const std::vector<Parts>& values) {
      for (const Parts& parts : values)
        line += fmt::format(" {} {}", parts[0]->numbers[row], parts[1]->numbers[row]);
      return line + "\n";
    };
    sink(touchstone_record(results.at("frequency_hz").numbers[row], s) +
         (own_impedances ? comment("! Gamma !", gammas) + comment("! Port Impedance", impedances)
                         : ""));
  }
}

std::optional<std::string> reference_warning(const Table& results) {
  for (std::size_t row = 0; row < results.rows(); ++row) {
    const Complex z = line_impedance(results, row);
    if (std::abs(z - nominal_impedance) > notable_reflection * std::abs(z + nominal_impedance)) {
      return fmt::format(
          "the Touchstone ports have the line's own impedance, {} at {}, which only the file's "
          "comments give; a program that ignores them sees a matched 50 Ω line. 'cryoguide "
          "matrices' writes the line between 50 Ω ports",
          readable(std::abs(z), "ohm", 3), readable(results.at("frequency_hz"), row));
    }
  }
  return std::nullopt;
}

void write_touchstone(const Table& results, double length, int named_ports, const TextSink& sink) {
  check_ports(named_ports, 2);
  const Table curve = results.picked(solved_rows_by_frequency(results, "alpha_np_per_m"));
  std::string text = fmt::format(
      "! Written by cryoguide {}\n"
      "! A length of {} m: {}\n"
      "! Data is not renormalized: both ports have the mode's own impedance, given below\n"
      "! The resistance on the next line is only nominal\n"
      "# Hz S RI R {}\n",
      CRYOGUIDE_VERSION, length, describe_curve(results, touchstone_keys), nominal_impedance);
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

#include "io/formats/touchstone_header.hpp"

#include <fmt/format.h>

#include <Eigen/LU>
#include <algorithm>
#include <charconv>
#include <cmath>

#include "support/constants.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

constexpr int max_touchstone_ports = 256;
constexpr double largest_touchstone_value = 1e30;  // its square is still far from overflow
constexpr double unstated_resistance = 50.0;       // Ω

// Numbers may be parted by commas, or have decimal commas, which a line with a point has not.
std::vector<std::string> touchstone_words(std::string_view line) {
  const bool has_point = line.find('.') != std::string_view::npos;
  std::vector<std::string> words(1);
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    if (c == ',' && !has_point && i > 0 && is_digit(line[i - 1]) && i + 1 < line.size() &&
        is_digit(line[i + 1])) {
      words.back() += '.';
    } else if (std::string_view(" \t\f,;").find(c) == std::string_view::npos) {
      words.back() += c;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

// −∞ passes, since it is how some programs write zero in dB.
double touchstone_number(const std::string& word) {
  std::string text = word.starts_with('+') && !word.starts_with("+-") ? word.substr(1) : word;
  std::ranges::replace_if(
      text, [](char c) { return c == 'd' || c == 'D'; }, 'e');  // Fortran's
  double number = 0.0;
  const char* last = text.data() + text.size();
  const auto [end, fault] = std::from_chars(text.data(), last, number);
  if (end != last || text.empty() || std::isnan(number)) {
    throw InputError(in_quotes(word) + " is not a number");
  }
  if (fault != std::errc{} || number > largest_touchstone_value) {
    throw InputError(in_quotes(word) + " is too large or too small");
  }
  return number;
}

Complex value_of_pair(const std::string& format, double first, double second) {
  const double size = format == "db" ? std::pow(10.0, first / 20.0) : first;
  const Complex value = format == "ri" ? Complex(first, second)
                                       : size * std::exp(imaginary_unit * (second * pi / 180.0));
  if (std::abs(value) <= largest_touchstone_value) return value;
  throw InputError(fmt::format("the pair {} {} is too large", first, second));
}

// With d = 1 at a port driven by its current and −1 at one driven by its voltage, a normalized
// Z, Y, H or G gives S = d (X + I)⁻¹ (X − I).
Eigen::MatrixXcd scattering_of_immittance(Eigen::MatrixXcd x, char parameter,
                                          const Eigen::VectorXcd& normalize_by) {
  const Eigen::Index ports = x.rows();
  Eigen::VectorXcd sense(ports);
  for (Eigen::Index i = 0; i < ports; ++i) {
    const bool by_current = parameter == 'z' || parameter == (i == 0 ? 'h' : 'g');
    sense(i) = by_current ? 1.0 : -1.0;
    const Complex scale =
        by_current ? 1.0 / std::sqrt(normalize_by(i)) : std::sqrt(normalize_by(i));
    x.row(i) *= scale;
    x.col(i) *= scale;
  }
  const Eigen::MatrixXcd identity = Eigen::MatrixXcd::Identity(ports, ports);
  Eigen::MatrixXcd s = sense.asDiagonal() * (x + identity).partialPivLu().solve(x - identity);
  if (!s.allFinite() || s.cwiseAbs().maxCoeff() > largest_touchstone_value) {
    throw InputError("this matrix has no S-parameters: the network would oscillate");
  }
  return s;
}

}  // namespace

std::vector<double> touchstone_numbers(std::string_view line) {
  std::vector<double> numbers;
  for (const std::string& word : touchstone_words(line)) numbers.push_back(touchstone_number(word));
  return numbers;
}

void TouchstoneHeader::read_options(std::string_view line) {
  constexpr std::array<std::string_view, 5> units{"hz", "khz", "mhz", "ghz", "thz"};
  bool after_r = false;
  for (const std::string& typed : touchstone_words(line)) {
    const std::string word = lower_case(typed);
    if (const auto found = std::ranges::find(units, word); found != units.end()) {
      unit = {word, std::pow(1e3, found - units.begin())};
    } else if (word.size() == 1 && word.find_first_of("syzhg") == 0) {
      parameter = word[0];
    } else if (word == "ri" || word == "ma" || word == "db") {
      format = word;
    } else if (word[0] == 'r' && (word.size() == 1 || is_digit(word[1]))) {
      after_r = true;
      if (word.size() > 1) resistances.push_back(touchstone_number(word.substr(1)));
    } else if (after_r && word.find_first_of("0123456789+-.") == 0) {
      resistances.push_back(touchstone_number(word));
    } else if (!after_r || (word != "ohm" && word != "ohms")) {
      throw InputError(in_quotes(typed) + " is not an option; the line is like: # GHz S MA R 50");
    }
  }
}

void TouchstoneHeader::read_keyword(const std::string& key, const std::string& value,
                                    std::string_view line) {
  const auto one_of = [&](const std::vector<std::string>& choices) {
    if (std::ranges::count(choices, value) == 0) {
      throw InputError(in_quotes(line) + ": the choices are " + join(choices, ", "));
    }
    return value;
  };
  if (key == "version") {
    if (value.find_first_of("12") != 0) {
      throw InputError(in_quotes(line) + ": only versions 1 and 2 are known");
    }
    is_version_2 = value[0] == '2';
  } else if (key == "numberofports") {
    ports = parse_integer(value, 1, max_touchstone_ports);
  } else if (key == "numberoffrequencies") {
    frequencies = parse_integer(value, 1, std::numeric_limits<int>::max());
  } else if (key == "twoportdataorder") {
    two_port_order = one_of({"12_21", "21_12"});
  } else if (key == "matrixformat") {
    matrix_format = one_of({"full", "lower", "upper"});
  } else if (key == "reference") {
    references = touchstone_numbers(value);
  } else if (key == "mixedmodeorder") {
    throw InputError("mixed-mode data cannot be read; save the file with single-ended ports");
  } else if (key != "numberofnoisefrequencies") {
    throw InputError(in_quotes(line) + " is not a keyword of Touchstone 2 that is read here");
  }
}

void TouchstoneHeader::complete(int likely_ports) {
  if (ports == 0) ports = likely_ports;
  if (ports > max_touchstone_ports)
    throw InputError(fmt::format("it has more than the limit of {} ports", max_touchstone_ports));
  if (is_version_2 && ports == 2 && matrix_format == "full" && two_port_order.empty())
    throw InputError("[Two-Port Data Order] is missing, so S21 cannot be told from S12");
  if (ports != 2 && (parameter == 'h' || parameter == 'g'))
    throw InputError("only a two-port has H or G parameters");
  if (references.empty()) references = resistances;
  if (references.empty()) references = {unstated_resistance};
  if (references.size() == 1) references.resize(ports, references[0]);
  if (std::ssize(references) != ports) {
    throw InputError(
        fmt::format("it has {} ports but {} reference impedances", ports, references.size()));
  }
  if (!(std::ranges::min(references) > 0.0))
    throw InputError("a reference impedance must be above zero");
}

std::size_t TouchstoneHeader::record_size() const {
  const std::size_t size = ports;
  return 1 + (matrix_format == "full" ? 2 * size * size : size * (size + 1));
}

NetworkSample TouchstoneHeader::sample(const std::vector<double>& record) const {
  if (record.size() != record_size()) {
    throw InputError(fmt::format(
        "the frequency that starts here has {} numbers after it, but a {}-port needs {}",
        record.size() - 1, ports, record_size() - 1));
  }
  if (record[0] < 0.0) throw InputError("the frequency is negative");
  Eigen::MatrixXcd values(ports, ports);
  std::size_t next = 1;
  for (int i = 0; i < ports; ++i) {
    const int last = matrix_format == "lower" ? i : ports - 1;
    for (int j = matrix_format == "upper" ? i : 0; j <= last; ++j, next += 2) {
      values(i, j) = value_of_pair(format, record[next], record[next + 1]);
      if (matrix_format != "full") values(j, i) = values(i, j);
    }
  }
  if (ports == 2 && two_port_order != "12_21") std::swap(values(0, 1), values(1, 0));
  const Eigen::VectorXcd impedances = Eigen::VectorXd::Map(references.data(), ports);
  if (parameter != 's') {  // version 1 has them normalized already
    values = scattering_of_immittance(
        values, parameter, is_version_2 ? impedances : Eigen::VectorXcd::Ones(ports).eval());
  }
  return {unit.to_si(record[0]), values, impedances};
}

}  // namespace cryoguide

#include "io/formats/touchstone_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "io/formats/touchstone_header.hpp"
#include "support/place.hpp"
#include "support/text.hpp"
#include "support/text_file.hpp"

namespace cryoguide {
namespace {

constexpr std::size_t noise_numbers = 5;  // on each line of noise data

// Of version 1: a frequency, and a pair for each entry.
constexpr std::size_t numbers_of(std::size_t ports) { return 1 + 2 * ports * ports; }

class TouchstoneParser {
 public:
  explicit TouchstoneParser(const std::filesystem::path& file)
      : origin_(file.string()), named_ports_(ports_of_ending(file)) {}

  SampledNetwork parse(std::string_view text) {
    while (!text.empty() && part_ != Part::end) {
      ++line_;
      const std::size_t length = std::min(text.find('\n'), text.size());
      try {
        read_line(plain_spelling(text.substr(0, length)));
      } catch (const InputError& error) {
        throw PlacedError(place(line_), error.what());
      }
      text.remove_prefix(std::min(length + 1, text.size()));
    }
    return at_place(origin_, [&] { return network(); });
  }

 private:
  enum class Part { header, references, information, network, noise, end };

  // The numbers of one frequency.
  struct Record {
    std::size_t line = 0;
    std::vector<double> numbers;
    std::vector<double> port_impedances{};  // real and imaginary parts
  };

  std::string place(std::size_t line) const { return origin_ + ":" + std::to_string(line); }

  void read_line(std::string_view line) {
    const std::size_t mark = std::min(line.find('!'), line.size());
    const std::string_view content = trim(line.substr(0, mark));
    if (content.empty()) return read_comment(line.substr(std::min(mark + 1, line.size())));
    in_port_impedances_ = false;
    if (content[0] == '[') return read_keyword(content);
    if (part_ == Part::information) return;
    if (content[0] == '#') {
      // The standard ignores later ones.
      if (!std::exchange(has_options_, true)) header_.read_options(content.substr(1));
      return;
    }
    if (!has_options_) {
      throw InputError(in_quotes(content) +
                       " comes before any line of options, such as: # GHz S MA R 50");
    }
    std::vector<double> numbers = touchstone_numbers(content);
    if (numbers.empty()) return;
    if (part_ == Part::references) {
      std::ranges::copy(numbers, std::back_inserter(header_.references));
    } else {
      read_data(std::move(numbers));
    }
  }

  // Field solvers give the impedances of ports that are not renormalized after each frequency.
  void read_comment(std::string_view comment) {
    constexpr std::string_view label = "port impedance";
    comment = trim(comment);
    if (lower_case(comment.substr(0, label.size())) == label) {
      comment.remove_prefix(label.size());
      in_port_impedances_ = !records_.empty();
    }
    in_port_impedances_ = in_port_impedances_ &&
                          comment.find_first_not_of("0123456789+-.,eE \t") == std::string::npos;
    if (!in_port_impedances_) return;
    try {
      for (const double part : touchstone_numbers(comment)) {
        records_.back().port_impedances.push_back(part);
      }
    } catch (const InputError&) {
      in_port_impedances_ = false;  // a mere comment, such as a rule of dashes
    }
  }

  void read_keyword(std::string_view content) {
    const std::size_t close = content.find(']');
    if (close == std::string_view::npos) {
      if (part_ == Part::information) return;
      throw InputError(in_quotes(content) + " lacks its closing ]");
    }
    std::string key = lower_case(content.substr(1, close - 1));
    std::erase_if(key, [](char c) { return c == ' ' || c == '-' || c == '_' || c == '\t'; });
    const std::string value = lower_case(trim(content.substr(close + 1)));
    if (part_ == Part::information) {
      if (key == "endinformation") part_ = records_.empty() ? Part::header : Part::network;
    } else if (key == "begininformation") {
      part_ = Part::information;
    } else if (key == "networkdata") {
      part_ = Part::network;
    } else if (key == "noisedata") {
      part_ = Part::noise;
    } else if (key == "end") {
      part_ = Part::end;
    } else if (records_.empty()) {
      part_ = key == "reference" ? Part::references : Part::header;
      header_.read_keyword(key, value, content);
    } else {
      throw InputError(in_quotes(content) + " must come before the data");
    }
  }

  // Version 1 never parts a pair, so a line with an odd count of numbers starts a frequency, as
  // does any that follows a whole one. In a two-port, noise data start where the frequency falls
  // back.
  void read_data(std::vector<double> numbers) {
    if (header_.is_version_2 && header_.ports == 0)
      throw InputError("[Number of Ports] must come before the data");
    const std::size_t held = records_.empty() ? 0 : records_.back().numbers.size();
    if (!header_.is_version_2 && numbers.size() == noise_numbers && held == numbers_of(2) &&
        numbers[0] <= records_.back().numbers[0])
      part_ = Part::noise;
    if (part_ == Part::noise) {
      if (numbers.size() == noise_numbers) return;
      throw InputError(fmt::format("a line of noise data has 5 numbers, not {}", numbers.size()));
    }
    const bool starts =
        header_.is_version_2
            ? held >= header_.record_size()
            : numbers.size() % 2 == 1 || (named_ports_ > 0 && held == numbers_of(named_ports_));
    if (held == 0 || starts) {
      records_.push_back({line_, std::move(numbers)});
    } else {
      records_.back().numbers.insert(records_.back().numbers.end(), numbers.begin(), numbers.end());
    }
  }

  bool has_impedances(const Record& record) const {
    return header_.parameter == 's' && std::ssize(record.port_impedances) == 2 * header_.ports;
  }

  NetworkSample sample(const Record& record, bool with_impedances) const {
    NetworkSample result = header_.sample(record.numbers);
    if (!with_impedances) return result;
    if (!has_impedances(record))
      throw InputError("this frequency lacks the comment of port impedances that others have");
    for (int i = 0; i < header_.ports; ++i)
      result.references(i) = {record.port_impedances[2 * i], record.port_impedances[2 * i + 1]};
    return result;
  }

  SampledNetwork network() {
    if (records_.empty()) throw InputError("it holds no Touchstone data");
    const auto counted = static_cast<int>(std::lround(std::sqrt(records_[0].numbers.size() / 2)));
    header_.complete(named_ports_ > 0 ? named_ports_ : std::max(counted, 1));
    const bool with_impedances =
        std::ranges::any_of(records_, [&](const Record& each) { return has_impedances(each); });
    std::vector<std::pair<NetworkSample, std::size_t>> with_lines;
    with_lines.reserve(records_.size());
    for (const Record& record : records_) {
      with_lines.emplace_back(
          at_place(place(record.line), [&] { return sample(record, with_impedances); }),
          record.line);
    }
    if (header_.frequencies > 0 && header_.frequencies != std::ssize(records_)) {
      throw InputError(fmt::format("[Number of Frequencies] is {}, but the file has {}",
                                   header_.frequencies, records_.size()));
    }
    SampledNetwork result;
    // Segments of a sweep may come in any order, and may share an end.
    std::ranges::stable_sort(with_lines, {}, [](const auto& each) { return each.first.frequency; });
    std::size_t last_line = 0;
    for (auto& [each, line] : with_lines) {
      if (result.samples.empty() || each.frequency > result.samples.back().frequency) {
        result.samples.push_back(std::move(each));
        last_line = line;
      } else if (each.s != result.samples.back().s) {
        throw PlacedError(
            place(line),
            fmt::format("line {} has other values at the same frequency, {}", last_line,
                        format_exactly(each.frequency, Dimension::frequency)));
      }
    }
    // Programs write the same comments for data that they have referred to fixed resistances.
    const Eigen::VectorXcd fixed = result.samples[0].references.real();
    result.own_references = std::ranges::any_of(
        result.samples, [&](const NetworkSample& each) { return each.references != fixed; });
    return result;
  }

  std::string origin_;
  int named_ports_;
  std::size_t line_ = 0;
  Part part_ = Part::header;
  bool in_port_impedances_ = false;

  bool has_options_ = false;
  TouchstoneHeader header_;
  std::vector<Record> records_;
};

}  // namespace

int ports_of_ending(const std::filesystem::path& file) {
  const std::string ending = lower_case(file.extension().string());
  if (ending.size() < 4 || ending.find_first_of("syzhg") != 1 || ending.back() != 'p') return 0;
  int ports = 0;
  const char* last = &ending.back();
  return std::from_chars(&ending[2], last, ports).ptr == last ? std::max(ports, 0) : 0;
}

// Its first line that is not a comment is a keyword, or options that start with a unit and an S.
bool is_touchstone(std::string_view text, const std::filesystem::path& file) {
  constexpr std::size_t longest_preamble = 10'000;
  const std::string ending = lower_case(file.extension().string());
  if (ports_of_ending(file) > 0 || ending == ".ts" || ending == ".snp") return true;
  for (const std::string& line : split(text.substr(0, longest_preamble), '\n')) {
    if (line.empty() || line[0] == '!') continue;
    const std::string start = replace_all(lower_case(line), " ", "");
    return std::ranges::any_of(std::array{"[version]", "#hzs", "#khzs", "#mhzs", "#ghzs"},
                               [&](const char* mark) { return start.starts_with(mark); });
  }
  return false;
}

SampledNetwork parse_touchstone(std::string_view text, const std::filesystem::path& file) {
  return TouchstoneParser(file).parse(text);
}

SampledNetwork read_touchstone(const std::filesystem::path& file) {
  return parse_touchstone(read_text_file(file), file);
}

}  // namespace cryoguide

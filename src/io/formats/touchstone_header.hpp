// What a Touchstone file's options and keywords say, and so what its numbers mean.
// Faults throw InputError.
#pragma once

#include <string>
#include <string_view>

#include "network/sampled_network.hpp"
#include "support/units.hpp"

namespace cryoguide {

/// Those of one line.
std::vector<double> touchstone_numbers(std::string_view line);

struct TouchstoneHeader {
  /// The line that starts with #, without that mark.
  void read_options(std::string_view line);
  /// `key` is the keyword's letters, in lower case; `line` is for messages.
  void read_keyword(const std::string& key, const std::string& value, std::string_view line);
  /// After the last of those. `likely_ports` serves where no keyword has given them.
  void complete(int likely_ports);

  /// How many numbers one frequency has, itself included.
  std::size_t record_size() const;
  /// From those numbers, with Y, Z, H or G turned into S.
  NetworkSample sample(const std::vector<double>& record) const;

  Unit unit{"GHz", 1e9};
  char parameter = 's';
  std::string format = "ma";
  std::vector<double> resistances;  // after the R of the options
  std::vector<double> references;   // of [Reference], which overrules those
  bool is_version_2 = false;
  int ports = 0;
  int frequencies = 0;  // if they are stated
  std::string two_port_order;
  std::string matrix_format = "full";
};

}  // namespace cryoguide

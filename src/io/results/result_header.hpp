// What a result file says of itself: its root attributes.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "io/results/result_columns.hpp"
#include "support/text.hpp"

namespace cryoguide {

inline constexpr long result_format_version = 1;
inline constexpr int max_shards = 1'000'000;

struct Shard {
  long index = 0;
  long count = 1;
  std::string command{};  // for a shell: the run's command, less --shard and -o
  std::string folder{};   // where that ran
};

struct ResultHeader {
  Purpose purpose = Purpose::sweep;
  std::string resolved_case;
  std::vector<VariedParameter> varied{};
  std::string field_choice{};  // at which points and on which grid; empty without fields
  std::optional<Shard> shard{};
  std::string petsc_options{};  // a line for each set under which some rows were solved

  /// Equal for all shards of one run, and for no others.
  std::string study_identity() const {
    return "command: " + purpose_names().at(static_cast<int>(purpose)) +
           "\nfields: " + field_choice + "\n" + resolved_case;
  }
  /// Equal for runs that give the same rows.
  std::string identity() const {
    if (!shard) return "shard: none\n" + study_identity();
    return "shard: " + std::to_string(shard->index) + "/" + std::to_string(shard->count) + "\n" +
           study_identity();
  }
};

/// The lines of both, each once. Shards, or the attempts at a run, may differ in their options.
inline std::string joined_petsc_options(const std::string& ours, const std::string& theirs) {
  std::vector<std::string> lines;
  for (const std::string& line : split(join({ours, theirs}, "\n"), '\n')) {
    if (!line.empty() && std::ranges::find(lines, line) == lines.end()) lines.push_back(line);
  }
  return join(lines, "\n");
}

}  // namespace cryoguide

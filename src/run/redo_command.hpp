// The commands that make missing or damaged shards again.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "io/results/result_header.hpp"

namespace cryoguide {

/// The word as a POSIX shell must be given it.
std::string shell_quoted(const std::string& word);

/// A run's command line without the options that differ between its shards.
std::string command_of_all_shards(const std::vector<std::string>& words,
                                  const std::vector<std::string>& petsc_options);

/// Names for all `count` shards. They continue the numbering in the names of the sound ones;
/// failing that, they are those of `unusable` files, or new ones.
std::vector<std::filesystem::path> shard_names(const std::map<long, std::filesystem::path>& sound,
                                               std::vector<std::filesystem::path> unusable,
                                               long count);

/// `sibling` describes any other shard of the run; `replace` is for a file that is damaged.
std::string redo_command(const Shard& sibling, long index, const std::filesystem::path& file,
                         bool replace);

}  // namespace cryoguide

// Reads Touchstone 1 and 2, as instruments and simulators write them.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "network/sampled_network.hpp"

namespace cryoguide {

/// The N of an ending such as .sNp or .zNp, or else 0.
int ports_of_ending(const std::filesystem::path& file);

/// Whether the name says so, as .s2p, .Z3P and .ts do, or else the first lines.
bool is_touchstone(std::string_view text, const std::filesystem::path& file);

/// The network in decoded text, with Y, Z, H or G turned into S and noise data left out. The ending
/// of `file` gives the ports of version 1; without one, the first frequency's numbers do.
/// Throws InputError with the file and the line.
SampledNetwork parse_touchstone(std::string_view text, const std::filesystem::path& file);

SampledNetwork read_touchstone(const std::filesystem::path& file);

}  // namespace cryoguide

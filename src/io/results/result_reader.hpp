// Reads result files.
#pragma once

#include <filesystem>

#include "io/results/result_header.hpp"

namespace cryoguide {

struct StoredResult {
  ResultHeader header;
  Table results;
};

enum class FieldCheck { skip, verify };

/// Throws InputError for a file that is absent, foreign, damaged or of a later format.
/// Verifying reads all fields, one array at a time, against their checksums.
StoredResult read_result(const std::filesystem::path& path, FieldCheck fields = FieldCheck::skip);

}  // namespace cryoguide

// Tells whether an existing output is the finished result of the run that is being resumed.
#pragma once

#include <optional>

#include "io/results/result_header.hpp"
#include "run/output.hpp"

namespace cryoguide {

/// A text file has no place for its case, so it gets a fingerprint of the run as an extended
/// attribute, where the file system has those.
void stamp_text_output(const std::filesystem::path& file, const Output& output,
                       const ResultHeader& header, bool converged);

/// If the output's file is this run's result: prints what can be printed of it, and returns the
/// run's status. Throws InputError if it is anything else and may not be replaced.
std::optional<ExitStatus> recognise_finished(const Output& output, const ResultHeader& header);

}  // namespace cryoguide

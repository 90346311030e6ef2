// Lays command-line options over the keys of a case file.
#pragma once

#include "io/case/case_entry.hpp"
#include "io/case/case_loader.hpp"

namespace cryoguide {

/// Each option replaces its key, and drops the keys that it contradicts. Throws InputError for
/// options that contradict each other.
void apply_options(const CaseOptions& options, CaseEntry& root);

}  // namespace cryoguide

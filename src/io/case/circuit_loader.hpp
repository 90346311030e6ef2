// Turns the case of a circuit, and command-line options, into its study. Needs no MPI.
#pragma once

#include "io/case/case_entry.hpp"
#include "io/case/case_loader.hpp"
#include "network/circuit_study.hpp"

namespace cryoguide {

/// Whether the root table of a case describes a circuit, and not one cross-section.
bool describes_circuit(const CaseEntry& root);

/// Applies the options to `root`, and reads all but what is varied. There are no frequencies unless
/// they are given. Paths start at `folder`. Throws InputError, also for an option that describes a
/// guide or chooses modes.
CircuitDescription read_circuit(CaseEntry& root, const CaseOptions& options,
                                const std::filesystem::path& folder);

/// The same with the whole sweep. `origin` names the text in messages.
CircuitStudy parse_circuit(std::string_view toml, const CaseOptions& options = {},
                           const std::string& origin = "case",
                           const std::filesystem::path& folder = ".");

CircuitStudy load_circuit(const std::filesystem::path& case_file, const CaseOptions& options);

}  // namespace cryoguide

// Writes a case back as TOML.
#pragma once

#include <string>

#include "model/case_description.hpp"

namespace cryoguide {

/// Text that gives the same study again, to the last bit, with no other file: built-in materials
/// are spelled out and tables are inline. It does not depend on how the case was spelled.
std::string write_case(const CaseDescription& description);

/// The parameters that were given, in the order of `specs`, each as `key = value`.
std::vector<std::string> write_parameters(const ParameterSpecs& specs, const Parameters& given);

}  // namespace cryoguide

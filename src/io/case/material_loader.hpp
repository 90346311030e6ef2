// Turns the options of the `material` command, and perhaps a case file, into a material study.
#pragma once

#include <optional>
#include <string>

#include "model/material_study.hpp"

namespace cryoguide {

/// As the user typed them; each overrides the case file.
struct MaterialOptions {
  std::string names;  // one, or a comma list
  std::optional<std::string> case_file;
  std::optional<std::string> against;  // copper by default, where a material is a superconductor
  std::optional<std::string> frequency;
  std::optional<std::string> temperature;
};

/// Throws InputError with the file and line, or the option, at fault.
MaterialStudy load_material_study(const MaterialOptions& options);

}  // namespace cryoguide

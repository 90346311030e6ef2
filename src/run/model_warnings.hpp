// The ways in which a case stretches its models, which need no solve. Each is added once.
#pragma once

#include <string>
#include <vector>

#include "model/study.hpp"

namespace cryoguide {

struct CircuitDescription;

void add_material_warnings(std::vector<std::string>& warnings, const Series& series);

/// Those of its materials and of the sections' previews, under the conditions of `series`.
void add_circuit_warnings(std::vector<std::string>& warnings, const CircuitDescription& circuit,
                          Series series);

}  // namespace cryoguide

// The properties of materials as a table.
#pragma once

#include <string>
#include <vector>

#include "io/formats/table.hpp"
#include "model/material_study.hpp"

namespace cryoguide {

struct MaterialReport {
  Table table;                        // a row for each material, temperature and frequency
  std::vector<std::string> warnings;  // each once
};

MaterialReport report_materials(const MaterialStudy& study);

}  // namespace cryoguide

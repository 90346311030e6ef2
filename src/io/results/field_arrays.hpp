// Fields and geometry as the arrays that a result file holds.
#pragma once

#include <string>
#include <vector>

#include "io/formats/stored_array.hpp"
#include "model/fields.hpp"
#include "model/study.hpp"
#include "modes/preview.hpp"

namespace cryoguide {

/// The datasets of /fields/K.
std::vector<StoredArray> field_arrays(const Fields& fields);

/// The datasets of /geometry/S.
std::vector<StoredArray> geometry_arrays(const Section& section, const Preview& preview);

}  // namespace cryoguide

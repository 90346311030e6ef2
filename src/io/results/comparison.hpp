// What the `table` command adds to its rows: one wall material set against another.
#pragma once

#include "io/formats/table.hpp"

namespace cryoguide {

/// Names the wall of lower loss in each row, and copies each curve's least loss, which was found
/// with one of its rows, to the others. Needs all rows of the study.
void complete_comparison(Table& results);

/// One row for each point, with a column of attenuation for each wall.
Table walls_side_by_side(const Table& results);

/// One row for each curve that has a least loss.
Table least_loss_summary(const Table& results);

}  // namespace cryoguide

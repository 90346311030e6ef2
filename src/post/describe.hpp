// Turns a solved mode into the quantities that an engineer reads.
#pragma once

#include "post/mode.hpp"

namespace cryoguide {

/// Every column but the errors, the status and the peaks, which post/peaks.hpp adds. A new column
/// of a result is computed here.
ModeResult describe(const Mode& mode);

/// The columns that follow from a root alone.
ModeResult describe_root(const Layout& layout, const Identity& identity, const Response& response,
                         const FoundRoot& root);

/// For a mode that carries power: the columns that follow from the others. An interpolated row
/// gets them anew.
void add_dependent_columns(double frequency, ModeResult& result);

}  // namespace cryoguide

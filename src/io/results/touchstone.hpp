// A length of guide as a two-port in Touchstone 1 format.
#pragma once

#include "io/formats/table_writers.hpp"

namespace cryoguide {

/// Each port is referred to the mode's own impedance, so S11 = 0 and S21 = exp(−γ length). That
/// impedance and γ follow each frequency as comments, in the form that HFSS writes.
/// Throws InputError unless the rows are those of one mode over frequency.
void write_touchstone(const Table& results, double length, const TextSink& sink);

}  // namespace cryoguide

// The columns of a circuit's result, and the list of resonances in them.
#pragma once

#include "io/results/result_columns.hpp"

namespace cryoguide {

/// Such as "s21", for ports that are counted from 0.
std::string s_name(int out, int in, int ports);

/// All but those of the point, the status and the warning.
std::vector<ResultColumn> circuit_columns(int ports);

/// Of a circuit's result; 0 for any other.
int ports_in(const Table& results);

/// Once all rows are known: puts the added ones in their places, and notes each resonance that has
/// none on the nearest row.
void complete_circuit(Table& results);

/// A row for each resonance.
Table resonance_list(const Table& results);

}  // namespace cryoguide

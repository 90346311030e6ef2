// Searches a circuit for resonances, over each span in which all its parts are smooth.
#pragma once

#include "network/circuit_parts.hpp"
#include "network/circuit_solver.hpp"
#include "network/wiring.hpp"

namespace cryoguide {

Resonances find_resonances(const Netlist& netlist, const CircuitParts& parts, Wiring& wiring,
                           Interval range, double temperature);

}  // namespace cryoguide

// A circuit with its sections built, and checked for all that can be seen without solving.
#pragma once

#include "network/circuit.hpp"

namespace cryoguide {

struct Netlist {
  /// Throws InputError with the place of any fault. Without a temperature, give {not_applicable}.
  Netlist(const CircuitDescription& circuit, const std::vector<double>& frequencies,
          const std::vector<double>& temperatures);

  /// A section over the circuit's conditions.
  Series series(int section) const;

  Interval span;       // of the frequencies
  std::size_t points;  // their number
  std::vector<double> temperatures;
  std::vector<Section> sections;         // as the description numbers them
  std::vector<Chain> chains;             // likewise; in each, equal sections are one
  std::vector<CircuitElement> elements;  // a circuit that is one chain has that as its element
  std::vector<std::string> port_nodes;
};

/// Throws InputError.
Section section_of(const CircuitDescription& circuit, std::size_t index);

/// Whether they have the same shapes and voltage path, and the very same materials.
bool are_equal(const Section& a, const Section& b);
bool are_equal(const Chain& a, const Chain& b);

}  // namespace cryoguide

// A circuit as its case describes it: one chain, or a network of elements joined at named nodes.
// Each `place` says where something was written, for messages.
#pragma once

#include <memory>

#include "model/case_description.hpp"
#include "model/chain.hpp"

namespace cryoguide {

struct SampledNetwork;

/// Of a network's ports unless the case gives another, and of the waves within it.
inline constexpr double standard_impedance = 50.0;  // Ω
inline constexpr std::string_view ground_node = "ground";
inline constexpr std::string_view open_node = "open";  // each use is a node of its own

inline constexpr Bounds path_length_bounds{Dimension::length, 0.0, 1e6};
inline constexpr int max_sections = 1000;
inline constexpr int max_elements = 10'000;  // of a network, and the links of a chain
inline constexpr int max_node_terminals = 256;
inline constexpr int max_circuit_ports = 64;
inline constexpr int max_s_values = 4'000'000;  // points × ports²

struct NamedSection {
  std::string name;
  SectionDescription section;  // its materials are the circuit's; see CircuitDescription::section
  std::string place;
};

struct NamedLink {
  std::string name;  // links and elements of one name are varied together
  Link link;         // its section is among the circuit's
};

struct NamedChain {
  std::string name;  // empty for the [[chain]] that is the whole circuit
  std::vector<NamedLink> links;
  std::string place;

  int section_at(std::size_t end) const {
    return (end == 0 ? links.front() : links.back()).link.section;
  }
};

struct CircuitElement {
  enum class Kind { line, resistor, inductor, capacitor, short_circuit, chain, touchstone };

  Kind kind = Kind::line;
  std::string name;
  std::vector<std::string> nodes;  // of its terminals; a line's near ends, and then its far ends
  double value = 0.0;              // a line's length, or R, L or C
  int part = 0;                    // a line's section, or a block's chain
  std::shared_ptr<const SampledNetwork> data{};  // referred to standard_impedance
  std::string place{};
};

/// In the order of their kinds.
inline const std::vector<std::string> element_type_names{
    "line", "resistor", "inductor", "capacitor", "short", "chain", "touchstone"};

struct ElementValue {
  const char* key;
  Bounds bounds;
};

/// What the `value` of such an element is, if it has one.
std::optional<ElementValue> value_of(CircuitElement::Kind kind);

struct CircuitDescription {
  MaterialCatalog materials;
  std::vector<NamedSection> sections;
  std::vector<NamedChain> chains;
  std::vector<CircuitElement> elements;  // none if the circuit is its only chain
  std::vector<std::string> port_nodes;   // of a network
  std::optional<double> reference;       // Ω; without it a chain's ports are its own modes

  ValueList temperatures;  // may be empty
  ValueList frequencies;
  std::string frequency_place;
  bool finds_resonances = true;  // in each range of frequencies
  std::vector<Variation> variations;
  SolverSettings solver;

  bool is_chain() const { return elements.empty(); }
  int ports() const { return is_chain() ? 2 : static_cast<int>(port_nodes.size()); }
  /// Whether resonances are looked for.
  bool is_searched() const;
  /// With the circuit's materials as they now are.
  SectionDescription section(std::size_t index) const;
};

}  // namespace cryoguide

#include "network/circuit.hpp"

#include <algorithm>

namespace cryoguide {

// The circuit's catalog makes each material first, so that all sections have one pointer for it.
SectionDescription CircuitDescription::section(std::size_t index) const {
  SectionDescription described = sections.at(index).section;
  described.materials = materials;
  for (const MaterialRecipe* recipe : used_materials(described)) materials.material(recipe->name);
  described.materials = materials;
  return described;
}

bool CircuitDescription::is_searched() const {
  return finds_resonances &&
         std::ranges::any_of(frequencies, [](const ValueRange& range) { return range.count > 1; });
}

std::optional<ElementValue> value_of(CircuitElement::Kind kind) {
  using enum CircuitElement::Kind;
  if (kind == line) return ElementValue{"length", path_length_bounds};
  if (kind == resistor) return ElementValue{"resistance", {Dimension::resistance, 0.0, 1e15}};
  if (kind == inductor) return ElementValue{"inductance", {Dimension::inductance, 0.0, 1e3}};
  if (kind == capacitor) return ElementValue{"capacitance", {Dimension::capacitance, 0.0, 1e3}};
  return std::nullopt;
}

}  // namespace cryoguide

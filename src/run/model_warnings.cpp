#include "run/model_warnings.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/treatment.hpp"
#include "model/section_materials.hpp"
#include "modes/preview.hpp"
#include "network/netlist.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

// Values a square become those of the bulk, so a film drawn at another thickness has others.
void add_thickness_warnings(std::vector<std::string>& warnings, const Section& section) {
  constexpr double same_thickness = 1e-3;  // allows for coordinates that were rounded
  for (const Region& region : section.regions) {
    const Material& film = *region.material;
    if (!film.is_given_by_sheet() || is_coated(region)) continue;
    const auto fits = [&](double drawn) {
      return drawn == 0.0 || std::abs(drawn / film.thickness() - 1.0) < same_thickness;
    };
    if (fits(region.thickness()) || fits(region.x.length()) || fits(region.y.length())) continue;
    add_once(warnings, {"a region of " + film.name() +
                        " is not drawn at the material's thickness, so it does not have the "
                        "sheet inductance or resistance that was given"});
  }
}

}  // namespace

void add_material_warnings(std::vector<std::string>& warnings, const Series& series) {
  add_thickness_warnings(warnings, series.section);
  const auto [lowest, highest] = std::ranges::minmax(series.frequencies);
  for (const Material* material : materials_in(series.section)) {
    for (const double temperature : series.temperatures) {
      add_once(warnings, material->warnings({lowest, temperature}));
      add_once(warnings, material->warnings({highest, temperature}));
    }
  }
}

void add_circuit_warnings(std::vector<std::string>& warnings, const CircuitDescription& circuit,
                          Series series) {
  for (std::size_t k = 0; k < circuit.sections.size(); ++k) {
    series.section = section_of(circuit, k);
    add_material_warnings(warnings, series);
    add_once(warnings, preview(series, {}, {}).warnings);
  }
}

}  // namespace cryoguide

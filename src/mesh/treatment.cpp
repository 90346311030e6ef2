#include "mesh/treatment.hpp"

#include <algorithm>
#include <cmath>

#include "model/limits.hpp"

namespace cryoguide {
namespace {

// A conductor of this many screening depths gets its surface impedance. That is exact for a flat
// face, but misses loss at an edge, by a share that falls only as the cube root of the thickness.
constexpr double thick_plate = 20.0;
constexpr double thick_with_edges = 200.0;
// An `impedance` region is a film, unless it stands on a wall, is so many of its own screening
// depths thick, and under so many times as wide. Such a ridge or post is a bulk conductor.
constexpr double thickest_film = 3.0;
constexpr double narrowest_film = 4.0;
constexpr double opaque_wall = 7.0;    // screening depths, which pass 1e-6 of the field's energy
constexpr double coated = 1.5;         // a region this much thicker than its material's film
constexpr double least_rough = 1.001;  // a smaller factor on Zs is within any model's own error

double permittivity_at(const Section& section, double x, double y) {
  MaterialPtr found = section.fill;
  for (const Region& region : section.regions) {
    if (region.material->kind() == MaterialKind::dielectric && region.covers({x, y}))
      found = region.material;
  }
  return found->permittivity()[0].real();
}

// A film made a sheet stays on its substrate; between like media it goes to its middle.
void flatten(Region& region, const Section& section) {
  const bool upright = region.x.length() < region.y.length();
  Interval& thin = upright ? region.x : region.y;
  const Interval& wide = upright ? region.y : region.x;
  const auto beside = [&](double across) {
    const double along = (wide.from + wide.to) / 2;
    return upright ? permittivity_at(section, across, along)
                   : permittivity_at(section, along, across);
  };
  const double below = beside(thin.from - 1e-3 * thin.length());
  const double above = beside(thin.to + 1e-3 * thin.length());
  const double position =
      below == above ? (thin.from + thin.to) / 2 : (below > above ? thin.from : thin.to);
  thin = {position, position};
}

bool needs_resolving(const Region& region, double thickness, const Section& section,
                     std::span<const Conditions> extremes) {
  const Material& material = *region.material;
  const auto thinner_than = [&](double depths, const auto& conductivity) {
    return std::ranges::any_of(extremes, [&](const Conditions& at) {
      return thickness < depths * screening_depth(conductivity(at), at);
    });
  };
  if (material.kind() == MaterialKind::impedance) {
    if (!region.outline.empty() && std::ranges::count(region.outline, 0.0, &Curve::turn) == 0)
      return false;  // a wire
    const bool on_wall = region.x.from <= 0 || region.y.from <= 0 ||
                         region.x.to >= section.width * (1 - edge_tolerance) ||
                         region.y.to >= section.height * (1 - edge_tolerance);
    return !on_wall ||
           std::max(region.x.length(), region.y.length()) >= narrowest_film * thickness ||
           thinner_than(thickest_film, [&](const Conditions& at) {
             return 1.0 / (material.surface_impedance(at) * thickness);
           });
  }
  if (material.kind() != MaterialKind::conductor) return false;
  // Its surface impedance would be that of the material's own thickness.
  if (thickness > coated * material.thickness()) return !is_coated(region);
  const bool plate = region.outline.empty() &&
                     (region.x.length() == section.width || region.y.length() == section.height);
  return thinner_than(plate || is_rough(material, extremes) ? thick_plate : thick_with_edges,
                      [&](const Conditions& at) { return material.conductivity(at); });
}

}  // namespace

// A film that is given by its values a square, and names nothing to lie on, is only drawn thicker.
bool is_coated(const Region& region) {
  const Material& film = *region.material;
  if (!(region.thickness() > coated * film.thickness())) return false;
  if (region.treatment != Treatment::automatic) return region.treatment == Treatment::surface;
  return !film.is_given_by_sheet() || film.backing()->name() != "vacuum";
}

double screening_depth(Complex conductivity, const Conditions& at) {
  return 1 / std::sqrt(angular_frequency(at.frequency) * mu0 * std::abs(conductivity));
}

double impedance_length(Complex impedance, const Conditions& at) {
  return std::abs(impedance) / (angular_frequency(at.frequency) * mu0);
}

// A thick sheet has half the bulk Zs, whatever the material's own thickness and backing.
double roughness_excess(const Material& material, const Conditions& at) {
  constexpr double bulk_depths = 100.0;
  constexpr double round_off = 1e-12;
  if (material.kind() != MaterialKind::conductor) return 0.0;
  const double depth = screening_depth(material.conductivity(at), at);
  const double excess =
      2 * impedance_length(material.sheet_impedance(at, bulk_depths * depth), at) / depth - 1;
  return excess > round_off ? excess : 0.0;
}

bool is_rough(const Material& material, std::span<const Conditions> extremes) {
  return std::ranges::any_of(extremes, [&](const Conditions& at) {
    return 1 + roughness_excess(material, at) > least_rough;
  });
}

TreatedRegion treat(const Region& region, const Section& section,
                    std::span<const Conditions> extremes) {
  TreatedRegion treated{region, region.thickness()};
  Treatment& treatment = treated.region.treatment;
  if (region.material->kind() == MaterialKind::dielectric) {
    treatment = Treatment::automatic;
  } else if (treated.thickness == 0) {
    treatment = Treatment::sheet;
    treated.thickness = region.material->thickness();
  } else if (treatment == Treatment::sheet) {
    flatten(treated.region, section);
  } else if (treatment == Treatment::automatic) {
    treatment = needs_resolving(region, treated.thickness, section, extremes) ? Treatment::resolved
                                                                              : Treatment::surface;
  }
  return treated;
}

std::vector<MaterialPtr> see_through_layers(const MaterialPtr& wall,
                                            std::span<const Conditions> extremes) {
  std::vector<MaterialPtr> layers{wall};
  while (layers.back()->backing()) layers.push_back(layers.back()->backing());
  if (layers.back()->kind() != MaterialKind::dielectric) return {};
  const bool see_through = std::ranges::any_of(extremes, [&](const Conditions& at) {
    double depths = 0.0;
    for (size_t k = 0; k + 1 < layers.size(); ++k) {
      depths += layers[k]->thickness() / screening_depth(layers[k]->conductivity(at), at);
    }
    return depths < opaque_wall;
  });
  return see_through ? layers : std::vector<MaterialPtr>{};
}

}  // namespace cryoguide

#include "modes/root_bounds.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

// The narrowest stretch between edges, other than through a conductor's thickness.
double narrowest_gap(const Layout& layout) {
  double narrowest = std::numeric_limits<double>::infinity();
  for (const int axis : {0, 1}) {
    for (int s = 0; s < layout.segments(axis); ++s) {
      bool thickness = false;
      for (int across = 0; across < layout.segments(1 - axis); ++across) {
        thickness =
            thickness || (layout.medium(oriented(axis, s, across)).role != Role::dielectric &&
                          layout.length(axis, s) < layout.length(1 - axis, across));
      }
      if (!thickness) narrowest = std::min(narrowest, layout.length(axis, s));
    }
  }
  return narrowest;
}

// Conductors slow a wave beyond the densest dielectric, by the ratio of their internal impedance
// to the inductive one of the narrowest gap or strip.
template <typename Measure>
double slowed_square(const Plan& plan, const Response& response, Measure measure) {
  double permittivity = 1.0;
  double internal = 0.0;
  for (size_t m = 0; m < plan.layout.media().size(); ++m) {
    const Medium& medium = plan.layout.media()[m];
    for (const Complex value : field_permittivity(medium))
      permittivity = std::max(permittivity, value.real());
    if (medium.role != Role::resolved) continue;
    const Region& region = plan.series.section.regions[m - 1];
    const double thickness = std::min(region.x.length(), region.y.length());
    internal =
        std::max(internal, 2 * measure(medium.material->sheet_impedance(response.at, thickness)));
  }
  for (const Complex impedance : response.impedance)
    internal = std::max(internal, measure(impedance));
  const double x = internal / eta0;
  return permittivity *
             (1 + 4 * permittivity * x * x + 4 * x / (response.k0 * narrowest_gap(plan.layout))) +
         0.05 * std::min(permittivity, box_square(plan, response));
}

}  // namespace

double box_square(const Plan& plan, const Response& response) {
  return std::pow(pi / (response.k0 * std::max(plan.layout.size(0), plan.layout.size(1))), 2);
}

double slowest_square(const Plan& plan, const Response& response) {
  return slowed_square(plan, response, [](Complex z) { return z.imag(); });
}

double largest_line_square(const Plan& plan, const Response& response) {
  return slowed_square(plan, response, [](Complex z) { return std::abs(z); });
}

}  // namespace cryoguide

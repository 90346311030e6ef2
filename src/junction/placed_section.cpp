#include "junction/placed_section.hpp"

#include <fmt/format.h>

#include "mesh/treatment.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

[[noreturn]] void refuse_section(const std::string& name, const char* cause) {
  throw InputError(fmt::format("sections.{}: {}", name, cause));
}

Outline moved(Outline outline, Complex step) {
  for (Curve& curve : outline) curve = {curve.from + step, curve.to + step, curve.turn};
  return outline;
}

}  // namespace

void check_joinable(const Section& section, const std::string& name) {
  for (const MaterialPtr& wall : section.walls) {
    if (wall->kind() == MaterialKind::open)
      refuse_section(name, "a chain cannot have open walls; give the section a closed box");
    if (wall->kind() == MaterialKind::meissner)
      refuse_section(name, "a chain cannot have Meissner walls; give the wall a superconductor");
  }
  if (std::ranges::any_of(section.regions, &Region::ground)) {
    refuse_section(
        name, "a chain cannot have a conductor that bridges tie to ground; let it reach a wall");
  }
}

PlacedSection::PlacedSection(const Section& section, const std::string& name, Complex corner,
                             std::span<const Conditions> extremes)
    : section(section),
      corner(corner),
      geometry(section, extremes, {true, true}),
      wall(moved(section.wall_outline(), corner)) {
  if (layout().media().size() > 1 + section.regions.size()) {
    refuse_section(name,
                   "in a chain, a line cannot have a wall that its field passes through; draw the "
                   "film as a region");
  }
  for (const Region& given : section.regions) {
    Region region = treat(given, section, extremes).region;
    region.x = {region.x.from + corner.real(), region.x.to + corner.real()};
    region.y = {region.y.from + corner.imag(), region.y.to + corner.imag()};
    region.outline = moved(region.outline, corner);
    regions.push_back(std::move(region));
  }
}

int PlacedSection::medium_at(Complex point) const {
  if (!encloses(wall, point)) return outside;
  const auto last = std::find_if(regions.rbegin(), regions.rend(),
                                 [point](const Region& region) { return region.covers(point); });
  return static_cast<int>(regions.rend() - last);
}

std::vector<int> PlacedSection::surfaces_near(Complex point, double reach) const {
  const Face* nearest = nullptr;
  for (const Face& face : layout().faces()) {
    const double distance = layout().curve(face).distance(point - corner);
    if (distance > reach) continue;
    reach = distance;
    nearest = &face;
  }
  if (nearest == nullptr) return {};
  return layout().surfaces_on(Layout::place_of(*nearest));
}

Side PlacedSection::wall_before(Complex point) const {
  const Complex from_corner = point - corner;
  const std::array beyond{-from_corner.real(), from_corner.real() - section.width,
                          -from_corner.imag(), from_corner.imag() - section.height};
  return static_cast<Side>(std::ranges::max_element(beyond) - beyond.begin());
}

}  // namespace cryoguide

#include "mesh/shaped_section.hpp"

#include <fmt/format.h>

#include <map>

#include "shapes/tiling.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "support/units.hpp"

namespace cryoguide {
namespace {

double distance_to(const Outline& outline, Complex point) {
  double least = unbounded;
  for (const Curve& curve : outline) least = std::min(least, curve.distance(point));
  return least;
}

// The solved part of the box.
Outline solved_outline(const Layout& layout, std::array<Interval, 2> bounds) {
  for (const int axis : {0, 1}) {
    if (layout.halved()[axis]) bounds[axis].to = layout.size(axis) / 2;
  }
  if (!layout.is_round()) return rectangle_outline(bounds[0], bounds[1]);
  const Complex centre(layout.size(0) / 2, layout.size(1) / 2);
  Outline outline = disc_outline(centre, centre.real());
  std::erase_if(outline, [&](const Curve& quarter) {
    return quarter.at(0.5).real() > bounds[0].to || quarter.at(0.5).imag() > bounds[1].to;
  });
  if (outline.size() == 1)
    outline.insert(outline.end(), {{outline[0].to, centre}, {centre, outline[0].from}});
  if (outline.size() == 2) outline.push_back({outline[1].to, outline[0].from});
  return outline;
}

// Carries the tiles on an open wall outward, through the buffer and the absorbing layer.
void extrude(const Layout& layout, Side side, std::vector<Tile>& tiles, int& point_count) {
  const int axis = side / 2;
  const Complex outward =
      (side % 2 == 0 ? -1.0 : 1.0) * (axis == 0 ? Complex(1.0) : imaginary_unit);
  const double wall = side % 2 * layout.size(axis);
  const std::array distances{0.0, layout.surroundings().buffer, layout.surroundings().reach};
  std::map<std::array<int, 2>, int> copies;  // by point and layer
  const auto copy = [&](int point, int layer) {
    if (layer == 0) return point;
    const auto [known, is_new] = copies.try_emplace({point, layer}, point_count);
    point_count += is_new ? 1 : 0;
    return known->second;
  };
  for (size_t t = 0, count = tiles.size(); t < count; ++t) {
    const Tile inner = tiles[t];
    for (size_t k = 0; k < inner.sides.size(); ++k) {
      const auto [from, to, turn] = inner.sides[k];
      if (turn != 0 ||
          std::abs(coordinate(from, axis) - wall) + std::abs(coordinate(to, axis) - wall) >
              2 * point_tolerance * std::max(layout.size(0), layout.size(1)))
        continue;
      const int first = inner.corners[k];
      const int second = inner.corners[(k + 1) % inner.corners.size()];
      for (const int layer : {0, 1}) {
        const Complex near = distances[layer] * outward;
        const Complex far = distances[layer + 1] * outward;
        tiles.push_back({{copy(second, layer), copy(first, layer), copy(first, layer + 1),
                          copy(second, layer + 1)},
                         {{to + near, from + near},
                          {from + near, from + far},
                          {from + far, to + far},
                          {to + far, to + near}},
                         inner.filling});
      }
    }
  }
}

[[noreturn]] void refuse_shapes(const Layout& layout, const std::vector<Region>& regions,
                                const Unmeshable& fault) {
  std::tuple<double, int, Reflection> nearest{unbounded, 0, {}};  // among equals, the latest shape
  for (int r = 0; r < std::ssize(regions); ++r) {
    for (const Reflection image : layout.images()) {
      const double distance =
          distance_to(regions[r].boundary(), layout.reflected(fault.near, image));
      const double touching =
          1e3 * point_tolerance * layout.size(0) * (regions[r].outline.empty() ? 2 : 1);
      nearest = std::min(nearest, {std::max(distance, touching), -r, image});
    }
  }
  const Complex point = layout.reflected(fault.near, std::get<2>(nearest));
  throw InputError(fmt::format(
      "regions: {} {}, near [{}, {}]; move it clear of what is there, or let the two overlap",
      in_quotes(regions.at(-std::get<1>(nearest)).name), fault.what(),
      format_quantity(point.real(), Dimension::length),
      format_quantity(point.imag(), Dimension::length)));
}

}  // namespace

bool has_mirror_regions(const Layout& layout, const std::vector<Region>& regions, int axis) {
  const double tolerance = point_tolerance * std::max(layout.size(0), layout.size(1));
  const auto lies_on = [tolerance](const Outline& one, const Outline& other) {
    return std::ranges::all_of(one, [&](const Curve& curve) {
      return std::max(distance_to(other, curve.from), distance_to(other, curve.at(0.5))) <=
             tolerance;
    });
  };
  for (size_t r = 0; r < regions.size(); ++r) {
    Outline image = regions[r].boundary();
    for (Curve& curve : image) curve = layout.reflected(curve, oriented(axis, true, false));
    bool found = false;
    for (size_t other = 0; other < regions.size() && !found; ++other) {
      found = layout.media()[1 + other].alike == layout.media()[1 + r].alike &&
              layout.surfaces()[surface_of_region(other)].alike ==
                  layout.surfaces()[surface_of_region(r)].alike &&
              lies_on(image, regions[other].boundary()) &&
              lies_on(regions[other].boundary(), image);
    }
    if (!found) return false;
  }
  return layout.surroundings().open[2 * axis] == layout.surroundings().open[2 * axis + 1] &&
         layout.surfaces()[2 * axis].alike == layout.surfaces()[2 * axis + 1].alike;
}

TiledSection tile_section(const Layout& layout, const std::vector<Region>& regions,
                          std::array<Interval, 2> bounds) {
  const Outline part = solved_outline(layout, bounds);
  std::vector<Curve> curves = part;
  std::vector<Curve> sheets;
  std::vector<Outline> outlines;
  for (const Region& region : regions) {
    const bool is_sheet = region.thickness() == 0;
    outlines.push_back(is_sheet ? Outline{} : region.boundary());
    std::ranges::copy(outlines.back(), std::back_inserter(curves));
    if (is_sheet) sheets.push_back({{region.x.from, region.y.from}, {region.x.to, region.y.to}});
  }
  TiledSection tiled;
  const auto filling_at = [&](Complex point) {
    if (!encloses(part, point)) return nothing;
    std::vector<int> media;
    for (const Reflection image : layout.images()) {
      const auto last =
          std::find_if(outlines.rbegin(), outlines.rend(), [&](const Outline& outline) {
            return encloses(outline, layout.reflected(point, image));
          });
      media.push_back(static_cast<int>(outlines.rend() - last));
    }
    for (int r = 0; r < std::ssize(regions); ++r) {
      if (regions[r].traced && encloses(outlines[r], point)) media.push_back(r);
    }
    if (std::ranges::count(tiled.fillings, media) == 0) tiled.fillings.push_back(media);
    return static_cast<int>(std::ranges::find(tiled.fillings, media) - tiled.fillings.begin());
  };
  try {
    Drawing drawing(curves, sheets, std::max(layout.size(0), layout.size(1)), filling_at);
    tiled.tiles = tile(drawing, [&](int filling) {
      return layout.media()[tiled.fillings[filling][0]].role != Role::solid;
    });
    int point_count = static_cast<int>(drawing.points.size());
    for (const Side side : {left, right, bottom, top}) {
      if (layout.surroundings().open[side]) extrude(layout, side, tiled.tiles, point_count);
    }
  } catch (const Unmeshable& fault) {
    refuse_shapes(layout, regions, fault);
  }
  return tiled;
}

}  // namespace cryoguide

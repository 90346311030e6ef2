#include "junction/common_mesh.hpp"

#include "materials/catalog.hpp"
#include "mesh/waves.hpp"
#include "model/limits.hpp"
#include "space/mesh_lines.hpp"

namespace cryoguide {
namespace {

// Of one layer of blocks to the next: near the best ratio, and exact in binary, so that the cuts of
// neighbouring patches meet.
constexpr double common_layer_ratio = 0.1875;
// The error at an edge falls at least as the size of its block, and by about 7 with each degree.
constexpr double shrinking_a_level = 0.1;
constexpr double gain_a_degree = 7.0;
constexpr int lowest_degree = 2;
constexpr double first_skin_block = 4.0;      // in screening depths; each level halves it
constexpr double longest_common_phase = 8.0;  // rad across a block

struct Grading {
  int level;
  double wavenumber;  // rad for each unit of the coordinate
  double wave_tolerance;

  // The size of the block at an outline.
  double smallest(double feature, double depth) const {
    return std::min(feature * std::pow(shrinking_a_level, level + 1),
                    first_skin_block * depth * std::pow(0.5, level));
  }

  void add(Interval extent, double smallest, std::vector<Span>& spans) const {
    const double phase = wavenumber * extent.length();
    const double count = std::ceil(phase / longest_common_phase);
    const double gained = std::log(extent.length() / smallest) / std::log(gain_a_degree);
    int degree = lowest_degree + static_cast<int>(std::clamp(std::round(gained), 0.0, 1.0 * level));
    while (wave_error(phase / count, degree) > wave_tolerance * std::pow(shrinking_a_level, level))
      ++degree;
    for (int k = 0; k < count; ++k) {
      spans.push_back({{std::lerp(extent.from, extent.to, k / count),
                        std::lerp(extent.from, extent.to, (k + 1) / count)},
                       degree});
    }
  }

  // Layers from `far` toward an outline at `near`.
  void add_layers(double near, double far, double smallest, std::vector<Span>& spans) const {
    while (far != near) {
      const bool last = std::abs(far - near) * std::sqrt(common_layer_ratio) <= smallest;
      const double cut = last ? near : near + common_layer_ratio * (far - near);
      add({std::min(cut, far), std::max(cut, far)}, smallest, spans);
      far = cut;
    }
  }
};

// The size of the blocks along a line of the overlay, for the sections that have an edge on it.
double smallest_at(const ChainLayout& chain, int axis, double line, const Grading& grading) {
  double smallest = unbounded;
  const auto on_line = [&](double position) {
    return std::abs(position - line) <= 4 * edge_tolerance * chain.size[axis];
  };
  for (const PlacedSection& placed : chain.sections) {
    const double start = coordinate(placed.corner, axis);
    double feature = std::min(placed.section.width, placed.section.height);
    double depth = unbounded;
    bool has_edge = on_line(start) || on_line(start + placed.layout().size(axis));
    for (int medium = 1; const Region& region : placed.regions) {
      const Interval span = axis == 0 ? region.x : region.y;
      if (on_line(span.from) || on_line(span.to)) {
        has_edge = true;
        depth = std::min(depth, placed.layout().media()[medium].depth);
      }
      ++medium;
    }
    for (const Corner& corner : placed.geometry.corners) {
      for (const Reflection image : placed.layout().images()) {
        if (on_line(start +
                    coordinate(placed.layout().reflected(point_of(corner.at), image), axis)))
          feature = std::min(feature, corner.scale);
      }
    }
    if (has_edge) smallest = std::min(smallest, grading.smallest(feature, depth));
  }
  return smallest;
}

std::vector<Span> spans_along(const ChainLayout& chain, const Layout& overlay, int axis,
                              const Grading& grading) {
  const std::vector<double>& edges = overlay.edges(axis);
  std::vector<Span> spans;
  double below = unbounded;  // the box itself is no outline
  for (int edge = 1; edge <= overlay.last_solved_edge(axis); ++edge) {
    const double above =
        edge == overlay.segments(axis) ? unbounded : smallest_at(chain, axis, edges[edge], grading);
    const Interval segment{edges[edge - 1], edges[edge]};
    const double smallest = std::min(below, above);
    if (std::isinf(smallest)) {
      grading.add(segment, grading.smallest(segment.length(), unbounded), spans);
    } else if (segment.length() <= 2 * smallest) {
      grading.add(segment, smallest, spans);
    } else {
      const double share = std::isinf(below) ? 0.0 : (std::isinf(above) ? 1.0 : 0.5);
      const double between = std::lerp(segment.from, segment.to, share);
      grading.add_layers(segment.from, between, below, spans);
      grading.add_layers(segment.to, between, above, spans);
    }
    below = above;
  }
  std::ranges::sort(spans, {}, [](const Span& span) { return span.extent.from; });
  return spans;
}

// All patches are cut alike, toward their origin, where the outlines are.
std::vector<Span> spans_of_a_patch(const ChainLayout& chain, const Layout& overlay,
                                   Grading grading) {
  double longest = 0.0;
  double depth = unbounded;  // as a share of its patch
  for (const Atlas::Page& page : overlay.atlas()->pages) {
    const double length = std::ranges::max(page.lengths);
    longest = std::max(longest, length);
    for (const PlacedSection& placed : chain.sections) {
      const int medium = placed.medium_at(page.patch.at({0.5, 0.5}));
      if (placed.has_field(medium))
        depth = std::min(depth, placed.layout().media()[medium].depth / length);
    }
  }
  grading.wavenumber = std::min(grading.wavenumber * longest, longest_common_phase);
  std::vector<Span> spans;
  grading.add_layers(0.0, 1.0, grading.smallest(1 / common_layer_ratio, depth), spans);
  return spans;
}

}  // namespace

std::shared_ptr<const Geometry> overlay_of(const ChainLayout& chain,
                                           std::array<bool, 2> may_halve) {
  const MaterialPtr& metal = ideal_wall(MaterialKind::pec);
  const MaterialPtr vacuum = MaterialCatalog().material("vacuum");
  Section overlay{chain.size[0], chain.size[1], vacuum, {metal, metal, metal, metal}, {}, {}};
  for (const PlacedSection& placed : chain.sections) {
    const auto [x, y] = bounds_of(placed.wall);
    overlay.regions.push_back({.material = vacuum,
                               .x = x,
                               .y = y,
                               .name = "the wall",
                               .outline = placed.section.round ? placed.wall : Outline{},
                               .traced = true});
    for (const Region& region : placed.regions) {
      overlay.regions.push_back({.material = region.thickness() == 0 ? metal : vacuum,
                                 .x = region.x,
                                 .y = region.y,
                                 .name = region.name,
                                 .outline = region.outline,
                                 .traced = true});
    }
    for (const int axis : {0, 1}) {
      const double off_centre =
          coordinate(placed.corner, axis) + (placed.layout().size(axis) - chain.size[axis]) / 2;
      may_halve[axis] = may_halve[axis] && placed.layout().halved()[axis] &&
                        std::abs(off_centre) <= edge_tolerance * chain.size[axis];
    }
  }
  return std::make_shared<Geometry>(overlay, chain.extremes, may_halve);
}

double greatest_wavenumber(const ChainLayout& chain) {
  double permittivity = 1.0;
  for (const PlacedSection& placed : chain.sections) {
    for (const Medium& medium : placed.layout().media()) {
      for (const Complex value : field_permittivity(medium))
        permittivity = std::max(permittivity, value.real());
    }
  }
  return vacuum_wavenumber(chain.extremes.back().frequency) * std::sqrt(permittivity);
}

Mesh common_mesh(const ChainLayout& chain, const Layout& overlay, int level,
                 double wave_tolerance) {
  const Grading grading{level, greatest_wavenumber(chain), wave_tolerance};
  Mesh mesh;
  const auto add_blocks = [&](const std::vector<Span>& along_x, const std::vector<Span>& along_y,
                              double start) {
    for (const Span& y : along_y) {
      for (const Span& x : along_x) {
        mesh.blocks.push_back({{Interval{start + x.extent.from, start + x.extent.to}, y.extent},
                               {x.degree, y.degree}});
      }
    }
  };
  if (overlay.atlas() == nullptr) {
    add_blocks(spans_along(chain, overlay, 0, grading), spans_along(chain, overlay, 1, grading),
               0.0);
    return mesh;
  }
  const std::vector<Span> spans = spans_of_a_patch(chain, overlay, grading);
  for (int first = 0; first < overlay.segments(0); first += 2) add_blocks(spans, spans, first);
  return mesh;
}

}  // namespace cryoguide

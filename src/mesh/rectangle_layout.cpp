// Cuts a section of rectangles along every edge.
#include <algorithm>
#include <cmath>

#include "mesh/layout.hpp"
#include "model/limits.hpp"

namespace cryoguide {
namespace {

const Interval& extent(const Region& region, int axis) { return axis == 0 ? region.x : region.y; }

bool inside(const Interval& interval, double position) {
  return interval.from < position && position < interval.to;
}

double middle(const std::vector<double>& edges, int segment) {
  return (edges[segment] + edges[segment + 1]) / 2;
}

void insert_edge(std::vector<double>& edges, double position, double size) {
  const double margin = edge_tolerance * size;
  const auto above = std::ranges::lower_bound(edges, position - margin);
  if (above != edges.end() && *above > position + margin) edges.insert(above, position);
}

}  // namespace

// A region that touches an open wall goes on beyond it, but a sheet that lies on the wall stays.
void Layout::lay_out_rectangles(std::vector<Region> regions, std::array<bool, 2> may_halve) {
  for (const Side side : {left, right, bottom, top}) {
    if (!surroundings_.open[side]) continue;
    std::vector<double>& edges = edges_[side / 2];
    const auto beyond = [&](double distance) {
      return side % 2 == 0 ? -distance : size(side / 2) + distance;
    };
    for (const double distance : {surroundings_.buffer, surroundings_.reach})
      edges.insert(side % 2 == 0 ? edges.begin() : edges.end(), beyond(distance));
    for (Region& region : regions) {
      Interval& span = side / 2 == 0 ? region.x : region.y;
      double& end = side % 2 == 0 ? span.from : span.to;
      if (end == beyond(0.0) && span.length() > 0) end = beyond(surroundings_.reach);
    }
  }
  for (const Region& region : regions) {
    for (const int axis : {0, 1}) {
      insert_edge(edges_[axis], extent(region, axis).from, size(axis));
      insert_edge(edges_[axis], extent(region, axis).to, size(axis));
    }
  }
  cut(regions);
  halve({may_halve[0] && mirrors(0), may_halve[1] && mirrors(1)});
  for (const int axis : {0, 1}) {
    if (halved_[axis]) insert_edge(edges_[axis], size(axis) / 2, size(axis));
  }
  cut(regions);
}

void Layout::cut(const std::vector<Region>& regions) {
  cells_.assign(static_cast<size_t>(segments(0)) * segments(1), 0);
  for (int r = 0; r < std::ssize(regions); ++r) {
    for (int j = 0; j < segments(1); ++j) {
      if (!inside(regions[r].y, middle(edges_[1], j))) continue;
      for (int i = 0; i < segments(0); ++i) {
        if (inside(regions[r].x, middle(edges_[0], i))) cells_[j * segments(0) + i] = 1 + r;
      }
    }
  }
  faces_.clear();
  add_faces(regions, 0);
  add_faces(regions, 1);
}

void Layout::add_faces(const std::vector<Region>& regions, int normal) {
  const int tangent = 1 - normal;
  for (int edge = 0; edge <= segments(normal); ++edge) {
    std::vector<int> sheets;
    for (int r = 0; r < std::ssize(regions); ++r) {
      const Interval& across = extent(regions[r], normal);
      if (surfaces_[surface_of_region(r)].sheet && across.length() == 0 &&
          std::abs(across.from - edges_[normal][edge]) <= edge_tolerance * size(normal)) {
        sheets.push_back(r);
      }
    }
    for (int segment = 0; segment < segments(tangent); ++segment) {
      const std::array<Cell, 2> beside{oriented(normal, edge - 1, segment),
                                       oriented(normal, edge, segment)};
      if (!has_field(beside[0]) && !has_field(beside[1])) continue;
      for (const int side : {0, 1}) {
        const bool wall = edge == side * segments(normal);
        if (has_field(beside[side])) continue;
        faces_.push_back(
            {normal, edge, segment,
             wall ? 2 * normal + side : surface_of_medium(medium_index(beside[side]))});
      }
      const auto last = std::find_if(sheets.rbegin(), sheets.rend(), [&](int r) {
        return inside(extent(regions[r], tangent), middle(edges_[tangent], segment));
      });
      if (last != sheets.rend() &&
          !is_covered(regions, *last, point(oriented(normal, 2 * edge, 2 * segment + 1)),
                      edge_tolerance * std::max(size(0), size(1))))
        faces_.push_back({normal, edge, segment, surface_of_region(*last)});
    }
  }
}

bool Layout::mirrors(int axis) const {
  const int count = segments(axis);
  for (int edge = 0; edge <= count; ++edge) {
    const double mismatch = edges_[axis][edge] + edges_[axis][count - edge] - size(axis);
    if (std::abs(mismatch) > edge_tolerance * std::max(size(axis), std::abs(edges_[axis][edge])))
      return false;
  }
  for (int along = 0; along < count; ++along) {
    for (int across = 0; across < segments(1 - axis); ++across) {
      if (medium(oriented(axis, along, across)).alike !=
          medium(oriented(axis, count - 1 - along, across)).alike) {
        return false;
      }
    }
  }
  return std::ranges::all_of(faces_, [&](const Face& face) {
    const std::vector<int> image =
        face.normal == axis ? surfaces_on(face.normal, count - face.edge, face.segment)
                            : surfaces_on(face.normal, face.edge, count - 1 - face.segment);
    return std::ranges::any_of(image, [&](int surface) {
      return surfaces_[surface].alike == surfaces_[face.surface].alike;
    });
  });
}

}  // namespace cryoguide

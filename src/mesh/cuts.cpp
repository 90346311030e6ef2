#include "mesh/cuts.hpp"

#include <algorithm>

#include "model/limits.hpp"

namespace cryoguide {
namespace {

bool is_resolved_face(const Layout& layout, int axis, int edge) {
  for (int across = 0; across < layout.segments(1 - axis); ++across) {
    const Medium& below = layout.medium(oriented(axis, edge - 1, across));
    const Medium& above = layout.medium(oriented(axis, edge, across));
    if (below.alike != above.alike && std::min(below.depth, above.depth) < unbounded) return true;
  }
  return false;
}

// How far from a singular coordinate to cut an interval that starts `near` it. Nothing if the
// interval is short enough already.
std::optional<double> graded_distance(double near, double length) {
  if (length <= longest_over_distance * near) return std::nullopt;
  const double far = near + length;
  return std::max(layer_ratio * far, std::sqrt(near * far));
}

}  // namespace

Cuts::Cuts(const Geometry& geometry) : layout_(geometry.layout) {
  for (const int axis : {0, 1}) {
    singular_[axis] = {-unbounded, unbounded};
    for (const Corner& corner : geometry.corners) singular_[axis].push_back(corner.at[axis]);
    for (int edge = 1; edge < layout_.segments(axis); ++edge) {
      if (is_resolved_face(layout_, axis, edge))
        singular_[axis].push_back(layout_.edges(axis)[edge]);
    }
    std::ranges::sort(singular_[axis]);
  }
}

double Cuts::position(int axis, Interval interval) const {
  const auto [from, to] = interval;
  const double middle = (from + to) / 2;
  const auto first = std::ranges::upper_bound(layout_.edges(axis), from);
  const auto end = std::ranges::lower_bound(layout_.edges(axis), to);
  if (first < end) {
    return *std::ranges::min_element(first, end, {},
                                     [middle](double edge) { return std::abs(edge - middle); });
  }
  const double below = *std::prev(std::ranges::upper_bound(singular_[axis], from));
  const double above = *std::ranges::lower_bound(singular_[axis], to);
  const std::optional<double> from_below = graded_distance(from - below, to - from);
  const std::optional<double> from_above = graded_distance(above - to, to - from);
  if (from_below.has_value() == from_above.has_value()) return middle;
  return from_below ? below + *from_below : above - *from_above;
}

std::array<Block, 2> Cuts::halves(const Block& block, int axis) const {
  std::array<Block, 2> parts{block, block};
  parts[0].extent[axis].to = parts[1].extent[axis].from = position(axis, block.extent[axis]);
  return parts;
}

bool Cuts::can_cut(const Block& block, int axis) const {
  return layer_ratio * block.length(axis) > 4 * edge_tolerance * layout_.size(axis);
}

}  // namespace cryoguide

#include "space/mesh_lines.hpp"

#include <algorithm>

#include "space/rule.hpp"

namespace cryoguide {

std::vector<Span> spans_along(const Mesh& mesh, int axis) {
  std::vector<double> ends;
  for (const Block& block : mesh.blocks)
    ends.insert(ends.end(), {block.extent[axis].from, block.extent[axis].to});
  std::ranges::sort(ends);
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  std::vector<Span> spans;
  for (size_t k = 0; k + 1 < ends.size(); ++k) spans.push_back({{ends[k], ends[k + 1]}, 1});
  for (const Block& block : mesh.blocks) {
    for (auto k = std::ranges::lower_bound(ends, block.extent[axis].from) - ends.begin();
         ends[k] < block.extent[axis].to; ++k) {
      spans[k].degree = std::max(spans[k].degree, block.degree[axis]);
    }
  }
  return spans;
}

std::vector<double> nodes_of(const std::vector<Span>& spans) {
  std::vector<double> nodes{spans.front().extent.from};
  for (const auto& [extent, degree] : spans) {
    for (const double t : rule(degree).nodes.tail(degree))
      nodes.push_back(std::lerp(extent.from, extent.to, t));
  }
  return nodes;
}

// A solid conductor may stand between the outermost blocks and a wall or mirror.
std::vector<double> unfolded(const Layout& layout, int axis, std::vector<double> positions) {
  const double last = layout.size(axis) / (layout.halved()[axis] ? 2 : 1);
  const double end = layout.snapped(axis, last);
  std::erase_if(positions, [end](double position) { return position <= 0 || position >= end; });
  positions.insert(positions.begin(), 0.0);
  positions.push_back(end);
  for (auto k = std::ssize(positions) - 2; k >= 0 && layout.halved()[axis]; --k) {
    positions.push_back(layout.snapped(axis, layout.size(axis) - positions[k]));
  }
  return positions;
}

}  // namespace cryoguide

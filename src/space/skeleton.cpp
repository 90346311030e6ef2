#include "space/skeleton.hpp"

#include <algorithm>
#include <stdexcept>

namespace cryoguide {
namespace {

// Blocks get their coordinates from the same cuts, so those that meet have the very same numbers.
void add_vertices(const Mesh& mesh, Skeleton& skeleton) {
  std::vector<std::pair<Position, int>> corners;
  corners.reserve(4 * mesh.blocks.size());
  for (const Block& block : mesh.blocks) {
    for (const Side in_y : {bottom, top}) {
      for (const Side in_x : {left, right}) {
        corners.emplace_back(Position{block.end(in_x), block.end(in_y)}, corners.size());
      }
    }
  }
  std::ranges::sort(corners);
  for (const auto& [at, number] : corners) {
    if (skeleton.vertices.empty() || skeleton.vertices.back().at != at)
      skeleton.vertices.push_back({at});
    skeleton.links[number / 4].vertices[number % 4] =
        static_cast<int>(skeleton.vertices.size()) - 1;
  }
}

std::array<int, 2> ends_of(const Skeleton::Links& links, Side side) {
  const auto vertex = [&](int along) {
    const auto [i, j] = oriented<int>(normal_of(side), side % 2, along);
    return links.vertices[i + 2 * j];
  };
  return {vertex(0), vertex(1)};
}

// Along each line, a side comes before those that lie within it.
void add_edges(const Mesh& mesh, int axis, Skeleton& skeleton) {
  std::vector<std::tuple<double, double, double, int, Side>> sides;
  sides.reserve(2 * mesh.blocks.size());
  for (int number = 0; const Block& block : mesh.blocks) {
    for (const Side side : axis == 0 ? std::array{bottom, top} : std::array{left, right}) {
      sides.emplace_back(block.end(side), block.extent[axis].from, -block.extent[axis].to, number,
                         side);
    }
    ++number;
  }
  std::ranges::sort(sides);
  double line = -unbounded;
  double reach = -unbounded;
  for (const auto& [across, from, minus_to, number, side] : sides) {
    const std::array<int, 2> ends = ends_of(skeleton.links[number], side);
    const int degree = mesh.blocks[number].degree[axis];
    if (across != line || from >= reach) {
      skeleton.edges.push_back({axis, ends, degree});
      line = across;
      reach = -minus_to;
    }
    if (-minus_to > reach) throw std::logic_error("the sides of two blocks overlap in part");
    Skeleton::Edge& edge = skeleton.edges.back();
    const int index = static_cast<int>(skeleton.edges.size()) - 1;
    skeleton.links[number].edges[side] = index;
    if (ends == edge.ends) edge.degree = std::max(edge.degree, degree);
    for (const int end : {0, 1}) {
      if (ends[end] != edge.ends[end]) skeleton.vertices[ends[end]].hangs_on = index;
    }
  }
}

}  // namespace

Skeleton::Skeleton(const Mesh& mesh) : links(mesh.blocks.size()) {
  add_vertices(mesh, *this);
  add_edges(mesh, 0, *this);
  add_edges(mesh, 1, *this);
  for (size_t block = 0; block < links.size(); ++block) {
    links[block].degree = mesh.blocks[block].degree;
    for (const int index : links[block].edges) {
      int& degree = links[block].degree[edges[index].axis];
      degree = std::max(degree, edges[index].degree);
    }
  }
}

}  // namespace cryoguide

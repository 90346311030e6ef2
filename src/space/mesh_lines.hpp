// Coordinates along one axis that stand for a mesh's points, for output on a tensor grid.
#pragma once

#include "mesh/mesh.hpp"

namespace cryoguide {

struct Span {
  Interval extent;
  int degree;
};

/// The stretches between the ends of blocks, each with the highest degree of those over it.
std::vector<Span> spans_along(const Mesh& mesh, int axis);

/// The Gauss-Lobatto points of such stretches.
std::vector<double> nodes_of(const std::vector<Span>& spans);

/// From ascending coordinates of the solved part to those of the box: with their mirror images,
/// and without any behind a wall.
std::vector<double> unfolded(const Layout& layout, int axis, std::vector<double> positions);

}  // namespace cryoguide

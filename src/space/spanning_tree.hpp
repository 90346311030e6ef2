// A spanning tree of a skeleton, grown from the ground.
#pragma once

#include "space/space.hpp"

namespace cryoguide {

/// The tree takes conductors first, then bridges, then the shortest edges. That closes the loops
/// of small blocks nearby, so that their curl is no difference of large numbers.
struct SpanningTree {
  explicit SpanningTree(const Space& space);

  std::vector<bool> holds;  // by edge
  /// By vertex: its conductor, or −1. Those that an electric mirror joins are one, numbered last.
  std::vector<int> body;
  std::vector<bool> grounded;  // by body: a tree starts on it
  /// By vertex: the one whose potential it has, above that of its body. It is the vertex itself,
  /// but one for a whole perfect conductor, and −1 where the tree starts or enters a conductor.
  std::vector<int> carrier;
};

}  // namespace cryoguide

// How the blocks of a mesh join: the vertices and edges that they share.
#pragma once

#include "mesh/true_block.hpp"

namespace cryoguide {

inline constexpr std::array<Side, 4> all_sides{left, right, bottom, top};
/// The axis across a side, and the one along it.
constexpr int normal_of(Side side) { return side / 2; }
constexpr int tangent_of(Side side) { return 1 - side / 2; }

struct Skeleton {
  struct Vertex {
    int hangs_on = -1;   // the edge that it lies within, and takes its value from
    double share = 0.0;  // of the way along that
  };
  /// A side that lies within no longer one. The sides across from it may be several shorter ones.
  struct Edge {
    int block;  // one that has all of it,
    Side side;  // as this side
    std::array<int, 2> ends;
    int degree;  // the highest among the blocks that have all of it
  };
  struct Links {
    std::array<int, 4> vertices;  // lower left, lower right, upper left, upper right
    std::array<int, 4> edges;     // by Side
    std::array<int, 2> degree;    // of the block's points: its own, or that of a longer edge
  };

  Skeleton(const Layout& layout, const Mesh& mesh);

  /// Visits each vertex that does not hang, each edge and each block once, in the order of the
  /// blocks. Unknowns numbered so lie near those of their neighbours.
  template <typename OnVertex, typename OnEdge, typename OnBlock>
  void visit(const OnVertex& on_vertex, const OnEdge& on_edge, const OnBlock& on_block) const {
    std::vector<bool> vertex_seen(vertices.size());
    std::vector<bool> edge_seen(edges.size());
    for (int block = 0; block < std::ssize(links); ++block) {
      for (const int vertex : links[block].vertices) {
        if (!vertex_seen[vertex] && vertices[vertex].hangs_on < 0) on_vertex(vertex);
        vertex_seen[vertex] = true;
      }
      for (const int edge : links[block].edges) {
        if (!edge_seen[edge]) on_edge(edge);
        edge_seen[edge] = true;
      }
      on_block(block);
    }
  }

  std::vector<Vertex> vertices;
  std::vector<Edge> edges;
  std::vector<Links> links;  // by block
};

}  // namespace cryoguide

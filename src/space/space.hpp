// The points of a mesh, their weights and differences, and which rank holds the fields at them.
#pragma once

#include <mpi.h>
#include <boost/container/small_vector.hpp>
#include <boost/range/irange.hpp>

#include <map>
#include <memory>

#include "mesh/geometry.hpp"
#include "space/rule.hpp"
#include "space/skeleton.hpp"

namespace cryoguide {

/// The wall that stands in the middle of an axis in place of its upper half.
enum class Mirror : char { none, electric, magnetic };
using SymmetryClass = std::array<Mirror, 2>;

/// One side of a block that lies on a surface.
struct BlockFace {
  int block;
  Side side;
  int surface;
  double share;  // ½ where the surface has field on both sides
};

/// A node on the side of a block.
struct SidePoint {
  int node;
  double weight;            // m
  Eigen::Vector2d tangent;  // toward the growing coordinate
  Eigen::Vector2d normal;   // out of the block
  double thickness;         // m: the node's weight in area over that along the side
};
using SidePoints = boost::container::small_vector<SidePoint, 16>;

/// What the x and y components of E at a node add to its integral along a path.
struct PathWeight {
  int node;
  Eigen::Vector2d weights;  // m
};

/// Every rank knows the whole mesh, and holds values at the nodes of its own blocks alone. Each
/// block has its own nodes, x running fastest, so that a field may jump between blocks.
class Space {
 public:
  Space(MPI_Comm ranks, std::shared_ptr<const Geometry> geometry, Mesh mesh, SymmetryClass mirrors);

  const Layout& layout() const { return geometry->layout; }
  const Medium& medium(int block) const { return layout().media()[mesh.blocks[block].medium]; }
  TrueBlock true_block(int block) const { return {layout(), mesh.blocks[block]}; }
  /// Of a side, along the line that it lies on.
  Interval extent(int block, Side side) const {
    return along_line(layout(), mesh.blocks[block].extent[tangent_of(side)]);
  }
  const Rule& rule_of(int block, int axis) const {
    return rule(skeleton.links[block].degree[axis]);
  }

  auto own_blocks() const { return boost::irange(first_block_, end_block_); }
  bool owns(int block) const { return block >= first_block_ && block < end_block_; }
  int node_count() const { return first_nodes_.back(); }
  int first_node(int block) const { return first_nodes_[block - first_block_]; }
  int node_count(int block) const { return first_node(block + 1) - first_node(block); }
  /// In m², by node.
  const Eigen::VectorXd& weights() const { return weights_; }
  /// An own block's part of a column of nodal values, with x down the rows.
  template <typename Scalar>
  auto of_block(int block, Scalar* column) const {
    using Values = Eigen::MatrixX<std::remove_const_t<Scalar>>;
    const auto [p, q] = skeleton.links[block].degree;
    return Eigen::Map<std::conditional_t<std::is_const_v<Scalar>, const Values, Values>>(
        column + first_node(block), p + 1, q + 1);
  }

  /// ∫ |u|² dA over an own block, summed over these columns of nodal values.
  double integral_of_squares(int block, const Eigen::Ref<const Eigen::MatrixXcd>& columns) const;

  /// ∂(x, y)/∂(the block's unit square), at one of its nodes.
  Eigen::Matrix2d jacobian(int block, int i, int j) const;
  /// Whether that can differ from node to node of a block.
  bool is_mapped() const { return !jacobians_.empty(); }
  /// Where a node truly lies.
  Complex point(int block, int i, int j) const {
    return true_block(block).at({rule_of(block, 0).nodes[i], rule_of(block, 1).nodes[j]});
  }
  SidePoints side_points(int block, Side side) const;
  /// Turns two columns of components along the unit square's axes into those along x and y.
  void to_cartesian(Eigen::Ref<Eigen::MatrixXcd> covariant) const;
  /// Divides a column by the Jacobian's determinant.
  void per_area(Eigen::Ref<Eigen::VectorXcd> density) const;
  /// The two columns ∂x and ∂y of a column, by each block's differences.
  Eigen::MatrixXcd gradient(const Eigen::Ref<const Eigen::VectorXcd>& values) const;
  /// ∂x of one column plus ∂y of another.
  Eigen::VectorXcd divergence(const Eigen::Ref<const Eigen::VectorXcd>& x,
                              const Eigen::Ref<const Eigen::VectorXcd>& y) const;
  /// The value of each column at a position in the unit square of an own block.
  Eigen::VectorXcd interpolate(int block, Position at,
                               const Eigen::Ref<const Eigen::MatrixXcd>& columns) const;

  /// For a straight path through the whole section, over the own blocks. They are made once.
  const std::vector<PathWeight>& weights_along(std::array<Position, 2> ends) const;

  Place place_of_vertex(int vertex) const { return vertex_places_[vertex]; }
  Place place(int block, Side side) const;
  Place place(const Skeleton::Edge& edge) const { return place(edge.block, edge.side); }
  /// The mirror that a side of a block lies on, if any.
  Mirror mirror_at(int block, Side side) const;
  bool on_electric_mirror(Place place) const;
  /// Such a mirror counts as a perfect conductor.
  Conduction conduction(Place place) const;
  /// Of any block; none, one, or a sheet and what it lies on.
  std::vector<BlockFace> faces_on(int block, Side side) const;
  const std::vector<BlockFace>& own_faces() const { return own_faces_; }
  /// The sign that a Component takes in an image of the solved part.
  double parity(Reflection image, int component) const;

  const MPI_Comm ranks;
  const std::shared_ptr<const Geometry> geometry;
  const Mesh mesh;
  const SymmetryClass mirrors;
  const Skeleton skeleton;

 private:
  template <typename Visit>
  void for_own_nodes(const Visit& visit) const;

  void add_jacobians(int block);

  std::vector<Place> vertex_places_;
  std::vector<std::vector<Eigen::Matrix2d>> jacobians_;  // of patches, by block and node
  int first_block_ = 0;
  int end_block_ = 0;
  std::vector<int> first_nodes_{0};
  Eigen::VectorXd weights_;
  std::vector<BlockFace> own_faces_;
  mutable std::map<std::array<Position, 2>, std::vector<PathWeight>> paths_;
};

}  // namespace cryoguide

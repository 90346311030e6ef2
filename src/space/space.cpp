#include "space/space.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "model/fields.hpp"
#include "support/ranks.hpp"

namespace cryoguide {
namespace {

// The node at a cusp takes the Jacobian from this share of the way to the next, which holds the
// field to the one slope that it has along both outlines.
constexpr double off_the_cusp = 0.25;

}  // namespace

template <typename Visit>
void Space::for_own_nodes(const Visit& visit) const {
  for (int node = 0; const int block : own_blocks()) {
    const auto [p, q] = skeleton.links[block].degree;
    for (int j = 0; j <= q; ++j) {
      for (int i = 0; i <= p; ++i) visit(node++, block, i, j);
    }
  }
}

Space::Space(MPI_Comm ranks, std::shared_ptr<const Geometry> geometry, Mesh mesh,
             SymmetryClass mirrors)
    : ranks(ranks),
      geometry(std::move(geometry)),
      mesh(std::move(mesh)),
      mirrors(mirrors),
      skeleton(layout(), this->mesh),
      vertex_places_(skeleton.vertices.size()) {
  for (int block = 0; const Block& shape : this->mesh.blocks) {
    for (int corner = 0; corner < 4; ++corner) {
      vertex_places_[skeleton.links[block].vertices[corner]] = {
          layout().locate(0, shape.end(corner % 2 == 0 ? left : right)),
          layout().locate(1, shape.end(corner < 2 ? bottom : top))};
    }
    if (layout().atlas() != nullptr) add_jacobians(block);
    ++block;
  }
  const double share = this->mesh.points() / size_of(ranks);
  const int rank = rank_in(ranks);
  for (double before = 0.0; const Block& block : this->mesh.blocks) {
    const int owner = static_cast<int>(before / share);
    first_block_ += owner < rank ? 1 : 0;
    end_block_ += owner <= rank ? 1 : 0;
    before += block.degree[0] * block.degree[1];
  }
  for (const int block : own_blocks()) {
    const auto [p, q] = skeleton.links[block].degree;
    first_nodes_.push_back(first_nodes_.back() + (p + 1) * (q + 1));
    for (const Side side : all_sides)
      std::ranges::copy(faces_on(block, side), std::back_inserter(own_faces_));
  }
  weights_.resize(node_count());
  for_own_nodes([this](int node, int block, int i, int j) {
    weights_[node] = rule_of(block, 0).weights[i] * rule_of(block, 1).weights[j] *
                     jacobian(block, i, j).determinant();
  });
}

double Space::integral_of_squares(int block,
                                  const Eigen::Ref<const Eigen::MatrixXcd>& columns) const {
  double sum = 0.0;
  for (int c = 0; c < columns.cols(); ++c) {
    for (int node = first_node(block); node < first_node(block + 1); ++node)
      sum += weights_[node] * std::norm(columns(node, c));
  }
  return sum;
}

void Space::add_jacobians(int block) {
  const Eigen::VectorXd& u = rule_of(block, 0).nodes;
  const Eigen::VectorXd& v = rule_of(block, 1).nodes;
  const TrueBlock shape = true_block(block);
  std::vector<Eigen::Matrix2d>& at_nodes = jacobians_.emplace_back();
  for (int node = 0; node < (shape.is_parallelogram() ? 1 : u.size() * v.size()); ++node) {
    std::array<Complex, 2> slopes = shape.slopes({u[node % u.size()], v[node / u.size()]});
    if (node == 0 && shape.has_cusp())
      slopes = shape.slopes({off_the_cusp * u[1], off_the_cusp * v[1]});
    at_nodes.push_back(Eigen::Matrix2d{{slopes[0].real(), slopes[1].real()},
                                       {slopes[0].imag(), slopes[1].imag()}});
  }
}

Eigen::Matrix2d Space::jacobian(int block, int i, int j) const {
  if (!is_mapped())
    return Eigen::DiagonalMatrix<double, 2>(mesh.blocks[block].length(0),
                                            mesh.blocks[block].length(1));
  const std::vector<Eigen::Matrix2d>& at_nodes = jacobians_[block];
  return at_nodes[at_nodes.size() == 1 ? 0 : i + j * (skeleton.links[block].degree[0] + 1)];
}

SidePoints Space::side_points(int block, Side side) const {
  const std::array<int, 2> degree = skeleton.links[block].degree;
  const int across = normal_of(side);
  const Eigen::VectorXd& weights = rule_of(block, 1 - across).weights;
  const double turn = side == right || side == bottom ? 1.0 : -1.0;
  SidePoints points;
  SidePoint whole{};  // with the weight of the whole side
  for (int k = 0; k < weights.size(); ++k) {
    const auto [i, j] = oriented(across, side % 2 * degree[across], k);
    if (k == 0 || is_mapped()) {
      const Eigen::Matrix2d frame = jacobian(block, i, j);
      const double length = frame.col(1 - across).norm();
      const Eigen::Vector2d tangent = frame.col(1 - across) / length;
      whole = {0,
               length,
               tangent,
               {turn * tangent[1], -turn * tangent[0]},
               frame.determinant() / length * rule_of(block, across).weights[0]};
    }
    points.push_back({first_node(block) + i + j * (degree[0] + 1), weights[k] * whole.weight,
                      whole.tangent, whole.normal, whole.thickness});
  }
  return points;
}

void Space::to_cartesian(Eigen::Ref<Eigen::MatrixXcd> covariant) const {
  if (is_mapped()) {
    return for_own_nodes([&](int node, int block, int i, int j) {
      covariant.row(node) =
          Eigen::RowVector2cd(covariant.row(node)) * jacobian(block, i, j).inverse();
    });
  }
  for (const int block : own_blocks()) {
    for (const int axis : {0, 1}) {
      covariant.col(axis).segment(first_node(block), node_count(block)) *=
          1 / mesh.blocks[block].length(axis);
    }
  }
}

void Space::per_area(Eigen::Ref<Eigen::VectorXcd> density) const {
  for_own_nodes([&](int node, int block, int i, int j) {
    density[node] /= jacobian(block, i, j).determinant();
  });
}

Eigen::MatrixXcd Space::gradient(const Eigen::Ref<const Eigen::VectorXcd>& values) const {
  Eigen::MatrixXcd slopes(node_count(), 2);
  for (const int block : own_blocks()) {
    const auto u = of_block(block, values.data());
    of_block(block, slopes.col(0).data()) = rule_of(block, 0).difference.lazyProduct(u);
    of_block(block, slopes.col(1).data()) = u.lazyProduct(rule_of(block, 1).difference.transpose());
  }
  to_cartesian(slopes);
  return slopes;
}

Eigen::VectorXcd Space::divergence(const Eigen::Ref<const Eigen::VectorXcd>& x,
                                   const Eigen::Ref<const Eigen::VectorXcd>& y) const {
  if (is_mapped()) return gradient(x).col(0) + gradient(y).col(1);
  Eigen::VectorXcd sum(node_count());
  for (const int block : own_blocks()) {
    const Block& shape = mesh.blocks[block];
    of_block(block, sum.data()) =
        rule_of(block, 0).difference.lazyProduct(of_block(block, x.data())) *
            (1 / shape.length(0)) +
        of_block(block, y.data()).lazyProduct(rule_of(block, 1).difference.transpose()) *
            (1 / shape.length(1));
  }
  return sum;
}

Eigen::VectorXcd Space::interpolate(int block, Position at,
                                    const Eigen::Ref<const Eigen::MatrixXcd>& columns) const {
  const Eigen::VectorXd in_x = rule_of(block, 0).interpolation(at[0]);
  const Eigen::VectorXd in_y = rule_of(block, 1).interpolation(at[1]);
  Eigen::VectorXcd values(columns.cols());
  for (int c = 0; c < values.size(); ++c) {
    values[c] = of_block(block, columns.col(c).data()).lazyProduct(in_y).cwiseProduct(in_x).sum();
  }
  return values;
}

Place Space::place(int block, Side side) const {
  const Block& shape = mesh.blocks[block];
  return oriented(normal_of(side), layout().locate(normal_of(side), shape.end(side)),
                  layout().locate(tangent_of(side), shape.extent[tangent_of(side)].from) | 1);
}

Mirror Space::mirror_at(int block, Side side) const {
  for (const int axis : {0, 1}) {
    if (layout().on_mirror(place(block, side), axis)) return mirrors[axis];
  }
  return Mirror::none;
}

bool Space::on_electric_mirror(Place place) const {
  return (mirrors[0] == Mirror::electric && layout().on_mirror(place, 0)) ||
         (mirrors[1] == Mirror::electric && layout().on_mirror(place, 1));
}

Conduction Space::conduction(Place place) const {
  return on_electric_mirror(place) ? Conduction::perfect : geometry->conductors.conduction(place);
}

std::vector<BlockFace> Space::faces_on(int block, Side side) const {
  const Place at = place(block, side);
  if (at[normal_of(side)] % 2 == 1) return {};
  std::vector<BlockFace> faces;
  for (const int surface : layout().surfaces_on(at)) {
    faces.push_back({block, side, surface, layout().lies_within_field(at) ? 0.5 : 1.0});
  }
  return faces;
}

// An electric wall keeps normal E and tangential H; a magnetic wall keeps the others.
double Space::parity(Reflection image, int component) const {
  double sign = 1.0;
  for (const int axis : {0, 1}) {
    const bool kept_by_electric = (component % 3 == axis) == (component < hx);
    if (image[axis] && kept_by_electric != (mirrors[axis] == Mirror::electric)) sign = -sign;
  }
  return sign;
}

}  // namespace cryoguide

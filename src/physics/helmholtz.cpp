// For the unknowns (Ez, η0 Hz), with kc² = k0²(ε − n²) and z = Zs/η0 on each wall:
//
//   T(n) = diag(εK, K) − kc² diag(εM + B/(jk0 z), M + zB/(jk0)) + n [0 C; Cᵀ 0]
//
// M and B are area and wall weights, K the stiffness, and C the discrete ∮ φ ∂t ψ with t = z × ν.
// A Meissner wall adds B/λ to the Hz block instead, and there is no Ez.
#include "physics/mode_operator.hpp"

namespace cryoguide {
namespace {

enum Scalar { electric, magnetic };

// The terms: C, then for each scalar K, M and B on each side.
constexpr int coupling_term = 0;
constexpr int stiffness_term(int scalar) { return 1 + 6 * scalar; }
constexpr int mass_term(int scalar) { return 2 + 6 * scalar; }
constexpr int wall_term(int scalar, int side) { return 3 + 6 * scalar + side; }
constexpr int helmholtz_terms = 13;

// An electric wall removes Ez, and a magnetic wall Hz.
constexpr Mirror removing(int scalar) {
  return scalar == electric ? Mirror::electric : Mirror::magnetic;
}

// The sign of z × ν along a side's own axis.
constexpr double sense_of(Side side) { return side == right || side == bottom ? 1.0 : -1.0; }

// What an edge of the mesh lies on.
struct WallAtEdge {
  std::int8_t real_wall;  // its Side, or −1
  Mirror ideal;           // an electric or a magnetic wall or mirror
};

class Helmholtz final : public ModeOperator {
 public:
  explicit Helmholtz(const Space& space)
      : space_(space), meissner_(space.layout().has_meissner_wall()) {
    for (const Skeleton::Edge& edge : space.skeleton.edges)
      boundaries_.push_back(boundary_of(edge));
    std::array unknowns{ScalarUnknowns(space.skeleton), ScalarUnknowns(space.skeleton)};
    std::vector<Parity> terms(helmholtz_terms, Parity::even);
    terms[coupling_term] = Parity::mixed;
    std::fill(&terms[stiffness_term(electric)], &terms[stiffness_term(magnetic)], Parity::odd);
    Assembler assembler(space, number(unknowns), terms);
    for (int block = 0; block < std::ssize(space.mesh.blocks); ++block) {
      add_block(
          assembler, block,
          {expand(space, unknowns[electric], block), expand(space, unknowns[magnetic], block)});
    }
    assembly_ = std::move(assembler).finish();
  }

  NodalFields fields(const Response& response, const Eigenpair& root) const override {
    const Complex n = root.value;
    const Complex permittivity = response.permittivity(space_.layout(), 0)[0];
    const Complex factor = imaginary_unit / (response.k0 * (permittivity - n * n));  // jk0/kc²
    const Eigen::MatrixXcd axial = tabulated(space_, root.vector, 2);
    const auto [de, dh] = gradients(response, n, axial);
    NodalFields fields(space_.node_count(), 6);
    for (int node = 0; node < fields.rows(); ++node) {
      const Complex e_x = factor * de(node, 0);
      const Complex e_y = factor * de(node, 1);
      const Complex h_x = factor * dh(node, 0);
      const Complex h_y = factor * dh(node, 1);
      fields.row(node) << -n * e_x - h_y, h_x - n * e_y, axial(node, electric),
          permittivity * e_y - n * h_x, -n * h_y - permittivity * e_x, axial(node, magnetic);
    }
    return fields;
  }

  // Harmonic pairs solve T x = 0 at kc² = 0, where the transverse fields are 0/0. This operator
  // is chosen only where every true mode has kc above 0.8 of the lowest ideal one.
  bool is_mode(const Response& response, Complex n) const override {
    const double quarter_wave = pi / 2 / std::max(space_.layout().size(0), space_.layout().size(1));
    return meissner_ || cutoff_square(response, n).real() > 0.5 * quarter_wave * quarter_wave;
  }

 private:
  Coefficients plain_terms(const Response& response) const override {
    const double k0 = response.k0;
    const Complex permittivity = response.permittivity(space_.layout(), 0)[0];
    const auto times_minus_kc2 = [&](Complex factor) {
      return Quadratic{-k0 * k0 * permittivity * factor, 0.0, k0 * k0 * factor};
    };
    Coefficients all(helmholtz_terms);
    all[coupling_term] = {0.0, 1.0, 0.0};
    all[stiffness_term(electric)] = {permittivity, 0.0, 0.0};
    all[stiffness_term(magnetic)] = {1.0, 0.0, 0.0};
    all[mass_term(electric)] = times_minus_kc2(permittivity);
    all[mass_term(magnetic)] = times_minus_kc2(1.0);
    for (const Side side : all_sides) {
      if (wall(side).has_impedance()) {
        const Complex z = response.impedance[side] / eta0;
        all[wall_term(electric, side)] = times_minus_kc2(1.0 / (imaginary_unit * k0 * z));
        all[wall_term(magnetic, side)] = times_minus_kc2(-imaginary_unit * z / k0);
      } else if (wall(side).is(MaterialKind::meissner)) {
        all[wall_term(magnetic, side)][0] = 1 / wall(side).material->penetration_depth(response.at);
      }
    }
    return all;
  }

  const Surface& wall(int side) const { return space_.layout().surfaces()[side]; }
  Complex cutoff_square(const Response& response, Complex n) const {
    return response.k0 * response.k0 * (response.permittivity(space_.layout(), 0)[0] - n * n);
  }

  WallAtEdge boundary_of(const Skeleton::Edge& edge) const {
    const std::vector<BlockFace> faces = space_.faces_on(edge.block, edge.side);
    if (faces.empty()) return {-1, space_.mirror_at(edge.block, edge.side)};
    if (wall(faces[0].surface).is(MaterialKind::pec)) return {-1, Mirror::electric};
    if (wall(faces[0].surface).is(MaterialKind::pmc)) return {-1, Mirror::magnetic};
    return {static_cast<std::int8_t>(faces[0].surface), Mirror::none};
  }

  WallAtEdge boundary(int block, int side) const {
    return boundaries_[space_.skeleton.links[block].edges[side]];
  }

  std::vector<bool> number(std::array<ScalarUnknowns, 2>& unknowns) const {
    const Skeleton& skeleton = space_.skeleton;
    // By Scalar: where an ideal wall removes it.
    std::vector<std::array<bool, 2>> at_vertex(skeleton.vertices.size());
    std::vector<std::array<bool, 2>> on_edge(skeleton.edges.size());
    for (int index = 0; const Skeleton::Edge& edge : skeleton.edges) {
      for (const int scalar : {electric, magnetic}) {
        if (boundaries_[index].ideal == removing(scalar))
          on_edge[index][scalar] = at_vertex[edge.ends[0]][scalar] =
              at_vertex[edge.ends[1]][scalar] = true;
      }
      ++index;
    }
    Numbering numbering;
    const auto take = [&](std::vector<int> ScalarUnknowns::*list, int index,
                          std::array<bool, 2> removed, int count) {
      for (const int scalar : {electric, magnetic}) {
        if (removed[scalar] || (meissner_ && scalar == electric)) continue;
        (unknowns[scalar].*list)[index] = numbering.take(count, scalar == electric);
      }
    };
    skeleton.visit(
        [&](int k) { take(&ScalarUnknowns::vertex, k, at_vertex[k], 1); },
        [&](int k) { take(&ScalarUnknowns::edge, k, on_edge[k], skeleton.edges[k].degree - 1); },
        [&](int k) { take(&ScalarUnknowns::block, k, {}, inner_points(space_.mesh.blocks[k])); });
    return numbering.odd;
  }

  void add_block(Assembler& assembler, int block, const std::array<Expansion, 2>& axial) const {
    if (!assembler.begin(block, {&axial[electric], &axial[magnetic]})) return;
    const std::array slopes{gradient_of(axial[electric]), gradient_of(axial[magnetic])};
    for (const int scalar : {electric, magnetic}) {
      assembler.add_vectors(stiffness_term(scalar), {1.0, 1.0}, slopes[scalar], slopes[scalar]);
      assembler.add_scalars(mass_term(scalar), 1.0, axial[scalar], axial[scalar]);
    }
    for (const Side side : all_sides) {
      const int surface = boundary(block, side).real_wall;
      if (surface < 0) continue;
      for (const int scalar : {electric, magnetic}) {
        assembler.add_on_side(wall_term(scalar, surface), 1.0, side, axial[scalar], axial[scalar]);
      }
      assembler.add_on_side(coupling_term, sense_of(side), side, axial[electric],
                            slopes[magnetic][tangent_of(side)]);
    }
    assembler.keep({&axial[electric], &axial[magnetic]});
  }

  using Gradients = std::array<Eigen::MatrixXcd, 2>;  // by Scalar

  static Complex slope(const Eigen::MatrixXcd& gradient, int node, const Eigen::Vector2d& way) {
    return gradient(node, 0) * way[0] + gradient(node, 1) * way[1];
  }
  static void set_flux(Eigen::MatrixXcd& gradient, const SidePoint& point, Complex flux) {
    gradient.row(point.node) +=
        (flux - slope(gradient, point.node, point.normal)) * point.normal.transpose();
  }

  // A one-sided difference at a block's side is less accurate than the eigenvalue. Summation by
  // parts gives the flux through that side instead, from the equation's residual there.
  Gradients inner_gradients(const Eigen::MatrixXcd& axial, Complex kc2) const {
    Gradients slopes{space_.gradient(axial.col(electric)), space_.gradient(axial.col(magnetic))};
    const auto laplacian = [&](const Eigen::MatrixXcd& gradient) {
      return space_.divergence(gradient.col(0), gradient.col(1));
    };
    const std::array laplacians{laplacian(slopes[electric]), laplacian(slopes[magnetic])};
    for (const int block : space_.own_blocks()) {
      for (const Side side : all_sides) {
        const auto [real_wall, ideal] = boundary(block, side);
        if (real_wall >= 0) continue;
        for (const SidePoint& point : space_.side_points(block, side)) {
          for (const int scalar : {electric, magnetic}) {
            const bool level = ideal != Mirror::none && ideal != removing(scalar);
            const Complex residual =
                laplacians[scalar][point.node] + kc2 * axial(point.node, scalar);
            set_flux(slopes[scalar], point,
                     level ? 0.0
                           : slope(slopes[scalar], point.node, point.normal) -
                                 point.thickness * residual);
          }
        }
      }
    }
    return slopes;
  }

  // On a real wall, its condition gives the flux.
  Gradients gradients(const Response& response, Complex n, const Eigen::MatrixXcd& axial) const {
    const Complex permittivity = response.permittivity(space_.layout(), 0)[0];
    const Complex kc2 = cutoff_square(response, n);
    const Complex over_jk0 = kc2 / (imaginary_unit * response.k0);
    Gradients slopes = inner_gradients(axial, kc2);
    for (const auto& [block, side, surface, share] : space_.own_faces()) {
      if (boundary(block, side).real_wall < 0) continue;
      const Complex z = response.impedance[surface] / eta0;
      const Complex weight =
          meissner_ ? -1 / wall(surface).material->penetration_depth(response.at) : z * over_jk0;
      const Complex of_ez = over_jk0 / (z * permittivity);
      const Complex of_hz = 1.0 / permittivity;
      const SidePoints points = space_.side_points(block, side);
      // In a corner of the box Ez answers to both walls, and tells neither's current.
      const auto in_corner = [&, block = block, side = side](const SidePoint& point) {
        return (&point == &points.front() &&
                boundary(block, 2 * tangent_of(side)).real_wall >= 0) ||
               (&point == &points.back() &&
                boundary(block, 2 * tangent_of(side) + 1).real_wall >= 0);
      };
      for (const SidePoint& point : points) {
        const auto along = [&, sense = sense_of(side)](Scalar scalar) {
          return n * sense * slope(slopes[scalar], point.node, point.tangent);
        };
        set_flux(slopes[magnetic], point, weight * axial(point.node, magnetic) + along(electric));
        if (meissner_ || in_corner(point)) continue;
        set_flux(slopes[electric], point,
                 of_ez * axial(point.node, electric) - of_hz * along(magnetic));
      }
    }
    return slopes;
  }

  const Space& space_;
  bool meissner_;
  std::vector<WallAtEdge> boundaries_;  // by edge
};

std::unique_ptr<ModeOperator> make_helmholtz(const Space& space, const Response& /*typical*/) {
  return std::make_unique<Helmholtz>(space);
}

constexpr OperatorKind helmholtz_kind(const char* name, double scalars) {
  return {.name = name,
          .make = make_helmholtz,
          .unknowns_a_point = scalars,
          .entries_a_row = 5,
          .fill_a_row = 2.5,
          .budget = 2e5};
}

}  // namespace

const OperatorKind helmholtz_operator = helmholtz_kind("Helmholtz", 2);
const OperatorKind meissner_operator = helmholtz_kind("Meissner", 1);

}  // namespace cryoguide

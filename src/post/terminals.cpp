#include "post/terminals.hpp"

#include <Eigen/LU>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <numeric>

#include "post/integrals.hpp"

namespace cryoguide {
namespace {

// jk0 εz, by which Ez gives the curl of η0 H.
Complex displacement_factor(const Mode& mode, int block) {
  return imaginary_unit * mode.response->k0 *
         mode.response->permittivity(mode.space->layout(),
                                     mode.space->mesh.blocks[block].medium)[2];
}

// Ampère's law in its weak form gives the current under each vertex's hat function v, as
// ∫ (Hx ∂y v − Hy ∂x v − jωε Ez v) over the dielectrics. That is as accurate as the eigenvalue,
// even where the current is singular.
class HatCurrents {
 public:
  explicit HatCurrents(const Mode& mode) : space_(*mode.space), hats_(space_.skeleton) {
    for (int vertex = 0; const Skeleton::Vertex& point : space_.skeleton.vertices) {
      const Place place = space_.place_of_vertex(vertex);
      if (point.hangs_on < 0 && space_.geometry->conductors.at(place) >= 0) {
        hats_.vertex[vertex] = static_cast<int>(places.size());
        places.push_back(place);
      }
      ++vertex;
    }
    currents.setZero(std::ssize(places));
    for (const int block : space_.own_blocks()) {
      if (space_.medium(block).role == Role::dielectric) add_block(mode, block);
    }
    sum_over(space_.ranks, currents.data(), currents.size());
    for (int k = 0; k < currents.size(); ++k) {
      if (space_.on_electric_mirror(places[k])) currents[k] = 0.0;  // its image cancels it
    }
  }

  // At a corner of a block, the sum of the hats with these heights.
  double height(int block, int corner, const Eigen::VectorXd& heights) const {
    double sum = 0.0;
    for (const auto& [hat, weight] : hats_at(block, corner)) sum += weight * heights[hat];
    return sum;
  }

  std::vector<Place> places;
  Eigen::VectorXcd currents;  // A

 private:
  Amplitude hats_at(int block, int corner) const {
    return vertex_value(space_.skeleton, hats_, space_.skeleton.links[block].vertices[corner]);
  }

  void add_block(const Mode& mode, int block) {
    const std::array hats{hats_at(block, 0), hats_at(block, 1), hats_at(block, 2),
                          hats_at(block, 3)};
    if (std::ranges::all_of(hats, &Amplitude::empty)) return;
    const Complex j_k0_epsilon = displacement_factor(mode, block);
    const Eigen::VectorXd& s = space_.rule_of(block, 0).nodes;
    const Eigen::VectorXd& t = space_.rule_of(block, 1).nodes;
    Complex of_1, of_s, of_t, of_st;  // the integral, for each of these as v
    Eigen::Matrix2d inverse = space_.jacobian(block, 0, 0).inverse();
    for (int j = 0, node = space_.first_node(block); j < t.size(); ++j) {
      for (int i = 0; i < s.size(); ++i, ++node) {
        if (space_.is_mapped()) inverse = space_.jacobian(block, i, j).inverse();
        const auto field = space_.weights()[node] * mode.fields.row(node);
        const Complex by_s = inverse(0, 1) * field[hx] - inverse(0, 0) * field[hy];
        const Complex by_t = inverse(1, 1) * field[hx] - inverse(1, 0) * field[hy];
        const Complex source = j_k0_epsilon * field[ez];
        of_1 -= source;
        of_s += by_s - s[i] * source;
        of_t += by_t - t[j] * source;
        of_st += t[j] * (by_s - s[i] * source) + s[i] * by_t;
      }
    }
    const std::array sums{of_1 - of_s - of_t + of_st, of_s - of_st, of_t - of_st, of_st};
    for (int corner = 0; corner < 4; ++corner) {
      for (const auto& [hat, weight] : hats[corner]) currents[hat] += weight / eta0 * sums[corner];
    }
  }

  const Space& space_;
  ScalarUnknowns hats_;
};

void add_to_images(const Space& space, Place place, Complex current,
                   std::vector<Complex>& currents) {
  for (const Reflection image : space.layout().images()) {
    currents[space.geometry->conductors.at(space.layout().reflected(place, image))] +=
        space.parity(image, ez) * current;
  }
}

// ∫ s J over the unit interval, where s is the sign of Re J.
Complex rectified_integral(const Rule& points, const Eigen::VectorXcd& current) {
  constexpr int zero_bits = 24;    // the integral errs by the square of a zero's error
  constexpr double barely = 1e-4;  // at an end, so slight a change of sign adds its square
  const auto value = [&](double t) { return points.interpolation(t).dot(current); };
  const auto rectified = [](Complex piece) { return piece.real() < 0 ? -piece : piece; };
  Complex sum = 0.0;
  Complex before = 0.0;  // ∫ J up to the last zero
  for (int k = 1; k < current.size(); ++k) {
    const double from = current[k - 1].real();
    const double to = current[k].real();
    const bool at_end = (k == 1 && std::abs(from) <= barely * std::abs(to)) ||
                        (k + 1 == current.size() && std::abs(to) <= barely * std::abs(from));
    if (from * to > 0 || from == 0 || at_end) continue;
    std::uintmax_t most_steps = 20;
    const double zero =
        boost::math::tools::toms748_solve(
            [&](double t) { return value(t).real(); }, points.nodes[k - 1], points.nodes[k], from,
            to, boost::math::tools::eps_tolerance<double>(zero_bits), most_steps)
            .first;
    Complex integral = 0.0;
    for (int g = 0; g < points.gauss_nodes.size(); ++g)
      integral += zero * points.gauss_weights[g] * value(zero * points.gauss_nodes[g]);
    sum += rectified(integral - std::exchange(before, integral));
  }
  return sum + rectified(points.weights.dot(current) - before);
}

// ∫ (s − v) J along one side of a block, for a v that runs straight between its ends.
Complex current_against(const Rule& points, const Eigen::VectorXcd& current,
                        std::array<double, 2> v) {
  return rectified_integral(points, current) - v[0] * points.weights.dot(current) -
         (v[1] - v[0]) * points.weights.cwiseProduct(points.nodes).dot(current);
}

}  // namespace

Complex voltage(const Space& space, const NodalFields& fields, const VoltagePath& path) {
  Complex sum = 0.0;
  for (const auto& [node, weights] : space.weights_along({path.from, path.to}))
    sum += weights[0] * fields(node, ex) + weights[1] * fields(node, ey);
  return sum_over(space.ranks, sum);
}

int conductor_at(const Geometry& geometry, Position at) {
  const Layout& layout = geometry.layout;
  if (layout.atlas() == nullptr)
    return geometry.conductors.at(
        {layout.locate(0, layout.snapped(0, at[0])), layout.locate(1, layout.snapped(1, at[1]))});
  // The nearest side of a patch that conducts, if the point is on it or behind it.
  std::pair nearest(unbounded, -1);
  for (const Boundary& boundary : boundaries_of(geometry)) {
    const double t = boundary.curve.nearest(point_of(at));
    const Complex offset = point_of(at) - boundary.curve.at(t);
    const bool touches = magnitude(offset) <= 1e-6 * boundary.curve.length();
    nearest = std::min(
        nearest, {magnitude(offset),
                  touches || cross(boundary.curve.slope(t), offset) < 0 ? boundary.conductor : -1});
  }
  return nearest.second;
}

// A real conductor's current is ∫ σEz and ∮ Ez/Zs, which holds no difference of large terms.
std::vector<Complex> conductor_currents(const Mode& mode) {
  const Space& space = *mode.space;
  const Layout& layout = space.layout();
  const Conductors& conductors = space.geometry->conductors;
  std::vector<Complex> currents(conductors.count());
  for (const int block : space.own_blocks()) {
    if (space.medium(block).role != Role::resolved) continue;
    const Complex field = space.of_block(block, mode.fields.col(ez).data())
                              .cwiseProduct(space.of_block(block, space.weights().data()))
                              .sum();
    add_to_images(space, space.place(block, bottom),
                  mode.response->conductivity[space.mesh.blocks[block].medium] * field, currents);
  }
  for (const BlockFace& face : space.own_faces()) {
    if (!layout.surfaces()[face.surface].has_impedance()) continue;
    const FaceFields along(mode, face);
    add_to_images(space, space.place(face.block, face.side),
                  face.share * along.e.col(1).cwiseProduct(along.weights).sum() /
                      mode.response->impedance[face.surface],
                  currents);
  }
  sum_over(space.ranks, currents.data(), std::ssize(currents));

  std::vector<bool> perfect(conductors.count());
  for (const Face& face : layout.faces()) {
    if (!layout.surfaces()[face.surface].is(MaterialKind::pec)) continue;
    perfect[conductors.at(Layout::place_of(face))] = true;
  }
  if (std::find(perfect.begin() + 1, perfect.end(), true) != perfect.end()) {
    const HatCurrents hats(mode);
    std::vector<Complex> by_ampere(currents.size());
    for (int k = 0; k < hats.currents.size(); ++k)
      add_to_images(space, hats.places[k], hats.currents[k], by_ampere);
    for (size_t k = 1; k < currents.size(); ++k)
      currents[k] = perfect[k] ? by_ampere[k] : currents[k];
  }
  currents[0] = -std::reduce(currents.begin() + 1, currents.end());
  return currents;
}

// ½ |∮ s Jz|, for the signs s that make it largest; so a small error in them does not matter. The
// weak form gives ∮ v Jz, for the v that is s at each vertex. The rest, (s − v) Jz, vanishes near a
// singular edge, and is taken from H itself.
double forward_current(const Mode& mode) {
  const Space& space = *mode.space;
  const HatCurrents hats(mode);
  if (hats.currents.size() == 0) return not_applicable;
  const Complex turn = std::polar(1.0, -std::arg(hats.currents.array().square().sum()) / 2);
  const Eigen::VectorXd signs = (turn * hats.currents).real().cwiseSign();
  const Eigen::VectorXcd curl = space.divergence(mode.fields.col(hy), -mode.fields.col(hx));
  Complex rest = 0.0;
  for (const int block : space.own_blocks()) {
    for (const Side side : all_sides) {
      const Place place = space.place(block, side);
      if (space.medium(block).role != Role::dielectric ||
          space.geometry->conductors.at(place) < 0 || space.on_electric_mirror(place))
        continue;
      // J = H × ν, made as accurate as the weak form by what Ampère's law leaves at the side.
      const Rule& points = space.rule_of(block, tangent_of(side));
      const Complex j_k0_epsilon = displacement_factor(mode, block);
      Eigen::VectorXcd current(points.nodes.size());
      for (int k = 0; const SidePoint& point : space.side_points(block, side)) {
        const auto field = mode.fields.row(point.node);
        const Complex density = field[hx] * point.normal[1] - field[hy] * point.normal[0] +
                                point.thickness * (curl[point.node] - j_k0_epsilon * field[ez]);
        current[k] = turn * density * (point.weight / (eta0 * points.weights[k]));
        ++k;
      }
      const auto height = [&](int end) {
        const auto [i, j] = oriented<int>(normal_of(side), side % 2, end);
        return hats.height(block, i + 2 * j, signs);
      };
      rest += current_against(points, current, {height(0), height(1)});
    }
  }
  return magnitude(turn * signs.dot(hats.currents) + sum_over(space.ranks, rest)) *
         static_cast<double>(space.layout().images().size()) / 2;
}

}  // namespace cryoguide

#include "post/integrals.hpp"

#include <algorithm>
#include <numeric>

namespace cryoguide {
namespace {

constexpr double bulk_depths = 20.0;  // a film thicker than this is bulk to round-off

int image_surface(const Space& space, const BlockFace& face, Reflection image) {
  const Layout& layout = space.layout();
  const int normal = normal_of(face.side);
  if (is_wall(face.surface)) return face.surface ^ (image[normal] ? 1 : 0);
  const Place place = layout.reflected(space.place(face.block, face.side), image);
  int found = face.surface;
  for (const int surface : layout.surfaces_on(place)) {
    if (layout.surfaces()[surface].alike == layout.surfaces()[face.surface].alike) found = surface;
  }
  return surface_of_medium(layout.media()[1 + region_of_surface(found)].reported_as);
}

void add_block(const Mode& mode, int block, Integrals& sums) {
  const Space& space = *mode.space;
  const Layout& layout = space.layout();
  std::array<double, 6> squares{};
  for (int c = 0; c < 6; ++c) squares[c] = space.integral_of_squares(block, mode.fields.col(c));
  const int medium = space.mesh.blocks[block].medium;
  const auto [xx, yy, zz] = mode.response->permittivity(layout, medium);
  const Complex transverse = squares[ex] * xx + squares[ey] * yy;
  const Complex axial = squares[ez] * zz;
  const Complex j_omega_epsilon0 = imaginary_unit * (mode.response->k0 / eta0);
  const Place place{space.place(block, bottom)[0], space.place(block, left)[1]};
  for (const Reflection image : layout.images()) {
    const Place seen = layout.reflected(place, image);
    const int region = layout.medium({seen[0] / 2, seen[1] / 2}).reported_as;
    sums.medium_loss[region] += (j_omega_epsilon0 * (transverse + axial)).real() / 2;
    const bool dielectric = space.medium(block).role == Role::dielectric;
    if (dielectric) sums.medium_energy[region] += (transverse + axial).real();
    sums.axial_displacement += j_omega_epsilon0 * (dielectric ? axial : squares[ez]);
    sums.transverse_e += squares[ex] + squares[ey];
    sums.transverse_h += squares[hx] + squares[hy];
    sums.axial_h += squares[hz];
    sums.transverse_admittance += j_omega_epsilon0 * transverse;
    sums.axial_admittance += j_omega_epsilon0 * axial;
    sums.kinetic -= mode.response->conductivity[medium].imag() * squares[ez];
  }
}

void add_faces(const Mode& mode, Integrals& sums) {
  const Space& space = *mode.space;
  const std::vector<Surface>& surfaces = space.layout().surfaces();
  std::vector<double> axial_currents(surfaces.size());  // ∮ |Jz|², by like surface
  for (const BlockFace& face : space.own_faces()) {
    const Surface& surface = surfaces[face.surface];
    const Complex impedance = mode.response->impedance[face.surface];
    if (impedance == 0.0 || !mode.is_true_in(face.block)) continue;
    const FaceFields along(mode, face);
    const Eigen::RowVector2d squares = face.share * along.weights.transpose() * along.e.cwiseAbs2();
    const Complex admittance = surface.has_impedance() ? 1.0 / impedance : 0.0;
    const double currents =
        surface.has_impedance()
            ? std::norm(admittance) * squares.sum()
            : along.weights.dot(along.h.rowwise().squaredNorm()) / (eta0 * eta0);
    for (const Reflection image : space.layout().images()) {
      sums.surface_power[image_surface(space, face, image)] += impedance * currents / 2.0;
      sums.transverse_admittance += admittance * squares[0];
      sums.axial_admittance += admittance * squares[1];
      axial_currents[surface.alike] += std::norm(admittance) * squares[1];
    }
  }
  for (size_t s = 0; s < surfaces.size() && mode.identity.quasi_tem; ++s) {
    if (axial_currents[s] == 0) continue;
    sums.kinetic += axial_currents[s] *
                    kinetic_reactance(surfaces[s], mode.response->at, mode.response->impedance[s]);
  }
}

}  // namespace

// Im ρ |∂Z/∂ρ| for Z = ρζ coth ζd, ρ = 1/σ.
// It is half for a thick superconductor, all for a thin one, and none for a normal metal.
double kinetic_reactance(const Surface& surface, const Conditions& at, Complex impedance) {
  if (!surface.is(MaterialKind::conductor)) return impedance.imag();
  const Complex conductivity = surface.material->conductivity(at);
  const Complex zeta =
      std::sqrt(imaginary_unit * angular_frequency(at.frequency) * mu0 * conductivity);
  const Complex u = zeta * (surface.sheet ? surface.thickness / 2 : surface.material->thickness());
  const Complex shape = u.real() < bulk_depths
                            ? 1.0 / std::tanh(u) + u / (std::sinh(u) * std::sinh(u))
                            : Complex(1.0);
  const double slope = std::abs(zeta * shape) / (surface.sheet ? 4 : 2);
  return std::min((1.0 / conductivity).imag() * slope, impedance.imag());
}

FaceFields::FaceFields(const Mode& mode, const BlockFace& face)
    : weights(mode.space->skeleton.links[face.block].degree[tangent_of(face.side)] + 1),
      e(weights.size(), 2),
      h(weights.size(), 2) {
  for (int k = 0; const SidePoint& point : mode.space->side_points(face.block, face.side)) {
    const auto field = mode.fields.row(point.node);
    weights[k] = point.weight;
    e.row(k) << point.tangent[0] * field[ex] + point.tangent[1] * field[ey], field[ez];
    h.row(k++) << point.tangent[0] * field[hx] + point.tangent[1] * field[hy], field[hz];
  }
}

Complex complex_power(const Mode& mode) {
  const Space& space = *mode.space;
  Complex own = 0.0;
  for (const int block : space.own_blocks()) {
    const auto part = [&](const auto& column) {
      return column.segment(space.first_node(block), space.node_count(block)).array();
    };
    const auto field = [&](int c) { return part(mode.fields.col(c)); };
    if (mode.is_true_in(block))
      own += ((field(ex) * field(hy).conjugate() - field(ey) * field(hx).conjugate()) *
              part(space.weights()))
                 .sum();
  }
  return sum_over(mode.space->ranks, own) *
         (static_cast<double>(mode.space->layout().images().size()) / (2 * eta0));
}

double share_in_absorber(const Space& space, const NodalFields& fields) {
  std::array<double, 2> squares{};  // outside it and within
  for (const int block : space.own_blocks()) {
    squares[space.true_block(block).is_in_absorber() ? 1 : 0] +=
        space.integral_of_squares(block, fields.leftCols(3));
  }
  sum_over(space.ranks, squares.data(), squares.size());
  return squares[1] / (squares[0] + squares[1]);
}

double Integrals::loss() const {
  return std::reduce(medium_loss.begin(), medium_loss.end()) +
         std::reduce(surface_power.begin(), surface_power.end()).real();
}

Integrals integrate(const Mode& mode) {
  const Space& space = *mode.space;
  Integrals sums;
  sums.medium_loss.resize(space.layout().media().size());
  sums.medium_energy.resize(space.layout().media().size());
  sums.surface_power.resize(space.layout().surfaces().size());
  for (const int block : space.own_blocks()) {
    if (mode.is_true_in(block)) add_block(mode, block, sums);
  }
  add_faces(mode, sums);

  for (std::vector<double>* list : {&sums.medium_loss, &sums.medium_energy}) {
    sum_over(space.ranks, list->data(), std::ssize(*list));
  }
  sum_over(space.ranks, sums.surface_power.data(), std::ssize(sums.surface_power));
  for (double* value : {&sums.transverse_e, &sums.transverse_h, &sums.axial_h, &sums.kinetic}) {
    sum_over(space.ranks, value, 1);
  }
  for (Complex* value :
       {&sums.transverse_admittance, &sums.axial_admittance, &sums.axial_displacement})
    sum_over(space.ranks, value, 1);
  return sums;
}

}  // namespace cryoguide

#include "post/model_error.hpp"

#include <algorithm>
#include <set>

#include "mesh/treatment.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

// Against resolved conductors, an edge's share is up to this times the share of the loss that lies
// within one depth of it.
constexpr double edge_share = 0.6;
constexpr double sharpest_wedge = 1e-3;  // rad; keeps the share of a cusp finite
// A sheet stands for a film whose current is the same through it. Its share is up to this times
// thickness/depth, and to the last figure in all.
constexpr double sheet_share = 0.3;
constexpr double most_sheet_share = 1.0;
// For a current that varies as exp(jκx), Zs changes by (κ depth)²/2, and a superconductor's
// resistance by three times that.
constexpr double lateral_share = 1.5;
// Roughness is weighed with the smooth conductor's currents, which it would move a little.
constexpr double roughness_safety = 1.1;

// The current goes as r^(π/θ − 1) in an opening θ, whatever the dielectrics there. So that share is
// (depth/feature)^(2π/θ − 1): a cube root at a right angle. An acute wedge of angle φ is too thin
// to screen near its tip, which adds loss as 1/√φ.
double share_near(const Corner& corner, double depth) {
  if (corner.opening == 0) return 0.0;
  const double wedge = std::clamp(2 * pi - corner.opening, sharpest_wedge, pi / 2);
  return std::pow(depth / corner.smallest, std::min(2 * pi / corner.opening - 1, 1.0)) *
         std::sqrt(pi / 2 / wedge);
}

double share_at_edges(const Mode& mode, int index, double depth) {
  const std::vector<Surface>& surfaces = mode.space->layout().surfaces();
  const Surface& surface = surfaces[index];
  double share = 0.0;
  for (const Corner& corner : mode.space->geometry->corners) {
    if (!corner.infinite || std::ranges::none_of(corner.surfaces, [&](int met) {
          return surfaces[met].alike == surface.alike;
        }))
      continue;
    share = std::max(share, surface.sheet ? std::min(sheet_share * surface.thickness /
                                                         std::min(depth, corner.smallest),
                                                     most_sheet_share)
                                          : edge_share * share_near(corner, depth));
  }
  return share;
}

// A face of radius r changes Zs by depth/2r, and a superconductor's resistance by twice that.
double share_by_curvature(const Layout& layout, int surface, double depth) {
  double curvature = 0.0;
  for (const Face& face : layout.faces()) {
    if (layout.surfaces()[face.surface].alike != layout.surfaces()[surface].alike ||
        is_wall(face.surface) != is_wall(surface))
      continue;
    const Curve curve = layout.curve(face);
    curvature = std::max(curvature, std::abs(curve.turn) / curve.length());
  }
  return depth * curvature;
}

// κ² = ∮ |∂t Jz|² / ∮ |Jz|² on each wall.
std::array<double, 4> lateral_wavenumber_squares(const Mode& mode) {
  const Space& space = *mode.space;
  Eigen::Array<double, 4, 2> sums = Eigen::Array<double, 4, 2>::Zero();
  for (const BlockFace& face : space.own_faces()) {
    if (!is_wall(face.surface) || !mode.is_true_in(face.block)) continue;
    const FaceFields along(mode, face);
    const Eigen::VectorXcd slope =
        space.rule_of(face.block, tangent_of(face.side)).difference.lazyProduct(along.e.col(1)) /
        along.weights.sum();
    for (const Reflection image : space.layout().images()) {
      sums.row(face.surface ^ (image[normal_of(face.side)] ? 1 : 0)) += Eigen::Array2d(
          along.weights.dot(slope.cwiseAbs2()), along.weights.dot(along.e.col(1).cwiseAbs2()));
    }
  }
  sum_over(space.ranks, sums.data(), sums.size());
  std::array<double, 4> squares{};
  for (const Side side : all_sides)
    squares[side] = sums(side, 1) > 0 ? sums(side, 0) / sums(side, 1) : 0.0;
  return squares;
}

std::vector<const Material*> resolved_materials(const Layout& layout) {
  std::vector<const Material*> materials;
  for (int m = 0; m < std::ssize(layout.media()); ++m) {
    const Medium& medium = layout.media()[m];
    if (medium.role == Role::resolved && layout.holds(m))
      materials.push_back(medium.material.get());
  }
  return materials;
}

}  // namespace

bool has_surface_model_error(const Geometry& geometry) {
  return (!geometry.corners.empty() || geometry.layout.atlas() != nullptr) &&
         std::ranges::any_of(geometry.layout.surfaces(), [](const Surface& surface) {
           return surface.is(MaterialKind::conductor);
         });
}

Complex surface_power_error(const Mode& mode, const Integrals& sums) {
  const std::vector<Surface>& surfaces = mode.space->layout().surfaces();
  const std::array<double, 4> lateral = lateral_wavenumber_squares(mode);
  Complex error = 0.0;
  for (int s = 0; s < std::ssize(surfaces); ++s) {
    if (!surfaces[s].is(MaterialKind::conductor)) continue;
    const double depth =
        screening_depth(surfaces[s].material->conductivity(mode.response->at), mode.response->at);
    const double share =
        (is_wall(s) ? lateral_share * lateral[s] * depth * depth : share_at_edges(mode, s, depth)) +
        (mode.space->layout().atlas() != nullptr
             ? share_by_curvature(mode.space->layout(), s, depth)
             : 0.0);
    error += share * Complex(sums.surface_power[s].real(), std::abs(sums.surface_power[s].imag()));
  }
  return error;
}

std::string uneven_surface_warning(const Layout& layout, std::span<const Conditions> extremes) {
  const bool rough = std::ranges::any_of(layout.surfaces(), [&](const Surface& surface) {
    return surface.material && is_rough(*surface.material, extremes);
  });
  return std::string(
             "a conductor is modelled by its surface impedance where its current is uneven, and "
             "the stated errors include that") +
         (rough ? "" : "; draw it as a region with treatment = \"resolved\" to solve inside it");
}

double roughness_loss_error(const Layout& layout, const Conditions& at) {
  double largest = 0.0;
  for (const Material* material : resolved_materials(layout))
    largest = std::max(largest, roughness_excess(*material, at));
  return roughness_safety * largest;
}

// A conductor takes ½ σ* ∫|E|², and its magnetic field stores up to ½ |σ| ∫|E|² more.
Complex roughness_power_error(const Mode& mode) {
  const Space& space = *mode.space;
  const Conditions& at = mode.response->at;
  Complex own = 0.0;
  for (const int block : space.own_blocks()) {
    const Medium& medium = space.medium(block);
    if (medium.role != Role::resolved || !mode.is_true_in(block)) continue;
    const double squares = space.integral_of_squares(block, mode.fields.leftCols(3));
    const Complex conductivity = mode.response->conductivity[space.mesh.blocks[block].medium];
    own += roughness_excess(*medium.material, at) * squares / 2 *
           Complex(conductivity.real(), std::abs(conductivity.imag()) + std::abs(conductivity));
  }
  return roughness_safety * static_cast<double>(space.layout().images().size()) *
         sum_over(space.ranks, own);
}

void warn_of_lost_roughness(const Layout& layout, std::span<const Conditions> extremes,
                            ModeResult& row) {
  std::set<std::string> names;
  for (const Material* material : resolved_materials(layout)) {
    if (is_rough(*material, extremes)) names.insert(material->name());
  }
  for (const std::string& name : names) {
    row.warn(
        "the roughness of " + in_quotes(name) +
        " is left out where that conductor is resolved, so its loss is too low, and the stated "
        "errors include that; a region with treatment = \"surface\" keeps its roughness");
  }
}

// γ moves by that over twice the complex power, whose phase mixes the two parts.
Complex error_in_gamma(const Mode& mode, Complex power_error) {
  const Complex power = complex_power(mode);
  const Complex turn(std::abs(power.real()), std::abs(power.imag()));
  return (power_error * turn.real() +
          Complex(power_error.imag(), power_error.real()) * turn.imag()) /
         (2 * std::norm(power));
}

double bridge_model_error(const Mode& mode) {
  if (!mode.space->geometry->conductors.has_bridges()) return 0.0;
  const Integrals sums = integrate(mode);
  return sums.axial_h / (sums.axial_h + sums.transverse_h);
}

}  // namespace cryoguide

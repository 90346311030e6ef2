// A half space whose face has the tangential field E, of wavenumbers κ and β, takes the complex
// power (k²|E|² − |ωμ0 Hn|²)/(2ωμ0 kn), where kn² = k² − κ² − β². The bounds take its two terms
// with one sign, and the field's rms wavenumber for κ.
#include "post/backing_error.hpp"

#include "post/integrals.hpp"

namespace cryoguide {
namespace {

constexpr double backing_safety = 1.5;  // for the corners, and for κ's spread about its rms

// A surface behind which a dielectric goes on unsolved.
struct Outlet {
  MaterialPtr film;  // null if the surface is none
  MaterialPtr backing;
  double passed = 1.0;  // |E|² behind the film, over that on the surface
  bool solved = false;  // the film and some space behind it are in the mesh
};

Outlet outlet_at(const Layout& layout, int index, const Conditions& at) {
  const Surface& surface = layout.surfaces()[index];
  Outlet outlet{surface.sheet ? nullptr : surface.material, nullptr};
  const auto layer = std::ranges::find_if(layout.media(), [index](const Medium& medium) {
    return medium.wall == index && medium.role == Role::resolved;
  });
  if (layer != layout.media().end()) outlet = {layer->material, nullptr, 1.0, true};
  if (!outlet.film || !outlet.film->backing()) return {};
  for (MaterialPtr film = outlet.film; film->backing(); film = outlet.backing = film->backing()) {
    const Complex decay =
        std::sqrt(imaginary_unit * angular_frequency(at.frequency) * mu0 * film->conductivity(at));
    const Complex across = std::exp(-decay * film->thickness());
    if (!outlet.solved) outlet.passed *= std::norm(2.0 * across / (1.0 + across * across));
  }
  return outlet.backing->kind() == MaterialKind::dielectric ? outlet : Outlet{};
}

// Along each surface: ∮ 1, ∮ Ez, ∮ |E|², ∮ |∂t E|² and ∮ |η0 Hn|².
enum Moment { length, axial, squares, slopes, normal_squares };
using Moments = Eigen::Array<Complex, Eigen::Dynamic, 5>;

Moments moments_on(const Mode& mode, const std::vector<Outlet>& outlets) {
  const Space& space = *mode.space;
  Moments sums = Moments::Zero(std::ssize(outlets), 5);
  for (const BlockFace& face : space.own_faces()) {
    if (!outlets[face.surface].film || !mode.is_true_in(face.block)) continue;
    const FaceFields along(mode, face);
    const double size = along.weights.sum();
    const Eigen::MatrixX2cd slope =
        space.rule_of(face.block, tangent_of(face.side)).difference.lazyProduct(along.e) / size;
    double normal = 0.0;
    for (const SidePoint& point : space.side_points(face.block, face.side)) {
      normal += point.weight * std::norm(point.normal[0] * mode.fields(point.node, hx) +
                                         point.normal[1] * mode.fields(point.node, hy));
    }
    for (const Reflection image : space.layout().images()) {
      const bool opposite = is_wall(face.surface) && image[face.surface / 2];
      sums.row(face.surface ^ (opposite ? 1 : 0)) += Eigen::Array<Complex, 1, 5>(
          size, space.parity(image, ez) * along.e.col(1).cwiseProduct(along.weights).sum(),
          along.weights.dot(along.e.rowwise().squaredNorm()),
          along.weights.dot(slope.rowwise().squaredNorm()), normal);
    }
  }
  sum_over(space.ranks, sums.data(), sums.size());
  return sums;
}

// The part of Ez that is the same all round the walls. It reaches as far as a wire's field does.
struct CommonField {
  Complex value;
  double radius = unbounded;  // of that wire
};

// A conductor beside the wall shorts it, and a wall of film beside it shares it.
CommonField common_field(const Layout& layout, const std::vector<Outlet>& outlets,
                         const Moments& sums, int surface) {
  if (!is_wall(surface)) return {};
  bool shared = false;
  for (const int beside : {2 - surface / 2 * 2, 3 - surface / 2 * 2}) {
    if (!outlets[beside].film && !layout.surfaces()[beside].is(MaterialKind::pmc)) return {};
    shared = shared || outlets[beside].film;
  }
  if (!shared) return {sums(surface, axial) / sums(surface, length)};
  const double girth = sums.col(length).head<4>().sum().real();
  return {sums.col(axial).head<4>().sum() / girth, girth / (2 * pi)};
}

// ½ ∫ |σ||E|² in the films that are solved.
double power_in_layers(const Mode& mode) {
  const Space& space = *mode.space;
  double own = 0.0;
  for (const int block : space.own_blocks()) {
    if (!space.medium(block).wall || space.medium(block).role != Role::resolved) continue;
    own += magnitude(mode.response->conductivity[space.mesh.blocks[block].medium]) *
           space.integral_of_squares(block, mode.fields.leftCols(3)) / 2;
  }
  return static_cast<double>(space.layout().images().size()) * sum_over(space.ranks, own);
}

Complex power_behind(const Mode& mode, const Outlet& outlet, const CommonField& common,
                     const Eigen::Array<Complex, 1, 5>& sums) {
  const Conditions& at = mode.response->at;
  const double k0 = mode.response->k0;
  const Complex permittivity =
      std::ranges::max(outlet.backing->effective_permittivity(at), {}, magnitude);
  const double k = k0 * std::sqrt(magnitude(permittivity));
  const Complex decay = k0 * std::sqrt(mode.square() - permittivity);  // of a field that is even
  const double q = std::max(magnitude(decay), std::numeric_limits<double>::epsilon() * k);

  // K0(qr)/K1(qr) for a wire is close to qr ln(1 + 1/qr).
  const double even = std::norm(common.value) * sums[length].real();
  const double of_wire =
      std::isinf(common.radius) ? 1.0 : q * common.radius * std::log1p(1 / (q * common.radius));
  const double of_even = k * k * even / (q * of_wire);

  // A wall of finite width has no one grazing angle, so kn cannot vanish.
  const double uneven = std::max(
      sums[squares].real() - 2 * (std::conj(common.value) * sums[axial]).real() + even, 0.0);
  const double lateral = sums[slopes].real() / std::max(uneven, std::numeric_limits<double>::min());
  const double normal = std::max(std::sqrt(magnitude(decay * decay + lateral)),
                                 k / std::sqrt(1 + k * sums[length].real()));
  const double of_uneven = (k * k * uneven + k0 * k0 * sums[normal_squares].real()) / normal;

  // The real part is what radiates, what the backing takes, and the change in the film's loss.
  const bool fast = mode.square().real() < permittivity.real();
  const double as_modelled = fast && !outlet.solved ? k * sums[squares].real() : 0.0;
  const double radiating = std::abs(decay.imag()) / q;
  const Complex impedance = outlet.film->bound_impedance(at);
  const double whole = std::max(of_even + of_uneven, as_modelled);
  const double real =
      std::max(radiating * (of_even + of_uneven * std::min(std::pow(q / normal, 2), 1.0)),
               as_modelled) +
      whole * (std::abs(permittivity.imag()) / magnitude(permittivity) +
               2 * impedance.real() / magnitude(impedance));
  return backing_safety * outlet.passed / (2 * k0 * eta0) * Complex(real, whole);
}

}  // namespace

bool has_backing_error(const Layout& layout, const Conditions& at) {
  for (int s = 0; s < std::ssize(layout.surfaces()); ++s) {
    if (outlet_at(layout, s, at).film) return true;
  }
  return false;
}

BackingError backing_error(const Mode& mode) {
  const Layout& layout = mode.space->layout();
  if (!has_backing_error(layout, mode.response->at)) return {};
  std::vector<Outlet> outlets(layout.surfaces().size());
  for (int s = 0; Outlet & outlet : outlets) outlet = outlet_at(layout, s++, mode.response->at);
  const Moments sums = moments_on(mode, outlets);
  Complex power = 0.0;
  double in_films = power_in_layers(mode);
  for (int s = 0; s < std::ssize(outlets); ++s) {
    if (!outlets[s].film || sums(s, squares) == 0.0) continue;
    power += power_behind(mode, outlets[s], common_field(layout, outlets, sums, s), sums.row(s));
    if (!outlets[s].solved)
      in_films += sums(s, squares).real() / (2 * magnitude(mode.response->impedance[s]));
  }
  return {power, power == 0.0 ? 0.0 : 2 * power.imag() / in_films};
}

}  // namespace cryoguide

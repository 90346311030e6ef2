#include "post/describe.hpp"

#include <numeric>

#include "post/integrals.hpp"
#include "post/terminals.hpp"

namespace cryoguide {
namespace {

// Under this share of a mode's own, a squared voltage or current is mostly the mesh's error.
constexpr double least_drive = 1e-4;
// A guide has no voltage or current of its own. This share of its rms fields stands for them.
constexpr double typical_guide_field = 0.03;
// A coplanar strip has twice the current of each ground, and each of two strips about the same.
constexpr double clearly_more = 1.5;

// What the materials do not take of the loss is radiated.
void add_shares(const Mode& mode, const Integrals& sums, double power, ModeResult& result) {
  const Layout& layout = mode.space->layout();
  // The mesh's error can give that part either sign, and shows in its change all the same.
  const double radiated =
      mode.response->radiates() ? std::abs(2 * power * result.alpha - sums.loss()) : 0.0;
  const double whole = sums.loss() + radiated;
  if (mode.response->radiates()) result.alpha = std::abs(result.alpha);
  if (layout.surroundings().any())
    result.alpha_radiation = whole > 0 ? result.alpha * radiated / whole : 0.0;
  const double energy = std::reduce(sums.medium_energy.begin(), sums.medium_energy.end());
  const auto share = [whole](double loss) { return whole > 0 ? loss / whole : not_applicable; };
  double in_dielectrics = 0.0;
  double in_conductors = 0.0;
  for (const Side side : all_sides)
    result.wall_loss_share[side] = share(sums.surface_power[side].real());
  for (const Complex power : sums.surface_power) in_conductors += power.real();
  for (size_t m = 0; m < layout.media().size(); ++m) {
    const Medium& medium = layout.media()[m];
    (medium.role == Role::dielectric && !medium.wall ? in_dielectrics : in_conductors) +=
        sums.medium_loss[m];
    if (medium.wall) {
      result.wall_loss_share[*medium.wall] += share(sums.medium_loss[m]);
    } else if (m > 0) {
      result.region_loss_share.push_back(
          share(sums.medium_loss[m] + sums.surface_power[surface_of_medium(m)].real()));
      result.region_participation.push_back(
          medium.role == Role::dielectric ? sums.medium_energy[m] / energy : not_applicable);
    }
  }
  result.alpha_dielectric = whole > 0 ? result.alpha * in_dielectrics / whole : 0.0;
  result.alpha_wall = whole > 0 ? result.alpha * in_conductors / whole : 0.0;
  if (layout.is_round()) result.wall_loss_share.fill(not_applicable);
}

// The current of the conductor at an end of the voltage path that is not the ground, or else of
// the only such conductor. Warns of a path that is unlikely to be the one meant.
double signal_current(const Space& space, const VoltagePath& path,
                      const std::vector<Complex>& currents, ModeResult& result) {
  const int from = conductor_at(*space.geometry, path.from);
  const int to = conductor_at(*space.geometry, path.to);
  if (from < 0 || to < 0) {
    result.warn(
        "the voltage path does not run from one conductor to another, so z_pv_ohm and z_vi_ohm are "
        "not those of the line");
  } else if (from > 0 && to > 0 &&
             std::abs(currents[to]) > clearly_more * std::abs(currents[from])) {
    result.warn(
        "the voltage path starts on a conductor with less current than the one it ends on; "
        "z_pi_ohm and the line's constants are those of the first, so let it start on the signal "
        "conductor");
  }
  if (from > 0 || to > 0) return std::abs(currents[from > 0 ? from : to]);
  return currents.size() == 2 ? std::abs(currents[1]) : 0.0;
}

// R, L, G and C follow the power-current convention, V = 2P/I*, so that γ² = (R + jωL)(G + jωC).
void add_line_constants(const Response& response, const Integrals& sums, Complex power,
                        double current_square, ModeResult& result) {
  const double omega = angular_frequency(response.at.frequency);
  const Complex j_omega_epsilon0 = imaginary_unit * response.k0 / eta0;
  const Complex of_conductors = std::conj(sums.axial_admittance - sums.axial_displacement) +
                                j_omega_epsilon0 * sums.transverse_h;
  const Complex whole = of_conductors + std::conj(sums.axial_displacement);
  Complex series = whole;
  Complex shunt = (sums.transverse_admittance - j_omega_epsilon0 * sums.axial_h) * current_square /
                  (4 * std::norm(power));
  // The displacement current along the line turns that impedance a little. Where R is far above ωL,
  // that would swamp L and can make it negative, so the turn goes to the shunt admittance instead.
  if (const double ratio = of_conductors.imag() / of_conductors.real(); std::abs(ratio) < 1) {
    const Complex factor = whole / of_conductors;
    series = of_conductors * Complex(factor.real(), ratio * ratio * factor.imag());
    shunt *= whole / series;
  }
  series /= current_square;
  result.resistance = series.real();
  result.inductance = series.imag() / omega;
  result.kinetic_inductance = sums.kinetic / (omega * current_square);
  result.conductance = shunt.real();
  result.capacitance = shunt.imag() / omega;
}

// The impedances are those of one line, where several like ones share the power.
void add_impedances(const Mode& mode, const VoltagePath& path, const Integrals& sums, Complex power,
                    ModeResult& result) {
  const Space& space = *mode.space;
  const double volts = std::abs(voltage(space, mode.fields, path));
  double amperes = 0.0;
  double current_drive = 1.0;
  double voltage_drive = 1.0;
  if (mode.identity.quasi_tem) {
    const std::vector<Complex> currents = conductor_currents(mode);
    const double all = Eigen::VectorXcd::Map(&currents[1], std::ssize(currents) - 1).squaredNorm();
    amperes = signal_current(space, path, currents, result);
    current_drive = path.lines * amperes * amperes / all;
    voltage_drive = path.lines * volts * volts * all / (4 * std::norm(power));
  } else {
    const double length = std::hypot(path.to[0] - path.from[0], path.to[1] - path.from[1]);
    const double area = space.layout().size(0) * space.layout().size(1);
    amperes = forward_current(mode);
    voltage_drive = std::pow(volts / (typical_guide_field * length), 2) * area / sums.transverse_e;
    current_drive = std::pow(eta0 * amperes / typical_guide_field, 2) / sums.transverse_h;
  }
  if (voltage_drive > least_drive) {
    result.path_drive = std::min(result.path_drive, voltage_drive);
    result.z_pv = path.lines * volts * volts / (2 * power.real());
  } else {
    result.warn(
        "the mode has next to no voltage along the path, so z_pv_ohm and z_vi_ohm are empty");
  }
  if (!(current_drive > least_drive)) {
    return result.warn(
        "the mode has next to no current on a conductor that the path starts from, so the columns "
        "that need it are empty");
  }
  result.path_drive = std::min(result.path_drive, current_drive);
  result.z_pi = 2 * power.real() / (path.lines * amperes * amperes);
  if (voltage_drive > least_drive) result.z_vi = volts / amperes;
  if (mode.identity.quasi_tem)
    add_line_constants(*mode.response, sums, power, path.lines * amperes * amperes, result);
}

}  // namespace

void add_dependent_columns(double frequency, ModeResult& result) {
  const double omega = angular_frequency(frequency);
  const double index = result.beta / vacuum_wavenumber(frequency);
  result.guide_wavelength = 2 * pi / std::abs(result.beta);
  result.phase_velocity = omega / result.beta;
  result.effective_permittivity = index * index;
  if (result.alpha > 0) {
    result.q_beta = std::abs(result.beta) / (2 * result.alpha);
    result.q_group = omega / (2 * result.alpha * result.group_velocity);
  }
  const Complex impedance = std::sqrt(Complex(result.resistance, omega * result.inductance) /
                                      Complex(result.conductance, omega * result.capacitance));
  result.z0_real = impedance.real();
  result.z0_imag = impedance.imag();
  result.region_q.clear();
  for (const double share : result.region_loss_share)
    result.region_q.push_back(share > 0 ? result.q_group / share : not_applicable);
}

ModeResult describe_root(const Layout& layout, const Identity& identity, const Response& response,
                         const FoundRoot& root) {
  ModeResult result;
  result.alpha = gamma_of(response.k0, root.value).real();
  result.beta = gamma_of(response.k0, root.value).imag();
  result.method = root.method;
  result.residual = root.method == Method::quasi_static ? not_applicable : root.residual;
  result.singular_gap = root.next_singular_value / root.smallest_singular_value;
  if (identity.quasi_tem) {
    result.cutoff_frequency = 0.0;
  } else if (layout.is_hollow()) {
    const Complex permittivity = response.permittivity(layout, 0)[0];
    result.cutoff_frequency = response.at.frequency *
                              std::sqrt(permittivity - root.square()).real() /
                              std::sqrt(permittivity.real());
  }
  return result;
}

ModeResult describe(const Mode& mode) {
  const Layout& layout = mode.space->layout();
  ModeResult result = describe_root(layout, mode.identity, *mode.response, mode.root);
  result.unknowns = mode.unknowns;
  const Integrals sums = integrate(mode);
  const Complex power = complex_power(mode);
  result.wave_impedance = eta0 * std::sqrt(sums.transverse_e / sums.transverse_h);
  if (!mode.propagates() || !(power.real() > 0)) return result;

  // That model adds its loss as a perturbation.
  if (layout.has_meissner_wall())
    result.alpha += std::reduce(sums.surface_power.begin(), sums.surface_power.end()).real() /
                    (2 * power.real());
  const Complex n = mode.root.value;
  result.group_velocity = speed_of_light / (n + mode.dispersion / (2.0 * n)).real();
  add_shares(mode, sums, power.real(), result);
  if (mode.identity.path) {
    add_impedances(mode, *mode.identity.path, sums, power, result);
  } else if (mode.identity.quasi_tem) {
    result.warn(
        "the line has no obvious voltage path, so its impedances are empty; give one in [voltage]");
  }
  add_dependent_columns(mode.response->at.frequency, result);
  return result;
}

}  // namespace cryoguide

#include "modes/analysis.hpp"

#include <numeric>

#include "modes/peaks.hpp"

namespace cryoguide {
namespace {

constexpr double frequency_step = 1e-5;  // relative

double total(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// The conductor at an end of the voltage path that is not the box; failing that, the first such.
int signal_conductor(const Plan& plan, const std::optional<VoltagePath>& path) {
  if (!path) return 1;
  for (const std::array<double, 2>& end : {path->from, path->to}) {
    const int conductor =
        plan.conductors.at({plan.layout.locate(0, end[0]), plan.layout.locate(1, end[1])});
    if (conductor > 0) return conductor;
  }
  return 1;
}

}  // namespace

ResponseWithNeighbours::ResponseWithNeighbours(const Layout& layout, const Conditions& conditions)
    : Response(layout, conditions),
      below(layout, {conditions.frequency * (1 - frequency_step), conditions.temperature}),
      above(layout, {conditions.frequency * (1 + frequency_step), conditions.temperature}) {}

Complex square_dispersion(const ModeOperator& equations, const ResponseWithNeighbours& response,
                          const Root& root) {
  return square_shift(root, equations.coefficients(response),
                      equations.coefficients(response.below),
                      equations.coefficients(response.above)) /
         (2 * frequency_step);
}

void add_wave_columns(double frequency, ModeResult& result) {
  const double omega = angular_frequency(frequency);
  const double index = result.beta / vacuum_wavenumber(frequency);
  result.guide_wavelength = 2 * pi / std::abs(result.beta);
  result.phase_velocity = omega / result.beta;
  result.effective_permittivity = index * index;
  if (result.alpha > 0) {
    result.q_beta = std::abs(result.beta) / (2 * result.alpha);
    result.q_group = omega / (2 * result.alpha * result.group_velocity);
  }
}

Analysis::Analysis(const Plan& plan, const Discretization& discretization, const Identity& identity)
    : plan_(plan), discretization_(discretization), identity_(identity) {
  if (identity.path) voltmeter_.emplace(discretization.domain, *identity.path);
  if (identity.quasi_tem) signal_ = signal_conductor(plan, identity.path);
}

Headline Analysis::headline(const Response& response, const Mode& mode) const {
  const Domain& domain = discretization_.domain;
  Headline line{gamma_of(response, mode.root.value), complex_power(domain, mode.fields)};
  if (mode.square().real() <= 0) return line;
  if (plan_.layout.has_meissner_wall()) {  // that model adds its loss as a perturbation
    line.gamma +=
        total(integrate(domain, response, mode.fields).surface_loss) / (2 * line.power.real());
  }
  if (voltmeter_) {
    line.voltage = std::abs(voltmeter_->read(mode.fields));
    line.z_pv = lines() * line.voltage * line.voltage / (2 * line.power.real());
  }
  return line;
}

ModeResult Analysis::describe_root(const Response& response, const Root& root,
                                   Complex gamma) const {
  ModeResult result;
  result.alpha = gamma.real();
  result.beta = gamma.imag();
  result.residual = root.residual;
  result.unknowns = discretization_.problem.rows().size();
  if (identity_.quasi_tem) {
    result.cutoff_frequency = 0.0;
  } else if (plan_.hollow) {
    const Complex permittivity = plan_.series.section.fill->permittivity()[0];
    result.cutoff_frequency = response.at.frequency *
                              std::sqrt(permittivity - root.value * root.value).real() /
                              std::sqrt(permittivity.real());
  }
  return result;
}

ModeResult Analysis::describe(const ResponseWithNeighbours& response, const Mode& mode,
                              const Headline& headline) const {
  ModeResult result = describe_root(response, mode.root, headline.gamma);
  result.singular_gap = mode.singular_gap;
  const Integrals sums = integrate(discretization_.domain, response, mode.fields);
  result.wave_impedance = eta0 * std::sqrt(sums.transverse_e / sums.transverse_h);
  if (mode.square().real() <= 0 || !(headline.power.real() > 0)) return result;

  const Complex n = mode.root.value;
  const Complex group_index =
      n + square_dispersion(*discretization_.equations, response, mode.root) / (2.0 * n);
  result.group_velocity = speed_of_light / group_index.real();
  add_wave_columns(response.at.frequency, result);
  add_losses(sums, result);
  add_circuit(response, mode, headline, sums, result);
  add_peaks(plan_, discretization_.domain, response, mode.fields, headline.power.real(), result);
  return result;
}

void Analysis::add_losses(const Integrals& sums, ModeResult& result) const {
  const double whole = total(sums.medium_loss) + total(sums.surface_loss);
  result.alpha_wall = result.alpha_dielectric = 0.0;
  if (!(whole > 0)) return;
  double in_conductors = total(sums.surface_loss);
  double in_dielectrics = 0.0;
  for (size_t m = 0; m < sums.medium_loss.size(); ++m) {
    const bool dielectric = plan_.layout.media()[m].role == Role::dielectric;
    (dielectric ? in_dielectrics : in_conductors) += sums.medium_loss[m];
  }
  result.alpha_wall = result.alpha * in_conductors / whole;
  result.alpha_dielectric = result.alpha * in_dielectrics / whole;
  for (const Side side : {left, right, bottom, top}) {
    result.wall_loss_share[side] = sums.surface_loss[side] / whole;
  }
  for (size_t r = 0; r < plan_.series.section.regions.size(); ++r) {
    result.region_loss_share.push_back((sums.medium_loss[1 + r] + sums.surface_loss[4 + r]) /
                                       whole);
  }
}

// R, L, G and C follow the power-current convention, V = 2P/I*, so that γ² = (R + jωL)(G + jωC).
void Analysis::add_circuit(const Response& response, const Mode& mode, const Headline& headline,
                           const Integrals& sums, ModeResult& result) const {
  result.z_pv = headline.z_pv;
  if (!identity_.quasi_tem && !voltmeter_) return;
  const double current = axial_current(discretization_.domain, response, mode.fields, signal_);
  const double current_square = lines() * current * current;
  if (current_square * 1e6 * eta0 < headline.power.real()) return;  // this conductor is idle
  result.z_pi = 2 * headline.power.real() / current_square;
  result.z_vi = headline.voltage / current;
  if (!identity_.quasi_tem) return;

  const double omega = angular_frequency(response.at.frequency);
  const Complex j_omega_epsilon0 = imaginary_unit * response.k0 / eta0;
  const Complex series =
      (std::conj(sums.axial_admittance) + j_omega_epsilon0 * sums.transverse_h) / current_square;
  const Complex shunt = (sums.transverse_admittance - j_omega_epsilon0 * sums.axial_h) *
                        current_square / (4 * std::norm(headline.power));
  result.resistance = series.real();
  result.inductance = series.imag() / omega;
  result.kinetic_inductance = sums.kinetic / (omega * current_square);
  result.conductance = shunt.real();
  result.capacitance = shunt.imag() / omega;
}

}  // namespace cryoguide

// Model `mattis-bardeen`: σ = σ1 − jσ2 from the local-limit integrals, below and above the gap.
// With the photon's energy w, Fermi's f and E' = E + w, all in units of Δ(T), each integrand is a
// difference of occupations times (E E' + 1) / √|(E² − 1)(E'² − 1)|. A substitution takes the
// roots that vanish out of each, and no occupations are subtracted, so that σ1 keeps its relative
// accuracy when it is exponentially small.
#include "materials/mattis_bardeen.hpp"

#include <algorithm>
#include <cmath>

#include "materials/bcs_gap.hpp"
#include "materials/quadrature.hpp"
#include "materials/sheet_values.hpp"
#include "materials/superconductor.hpp"

namespace cryoguide {
namespace {

struct ReducedEnergies {
  double photon;   // hf / Δ
  double thermal;  // kT / Δ
};

// The part of σ1/σn from quasiparticles: E = 1 + x with x = min(w, 2) sinh²u.
double thermal_absorption(ReducedEnergies energies) {
  constexpr double vanished = 40.0;  // in kT
  const double w = energies.photon;
  const double kt = energies.thermal;
  const double scale = std::min(w, 2.0);
  const auto integrand = [=](double u) {
    const double x = scale * std::pow(std::sinh(u), 2);
    const double e = 1.0 + x;
    const double occupation =
        std::exp(-x / kt) / ((1.0 + std::exp(-e / kt)) * (1.0 + std::exp(-(e + w) / kt)));
    return occupation * (e * (e + w) + 1.0) / std::sqrt((x + std::max(w, 2.0)) * (x + w + 2.0));
  };
  const double integral =
      integrate_smooth(integrand, 0.0, std::asinh(std::sqrt(vanished * kt / scale)));
  return 4.0 / w * std::exp(-1.0 / kt) * -std::expm1(-w / kt) * integral;
}

// The part of σ1/σn from broken pairs: E = −1 − x and E' = 1 + y, with x = (w − 2) sin²θ.
double pair_breaking(ReducedEnergies energies) {
  const double excess = energies.photon - 2.0;
  if (excess <= 0.0) return 0.0;
  const auto integrand = [=](double angle) {
    const double x = excess * std::pow(std::sin(angle), 2);
    const double y = excess * std::pow(std::cos(angle), 2);
    return std::tanh(0.5 * (1.0 + y) / energies.thermal) * (x + y + x * y) /
           std::sqrt((x + 2.0) * (y + 2.0));
  };
  return 2.0 / energies.photon * integrate_smooth(integrand, 0.0, pi / 2);
}

// σ2/σn: E = max(1 − w, −1) + x, with x = min(w, 2) sin²θ.
double pair_response(ReducedEnergies energies) {
  const double w = energies.photon;
  const auto integrand = [=](double angle) {
    const double x = std::min(w, 2.0) * std::pow(std::sin(angle), 2);
    const double e = std::max(1.0 - w, -1.0) + x;
    return std::tanh(0.5 * (e + w) / energies.thermal) * (e * (e + w) + 1.0) /
           std::sqrt((x + std::abs(w - 2.0)) * (e + w + 1.0));
  };
  return 2.0 / w * integrate_smooth(integrand, 0.0, pi / 2);
}

class MattisBardeen final : public Superconductor {
 public:
  MattisBardeen(const MaterialRecipe& recipe, const MaterialPtr& backing)
      : Superconductor(recipe, backing), gap_at_zero_(recipe.parameters.number("gap")) {}

 private:
  Complex conductivity_below_tc(double frequency, double t) const override {
    return normal_conductivity() *
           mattis_bardeen_ratio(gap_at_zero_, critical_temperature(), frequency, t);
  }

  double depth_below_tc(double frequency, double t) const override {
    return depth_of_conductivity(conductivity_below_tc(frequency, t), frequency);
  }

  bool breaks_pairs() const override { return true; }

  double gap_at_zero_;
};

MaterialPtr make_mattis_bardeen(const MaterialRecipe& recipe, const MaterialPtr& backing) {
  return std::make_shared<MattisBardeen>(with_mattis_bardeen_values(recipe), backing);
}

}  // namespace

ParameterSpec gap_parameter() {
  return optional_quantity("gap", {Dimension::energy, 1e-26, 1e-19});
}

Complex mattis_bardeen_ratio(double gap_at_zero, double critical_temperature, double frequency,
                             double t) {
  const double gap = gap_at_zero * reduced_bcs_gap(t);
  const ReducedEnergies energies{planck_constant * frequency / gap,
                                 boltzmann_constant * t * critical_temperature / gap};
  return {thermal_absorption(energies) + pair_breaking(energies), -pair_response(energies)};
}

double depth_of_conductivity(Complex conductivity, double frequency) {
  return 1.0 / std::sqrt(angular_frequency(frequency) * mu0 * -conductivity.imag());
}

MaterialModel mattis_bardeen_model() {
  return {"mattis-bardeen", ParameterSpecs{gap_parameter()} + Superconductor::shared_parameters(),
          make_mattis_bardeen, drop_replaced_mattis_bardeen_values};
}

}  // namespace cryoguide

#include "materials/superconductor.hpp"

#include <cmath>

#include "materials/bcs_gap.hpp"
#include "materials/sheet_values.hpp"
#include "support/error.hpp"

namespace cryoguide {

ParameterSpec critical_current_parameter() {
  return optional_quantity("critical_current_density", {Dimension::current_density, 1.0, 1e16});
}

ParameterSpec critical_field_parameter() {
  return optional_quantity("critical_field", {Dimension::magnetic_field, 1e-3, 1e10});
}

MaterialLimits critical_values(const Parameters& parameters) {
  return {.critical_current_density = parameters.number("critical_current_density", not_applicable),
          .critical_field = parameters.number("critical_field", not_applicable)};
}

Superconductor::Superconductor(const MaterialRecipe& recipe, const MaterialPtr& backing)
    : Conductor(recipe, backing),
      normal_conductivity_(recipe.parameters.number("normal_conductivity")),
      critical_temperature_(recipe.parameters.number("critical_temperature")),
      is_given_by_sheet_(has_sheet_values(recipe.parameters)),
      limits_(critical_values(recipe.parameters)),
      limits_temperature_(recipe.parameters.number("limits_temperature", not_applicable)) {
  if (limits_temperature_ >= critical_temperature_) {
    throw InputError("limits_temperature, " +
                     format_quantity(limits_temperature_, Dimension::temperature) +
                     ", must be below critical_temperature");
  }
}

ParameterSpecs Superconductor::shared_parameters() {
  return ParameterSpecs{optional_quantity("normal_conductivity", conductivity_bounds),
                        required_quantity("critical_temperature", temperature_bounds)} +
         sheet_parameters() + Conductor::shared_parameters() +
         ParameterSpecs{
             critical_current_parameter(), critical_field_parameter(),
             optional_quantity("limits_temperature", {Dimension::temperature, 0.0, 1e4})};
}

Complex Superconductor::conductivity(const Conditions& at) const {
  const double t = at.temperature / critical_temperature_;
  return t < 1.0 ? conductivity_below_tc(at.frequency, t) : normal_conductivity_;
}

double Superconductor::penetration_depth(const Conditions& at) const {
  const double t = at.temperature / critical_temperature_;
  return t < 1.0 ? depth_below_tc(at.frequency, t) : not_applicable;
}

// As in the two-fluid picture, Hc ∝ 1 − t² and Jc ∝ Hc / λ ∝ (1 − t²) √(1 − t⁴).
MaterialLimits Superconductor::limits(const Conditions& at) const {
  const double t = at.temperature / critical_temperature_;
  if (t >= 1.0) return {};
  if (std::isnan(limits_temperature_)) return limits_;
  const double given_t = limits_temperature_ / critical_temperature_;
  const double field_ratio = (1.0 - t * t) / (1.0 - given_t * given_t);
  const double depth_ratio = two_fluid_depth(1.0, t, 4.0) / two_fluid_depth(1.0, given_t, 4.0);
  return {.critical_current_density = limits_.critical_current_density * field_ratio / depth_ratio,
          .critical_field = limits_.critical_field * field_ratio};
}

Complex Superconductor::london_conductivity(double frequency, double depth) {
  return {0.0, -1.0 / (angular_frequency(frequency) * mu0 * depth * depth)};
}

double Superconductor::two_fluid_depth(double depth_at_zero, double t, double exponent) {
  return depth_at_zero / std::sqrt(-std::expm1(exponent * std::log(t)));
}

std::vector<std::string> Superconductor::own_warnings(const Conditions& at) const {
  const double t = at.temperature / critical_temperature_;
  if (t >= 1.0) {
    return {"the temperature is at or above the critical temperature (Tc) of " + name() +
            ", where it is a normal conductor"};
  }
  if (breaks_pairs()) return {};
  const double gap = weak_coupling_gap(critical_temperature_) * reduced_bcs_gap(t);
  if (planck_constant * at.frequency <= 2.0 * gap) return {};
  return {
      "the frequency is above the gap frequency of " + name() +
      ", where a two-fluid model misses the loss from broken pairs; mattis-bardeen includes it"};
}

}  // namespace cryoguide

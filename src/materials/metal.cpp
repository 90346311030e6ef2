#include "materials/metal.hpp"

#include <cmath>

#include "materials/bcs_gap.hpp"
#include "materials/mattis_bardeen.hpp"
#include "support/error.hpp"

namespace cryoguide {

double skin_depth(double conductivity, double frequency) {
  return 1.0 / std::sqrt(pi * frequency * mu0 * conductivity);
}

double free_path(double conductivity) {
  constexpr double resistivity_times_free_path = 6.6e-16;  // Ω m², of free electrons in copper
  return resistivity_times_free_path * conductivity;
}

Metal::Metal(const MaterialRecipe& recipe, const MaterialPtr& backing)
    : Conductor(recipe, backing),
      critical_temperature_(recipe.parameters.number("critical_temperature", not_applicable)),
      gap_at_zero_(recipe.parameters.number("gap", weak_coupling_gap(critical_temperature_))),
      roughness_(recipe.parameters.number("roughness", 0.0)),
      hammerstad_(recipe.parameters.text("roughness_model", "groiss") == "hammerstad") {
  for (const std::string key : {"gap", "normal_conductivity"}) {
    if (recipe.parameters.has(key) && std::isnan(critical_temperature_)) {
      throw InputError(key + " is that of a superconductor, so give critical_temperature too");
    }
  }
}

ParameterSpecs Metal::shared_parameters() {
  return ParameterSpecs{optional_quantity("critical_temperature", temperature_bounds),
                        gap_parameter(),
                        optional_quantity("roughness", {Dimension::length, 0.0, 1e-3}),
                        {.name = "roughness_model",
                         .type = ParameterSpec::Type::choice,
                         .choices = {"groiss", "hammerstad"}}} +
         Conductor::shared_parameters();
}

Complex Metal::conductivity(const Conditions& at) const {
  const double normal = normal_conductivity(at.temperature);
  if (!superconducts(at.temperature)) return normal;
  return normal * mattis_bardeen_ratio(gap_at_zero_, critical_temperature_, at.frequency,
                                       at.temperature / critical_temperature_);
}

double Metal::penetration_depth(const Conditions& at) const {
  return superconducts(at.temperature) ? depth_of_conductivity(conductivity(at), at.frequency)
                                       : not_applicable;
}

std::vector<std::string> Metal::own_warnings(const Conditions& at) const {
  if (!superconducts(at.temperature)) return normal_state_warnings(at);
  const double depth = skin_depth(std::abs(conductivity(at)), at.frequency);
  if (free_path(normal_conductivity(at.temperature)) < 2.0 * depth) return {};
  return {"the electrons' free path in superconducting " + name() +
          " is well over the penetration depth; the non-local response, which is not modelled, "
          "makes the true depth and kinetic inductance higher. For a deposited film, use a "
          "mattis-bardeen material such as aluminium-film"};
}

// With |σ|, the depth goes over into √2 λ below Tc.
double Metal::roughness_factor(const Conditions& at) const {
  if (roughness_ == 0.0) return 1.0;
  const double ratio = roughness_ / skin_depth(std::abs(conductivity(at)), at.frequency);
  if (hammerstad_) return 1.0 + 2.0 / pi * std::atan(1.4 * ratio * ratio);
  return 1.0 + std::exp(-std::pow(0.5 / ratio, 1.6));
}

}  // namespace cryoguide

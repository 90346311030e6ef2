// Model `two-fluid`: σ = σn tⁿ / (1 + jωτ) − j (1 − tⁿ) / (ωμ0λ0²).
#include <cmath>

#include "materials/sheet_values.hpp"
#include "materials/superconductor.hpp"

namespace cryoguide {
namespace {

constexpr double gorter_casimir_exponent = 4.0;

class TwoFluid final : public Superconductor {
 public:
  TwoFluid(const MaterialRecipe& recipe, const MaterialPtr& backing)
      : Superconductor(recipe, backing),
        depth_at_zero_(recipe.parameters.number("penetration_depth")),
        exponent_(recipe.parameters.number("exponent", gorter_casimir_exponent)),
        relaxation_time_(recipe.parameters.number("relaxation_time", 0.0)) {}

 private:
  Complex conductivity_below_tc(double frequency, double t) const override {
    const Complex relaxation{1.0, angular_frequency(frequency) * relaxation_time_};
    return normal_conductivity() * std::pow(t, exponent_) / relaxation +
           london_conductivity(frequency, depth_below_tc(frequency, t));
  }

  double depth_below_tc(double /*frequency*/, double t) const override {
    return two_fluid_depth(depth_at_zero_, t, exponent_);
  }

  double depth_at_zero_;
  double exponent_;
  double relaxation_time_;
};

MaterialPtr make_two_fluid(const MaterialRecipe& recipe, const MaterialPtr& backing) {
  const double exponent = recipe.parameters.number("exponent", gorter_casimir_exponent);
  return std::make_shared<TwoFluid>(with_two_fluid_values(recipe, exponent), backing);
}

}  // namespace

MaterialModel two_fluid_model() {
  return {"two-fluid",
          ParameterSpecs{optional_quantity("penetration_depth", depth_bounds),
                         optional_quantity("exponent", exponent_bounds),
                         optional_quantity("relaxation_time", {Dimension::time, 0.0, 1e-3})} +
              Superconductor::shared_parameters(),
          make_two_fluid, drop_replaced_two_fluid_values};
}

}  // namespace cryoguide

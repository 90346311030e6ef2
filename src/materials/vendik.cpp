// Model `vendik`: σ = σn [tⁿ⁻¹ + r (1 − tⁿ)] − j (1 − tⁿ) / (ωμ0λ0²), with the residual r.
// These are equations 5 to 7 of Laoufi et al., with the bracket that their equation 7 lacks.
#include <cmath>

#include "materials/sheet_values.hpp"
#include "materials/superconductor.hpp"

namespace cryoguide {
namespace {

class Vendik final : public Superconductor {
 public:
  Vendik(const MaterialRecipe& recipe, const MaterialPtr& backing)
      : Superconductor(recipe, backing),
        exponent_(recipe.parameters.number("exponent")),
        residual_(recipe.parameters.number("residual")),
        depth_at_zero_(recipe.parameters.number("penetration_depth")) {}

 private:
  Complex conductivity_below_tc(double frequency, double t) const override {
    const double unpaired =
        std::pow(t, exponent_ - 1.0) + residual_ * (1.0 - std::pow(t, exponent_));
    return normal_conductivity() * unpaired +
           london_conductivity(frequency, depth_below_tc(frequency, t));
  }

  double depth_below_tc(double /*frequency*/, double t) const override {
    return two_fluid_depth(depth_at_zero_, t, exponent_);
  }

  double exponent_;
  double residual_;
  double depth_at_zero_;
};

MaterialPtr make_vendik(const MaterialRecipe& recipe, const MaterialPtr& backing) {
  const double exponent = recipe.parameters.number("exponent");
  // Their empirical fit for YBCO films, in m.
  const double default_depth = 120e-9 * std::exp(1.27 - 0.5 * exponent);
  return std::make_shared<Vendik>(with_two_fluid_values(recipe, exponent, default_depth), backing);
}

}  // namespace

MaterialModel vendik_model() {
  return {"vendik",
          ParameterSpecs{required_quantity("exponent", exponent_bounds),
                         required_quantity("residual", {Dimension::number, 0.0, 1e4}),
                         optional_quantity("penetration_depth", depth_bounds)} +
              Superconductor::shared_parameters(),
          make_vendik, drop_replaced_two_fluid_values};
}

}  // namespace cryoguide

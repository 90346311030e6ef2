// Model `two-fluid-fixed-depth`: Zs = ½ω²μ0²λ0³σn t⁴ + jωμ0λ0, as in chapter 8 of Antsos (1994).
// It keeps λ at its 0 K value, and serves to reproduce his figures.
#include <cmath>
#include <limits>

#include "materials/sheet_values.hpp"
#include "materials/superconductor.hpp"

namespace cryoguide {
namespace {

class FixedDepthTwoFluid final : public Superconductor {
 public:
  FixedDepthTwoFluid(const MaterialRecipe& recipe, const MaterialPtr& backing)
      : Superconductor(recipe, backing), depth_(recipe.parameters.number("penetration_depth")) {}

 private:
  // The conductivity whose bulk surface impedance is exactly the formula.
  Complex conductivity_below_tc(double frequency, double t) const override {
    const double omega_mu = angular_frequency(frequency) * mu0;
    const double reactance = omega_mu * depth_;
    const Complex impedance{
        0.5 * reactance * reactance * depth_ * normal_conductivity() * std::pow(t, 4), reactance};
    return Complex{0.0, omega_mu} / (impedance * impedance);
  }

  double depth_below_tc(double /*frequency*/, double /*t*/) const override { return depth_; }

  double depth_;
};

MaterialPtr make_fixed_depth(const MaterialRecipe& recipe, const MaterialPtr& backing) {
  constexpr double exponent = std::numeric_limits<double>::infinity();  // 1 − tⁿ = 1 up to Tc
  return std::make_shared<FixedDepthTwoFluid>(with_two_fluid_values(recipe, exponent), backing);
}

}  // namespace

MaterialModel two_fluid_fixed_depth_model() {
  return {"two-fluid-fixed-depth",
          ParameterSpecs{optional_quantity("penetration_depth", depth_bounds)} +
              Superconductor::shared_parameters(),
          make_fixed_depth, drop_replaced_two_fluid_values};
}

}  // namespace cryoguide

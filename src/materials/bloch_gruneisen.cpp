// Model `bloch-gruneisen`: a metal whose resistivity is a residual part plus that of phonons,
// ρ(T) = ρ0 + A (T/Θ)⁵ ∫ x⁵ / ((eˣ − 1)(1 − e⁻ˣ)) dx, from 0 to Θ/T.
#include <algorithm>
#include <cmath>

#include "materials/metal.hpp"
#include "materials/quadrature.hpp"

namespace cryoguide {
namespace {

double phonon_resistivity_shape(double temperature, double debye_temperature) {
  constexpr double vanished = 60.0;  // x⁵ e⁻ˣ is below round-off from here on
  const double ratio = temperature / debye_temperature;
  const auto integrand = [](double x) {
    return std::pow(x, 5) / std::pow(2 * std::sinh(x / 2), 2);
  };
  return std::pow(ratio, 5) * integrate_smooth(integrand, 0.0, std::min(1.0 / ratio, vanished));
}

class BlochGruneisenMetal final : public Metal {
 public:
  BlochGruneisenMetal(const MaterialRecipe& recipe, const MaterialPtr& backing)
      : Metal(recipe, backing), debye_temperature_(recipe.parameters.number("debye_temperature")) {
    const double at_room = 1.0 / recipe.parameters.number("conductivity");
    residual_ = at_room / recipe.parameters.number("residual_resistance_ratio");
    phonon_scale_ =
        (at_room - residual_) / phonon_resistivity_shape(room_temperature, debye_temperature_);
  }

 private:
  double normal_conductivity(double temperature) const override {
    return 1.0 /
           (residual_ + phonon_scale_ * phonon_resistivity_shape(temperature, debye_temperature_));
  }

  bool follows_temperature() const override { return true; }

  std::vector<std::string> normal_state_warnings(const Conditions& at) const override {
    const double sigma = normal_conductivity(at.temperature);
    if (free_path(sigma) < 2.0 * skin_depth(sigma, at.frequency)) return {};
    return {"the electrons' free path in " + name() +
            " is over twice the skin depth; the anomalous skin effect, which is not modelled, "
            "makes the true loss higher"};
  }

  double debye_temperature_;
  double residual_ = 0.0;
  double phonon_scale_ = 0.0;
};

}  // namespace

MaterialModel bloch_gruneisen_model() {
  return {"bloch-gruneisen",
          ParameterSpecs{
              required_quantity("conductivity", conductivity_bounds),
              required_quantity("debye_temperature", {Dimension::temperature, 1.0, 1e4}),
              required_quantity("residual_resistance_ratio", {Dimension::number, 1.0, 1e6})} +
              Metal::shared_parameters(),
          make_material<BlochGruneisenMetal>};
}

}  // namespace cryoguide

// Model `conductor`: one conductivity at every frequency, and every temperature from Tc up.
#include <cmath>

#include "materials/metal.hpp"

namespace cryoguide {
namespace {

class NormalMetal final : public Metal {
 public:
  NormalMetal(const MaterialRecipe& recipe, const MaterialPtr& backing)
      : Metal(recipe, backing),
        conductivity_(recipe.parameters.number("conductivity")),
        below_tc_(recipe.parameters.number("normal_conductivity", conductivity_)),
        measured_at_(recipe.parameters.number("reference_temperature", not_applicable)),
        advice_(recipe.advice.empty()
                    ? "for a metal that follows temperature, use one such as copper-cryo"
                    : recipe.advice) {}

 private:
  double normal_conductivity(double temperature) const override {
    return superconducts(temperature) ? below_tc_ : conductivity_;
  }

  bool follows_temperature() const override { return false; }

  std::vector<std::string> normal_state_warnings(const Conditions& at) const override {
    const bool far_off = std::abs(at.temperature - measured_at_) > 0.25 * measured_at_;
    if (!far_off) return {};
    return {name() + " keeps its conductivity of " +
            format_quantity(measured_at_, Dimension::temperature, 3) + " at other temperatures; " +
            advice_};
  }

  double conductivity_;
  double below_tc_;  // σn of the superconducting state
  double measured_at_;
  std::string advice_;
};

}  // namespace

MaterialModel normal_metal_model() {
  return {"conductor",
          ParameterSpecs{required_quantity("conductivity", conductivity_bounds),
                         optional_quantity("reference_temperature", temperature_bounds),
                         optional_quantity("normal_conductivity", conductivity_bounds)} +
              Metal::shared_parameters(),
          make_material<NormalMetal>};
}

}  // namespace cryoguide

// Model `dielectric`: ε = ε' (1 − j tan δ) − jσ/(ωε0) along each axis, at every temperature.
#include "materials/material_model.hpp"

namespace cryoguide {
namespace {

double tensor_component(const Parameters& parameters, std::string_view name, std::size_t axis) {
  if (!parameters.has(name)) return 0.0;
  const auto* components = std::get_if<std::vector<double>>(&parameters.value(name));
  return components != nullptr ? components->at(axis) : parameters.number(name);
}

class Dielectric final : public Material {
 public:
  Dielectric(const MaterialRecipe& recipe, const MaterialPtr& /*backing*/)
      : Material(recipe.name, MaterialKind::dielectric),
        conductivity_(recipe.parameters.number("conductivity", 0.0)),
        breakdown_field_(recipe.parameters.number("breakdown_field", not_applicable)) {
    for (std::size_t axis = 0; axis < permittivity_.size(); ++axis) {
      const double real = tensor_component(recipe.parameters, "permittivity", axis);
      const double loss = real * tensor_component(recipe.parameters, "loss_tangent", axis);
      permittivity_[axis] = {real, 0.0 - loss};
    }
  }

  std::array<Complex, 3> permittivity() const override { return permittivity_; }
  Complex conductivity(const Conditions& /*at*/) const override { return conductivity_; }
  MaterialLimits limits(const Conditions& /*at*/) const override {
    return {.breakdown_field = breakdown_field_};
  }

 private:
  std::array<Complex, 3> permittivity_;
  double conductivity_;
  double breakdown_field_;
};

}  // namespace

MaterialModel dielectric_model() {
  return {"dielectric",
          {{"permittivity", ParameterSpec::Type::tensor, true, {Dimension::number, 1e-3, 1e6}},
           {"loss_tangent", ParameterSpec::Type::tensor, false, {Dimension::number, 0.0, 1e3}},
           optional_quantity("conductivity", {Dimension::dielectric_conductivity, 0.0, 1e6}),
           optional_quantity("breakdown_field", {Dimension::electric_field, 1.0, 1e30})},
          make_material<Dielectric>};
}

}  // namespace cryoguide

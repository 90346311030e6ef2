// A superconducting film of thickness d may be given by its values a square, L□ = μ0λ²/d and
// R□ = 1/(σn d). These functions turn them into the bulk parameters of a model. What is left
// unsaid follows from the dirty limit of BCS theory, L□ = ħR□/(πΔ) at 0 K.
#pragma once

#include "materials/material_model.hpp"

namespace cryoguide {

/// `sheet_inductance`, the `inductance_temperature` at which it holds, and `sheet_resistance`.
ParameterSpecs sheet_parameters();

bool has_sheet_values(const Parameters& parameters);

/// `recipe` with its `penetration_depth` and `normal_conductivity`, for a model in which
/// λ² = λ0²/(1 − tⁿ). `default_depth` is the model's own rule for λ0, if it has one.
MaterialRecipe with_two_fluid_values(MaterialRecipe recipe, double exponent,
                                     double default_depth = not_applicable);

/// `recipe` with its `gap` and `normal_conductivity`.
MaterialRecipe with_mattis_bardeen_values(MaterialRecipe recipe);

// The `drop_replaced` of these models.
void drop_replaced_two_fluid_values(Parameters& parameters, const IsNewParameter& is_new);
void drop_replaced_mattis_bardeen_values(Parameters& parameters, const IsNewParameter& is_new);

}  // namespace cryoguide

// A model turns named parameters into a material. Each has a file, and a place in registry.cpp.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "materials/material.hpp"
#include "support/parameters.hpp"

namespace cryoguide {

struct MaterialRecipe;

/// Whether a parameter was just given, on top of those of a base or by `vary`.
using IsNewParameter = std::function<bool(std::string_view name)>;

struct MaterialModel {
  std::string name;
  ParameterSpecs parameters;
  /// `backing` is null unless the recipe names one. Throws InputError where parameters clash.
  MaterialPtr (*make)(const MaterialRecipe& recipe, const MaterialPtr& backing) = nullptr;
  /// Drops the parameters that new ones replace, as a sheet resistance does a conductivity.
  void (*drop_replaced)(Parameters& parameters, const IsNewParameter& is_new) =
      [](Parameters& /*parameters*/, const IsNewParameter& /*is_new*/) {};
};

/// A material as a case describes it.
struct MaterialRecipe {
  std::string name;
  const MaterialModel* model = nullptr;
  Parameters parameters{};
  std::string place{};   // of its definition, for messages
  std::string advice{};  // what to use instead, far from the temperature of its data
};

/// The `make` of a model whose class is built from the recipe and the backing.
template <class Made>
MaterialPtr make_material(const MaterialRecipe& recipe, const MaterialPtr& backing) {
  return std::make_shared<Made>(recipe, backing);
}

const std::vector<MaterialModel>& material_models();

/// Throws InputError for an unknown name.
const MaterialModel& material_model(std::string_view name);

// Bounds that several models share.
inline constexpr Bounds conductivity_bounds{Dimension::conductivity, 1e-6, 1e30};
inline constexpr Bounds depth_bounds{Dimension::length, 1e-15, 1e-3};
inline constexpr Bounds exponent_bounds{Dimension::number, 0.1, 100.0};
inline constexpr Bounds temperature_bounds{Dimension::temperature, 1e-6, 1e4};
inline constexpr Bounds frequency_bounds{Dimension::frequency, 1.0, 1e15};
inline constexpr Bounds resistance_bounds{Dimension::resistance, 0.0, 1e12};
inline constexpr Bounds reactance_bounds{Dimension::resistance, -1e12, 1e12};

}  // namespace cryoguide

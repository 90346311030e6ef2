// The materials that need no definition.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "materials/material_model.hpp"

namespace cryoguide {

struct BuiltinMaterial {
  MaterialRecipe recipe;
  std::vector<std::string> aliases;
  std::string source;
};

const std::vector<BuiltinMaterial>& builtin_materials();

/// By its name or an alias, in any letter case; null if there is none. An alias with capitals
/// matches only as it is written, since TiN is not tin.
const MaterialRecipe* find_builtin_material(std::string_view name);

/// pec, pmc and vacuum, which a case can neither redefine nor vary.
bool is_ideal_material(std::string_view name);

}  // namespace cryoguide

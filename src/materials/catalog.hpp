// The materials that a case can name: its own, and behind them the built-in ones.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "materials/material_model.hpp"

namespace cryoguide {

/// Names match in any letter case. Faults throw InputError. Copies are cheap and independent.
class MaterialCatalog {
 public:
  /// Adds one of the case's own, which hides a built-in one of that name.
  void define(MaterialRecipe recipe);
  /// Puts `recipe` in the place of the one of its name. A parameter that the old one lacked
  /// replaces those that said the same in another form.
  void replace(MaterialRecipe recipe);

  const MaterialRecipe& recipe(std::string_view name) const;
  /// One name always gives one pointer.
  MaterialPtr material(std::string_view name) const;

  /// The names of the case's own.
  std::vector<std::string> own_names() const;
  /// The recipes of `names` and of their backings, each once, sorted by name.
  std::vector<const MaterialRecipe*> with_backings(std::vector<std::string> names) const;

 private:
  void store(MaterialRecipe recipe);
  MaterialPtr make(const MaterialRecipe& recipe, std::vector<std::string> films_in_front) const;

  // Both by the name in lower case.
  std::map<std::string, std::shared_ptr<const MaterialRecipe>> own_;
  mutable std::map<std::string, MaterialPtr> made_;
};

/// Throws InputError if `material` depends on temperature and none is given.
void check_temperature_given(const Material& material, bool has_temperature);

/// Throws InputError if `material` is not known at one of the frequencies.
void check_frequencies(const Material& material, const std::vector<double>& frequencies);

}  // namespace cryoguide

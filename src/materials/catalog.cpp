#include "materials/catalog.hpp"

#include <algorithm>

#include "materials/builtin.hpp"
#include "support/place.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

std::string catalog_key(std::string_view name) { return lower_case(trim(name)); }

}  // namespace

void MaterialCatalog::define(MaterialRecipe recipe) {
  check_label(recipe.name);
  if (is_ideal_material(recipe.name)) {
    throw InputError("pec, pmc and vacuum cannot be redefined; choose another name");
  }
  if (own_.contains(catalog_key(recipe.name))) {
    throw InputError("the material " + in_quotes(recipe.name) + " is defined twice");
  }
  store(std::move(recipe));
}

void MaterialCatalog::replace(MaterialRecipe recipe) {
  const Parameters& old = this->recipe(recipe.name).parameters;
  recipe.model->drop_replaced(recipe.parameters, [&](std::string_view name) {
    return recipe.parameters.has(name) && !old.has(name);
  });
  store(std::move(recipe));
}

void MaterialCatalog::store(MaterialRecipe recipe) {
  const std::string key = catalog_key(recipe.name);
  // A film must be made again if its backing changed.
  std::erase_if(made_, [&](const auto& made) {
    return made.first == key || made.second->kind() == MaterialKind::conductor;
  });
  own_[key] = std::make_shared<MaterialRecipe>(std::move(recipe));
}

const MaterialRecipe& MaterialCatalog::recipe(std::string_view name) const {
  if (const auto own = own_.find(catalog_key(name)); own != own_.end()) return *own->second;
  if (const MaterialRecipe* builtin = find_builtin_material(name)) {
    const auto own = own_.find(builtin->name);  // an alias leads to what hides its material
    return own != own_.end() ? *own->second : *builtin;
  }
  std::vector<std::string> names = own_names();
  for (const BuiltinMaterial& builtin : builtin_materials()) names.push_back(builtin.recipe.name);
  throw InputError(unknown_name("material", name, names));
}

MaterialPtr MaterialCatalog::material(std::string_view name) const {
  return make(recipe(name), {});
}

MaterialPtr MaterialCatalog::make(const MaterialRecipe& wanted,
                                  std::vector<std::string> films_in_front) const {
  constexpr std::size_t most_layers = 32;
  const std::string key = catalog_key(wanted.name);
  if (const auto made = made_.find(key); made != made_.end()) return made->second;
  const bool is_circular = std::ranges::count(films_in_front, wanted.name) > 0;
  films_in_front.push_back(wanted.name);
  if (is_circular) throw InputError("a backing refers to itself: " + join(films_in_front, " on "));
  if (films_in_front.size() > most_layers) {
    throw InputError("backings are nested deeper than the limit of 32 layers");
  }
  return made_[key] = at_place(wanted.place, [&] {
           const Parameters& given = wanted.parameters;
           return wanted.model->make(
               wanted, given.has("backing") ? make(recipe(given.text("backing")), films_in_front)
                                            : nullptr);
         });
}

std::vector<std::string> MaterialCatalog::own_names() const {
  std::vector<std::string> names;
  names.reserve(own_.size());
  for (const auto& [key, own] : own_) names.push_back(own->name);
  return names;
}

std::vector<const MaterialRecipe*> MaterialCatalog::with_backings(
    std::vector<std::string> names) const {
  std::map<std::string, const MaterialRecipe*> found;
  while (!names.empty()) {
    const MaterialRecipe& next = recipe(names.back());
    names.pop_back();
    if (found.emplace(next.name, &next).second && next.parameters.has("backing")) {
      names.push_back(next.parameters.text("backing"));
    }
  }
  std::vector<const MaterialRecipe*> sorted;
  sorted.reserve(found.size());
  for (const auto& [name, each] : found) sorted.push_back(each);
  return sorted;
}

void check_temperature_given(const Material& material, bool has_temperature) {
  if (material.needs_temperature() && !has_temperature) {
    throw InputError("the material " + in_quotes(material.name()) +
                     " depends on temperature, but none is given; add --temperature 77K, or "
                     "temperature = \"77 K\" at the top of the case");
  }
}

void check_frequencies(const Material& material, const std::vector<double>& frequencies) {
  const auto [lowest, highest] = material.frequency_range();
  const auto shown = [](double frequency) {
    return format_exactly(frequency, Dimension::frequency);
  };
  for (const double frequency : frequencies) {
    if (frequency >= lowest && frequency <= highest) continue;
    throw InputError(shown(frequency) + " is outside the impedance table of " +
                     in_quotes(material.name()) + ", whose range is " + shown(lowest) + " to " +
                     shown(highest) + "; a table is not extrapolated");
  }
}

}  // namespace cryoguide

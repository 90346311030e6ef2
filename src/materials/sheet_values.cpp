#include "materials/sheet_values.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <initializer_list>

#include "materials/bcs_gap.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

void refuse_both(const Parameters& given, const std::string& first, const std::string& second) {
  if (given.has(first) && given.has(second)) {
    throw InputError("give either " + first + " or " + second + "; each fixes the other");
  }
}

void check_sheet_keys(const Parameters& given) {
  refuse_both(given, "normal_conductivity", "sheet_resistance");
  refuse_both(given, "penetration_depth", "sheet_inductance");
  for (const std::string key : {"sheet_inductance", "sheet_resistance"}) {
    if (given.has(key) && !given.has("thickness")) {
      throw InputError(key + " is that of a film, so give the film's thickness too");
    }
  }
  if (!given.has("inductance_temperature")) return;
  if (!given.has("sheet_inductance")) {
    throw InputError("inductance_temperature is that of a sheet_inductance, and none is given");
  }
  const double temperature = given.number("inductance_temperature");
  if (temperature >= given.number("critical_temperature")) {
    throw InputError("inductance_temperature, " +
                     format_quantity(temperature, Dimension::temperature) +
                     ", must be below critical_temperature");
  }
}

// T/Tc at which the sheet inductance holds.
double inductance_t(const Parameters& given) {
  return given.number("inductance_temperature", 0.0) / given.number("critical_temperature");
}

// σn, or not_applicable if neither of its keys is given.
double given_normal_conductivity(const Parameters& given) {
  if (!given.has("sheet_resistance")) return given.number("normal_conductivity", not_applicable);
  return 1.0 / (given.number("sheet_resistance") * given.number("thickness"));
}

// μ0λ² = L□ d, in H m.
double given_inductivity(const Parameters& given) {
  return given.number("sheet_inductance") * given.number("thickness");
}

// μ0λ²σn = L□/R□ = ħ / (πΔ tanh(Δ/2kT)), in s, with Δ at t = T/Tc and far below the gap frequency.
double dirty_limit_time(double gap_at_zero, double critical_temperature, double t) {
  constexpr double reduced_planck_constant = planck_constant / (2.0 * pi);
  if (t == 0.0) return reduced_planck_constant / (pi * gap_at_zero);
  const double gap = gap_at_zero * reduced_bcs_gap(t);
  const double thermal = boltzmann_constant * t * critical_temperature;
  return reduced_planck_constant / (pi * gap * std::tanh(0.5 * gap / thermal));
}

// The Δ(0) at which the film has both its inductance and its resistance.
double gap_of_film(const Parameters& given) {
  // Measured gaps are well within this factor of the weak-coupling one; beyond it, a value is
  // wrong.
  constexpr double plausible = 3.0;
  const double tc = given.number("critical_temperature");
  const double t = inductance_t(given);
  const double usual = weak_coupling_gap(tc);
  const double time = given_inductivity(given) * given_normal_conductivity(given);
  const auto mismatch = [&](double ratio) {
    return time / dirty_limit_time(ratio * usual, tc, t) - 1.0;
  };
  if (mismatch(1.0 / plausible) > 0.0 || mismatch(plausible) < 0.0) {
    const double expected = given.number("sheet_inductance") / (mismatch(1.0) + 1.0);
    throw InputError("sheet_inductance is far from the " +
                     format_quantity(expected, Dimension::inductance, 3) +
                     " that the film's resistance and critical_temperature give, so no plausible "
                     "gap fits; leave out the inductance or the resistance");
  }
  std::uintmax_t most_steps = 100;
  const auto [below, above] =
      boost::math::tools::toms748_solve(mismatch, 1.0 / plausible, plausible,
                                        boost::math::tools::eps_tolerance<double>(50), most_steps);
  return 0.5 * (below + above) * usual;
}

void set_derived(Parameters& parameters, const std::string& key, double value, Bounds bounds) {
  if (value < bounds.least || value > bounds.most) {
    throw InputError("the film's values give a " + key + " of " +
                     format_quantity(value, bounds.dimension, 3) + ", outside the limits of " +
                     format_quantity(bounds.least, bounds.dimension) + " to " +
                     format_quantity(bounds.most, bounds.dimension) + "; are the units right?");
  }
  parameters.set(key, value);
}

// If one of `keys` is new, drops those that are not.
void keep_only_new(std::initializer_list<std::string_view> keys, Parameters& parameters,
                   const IsNewParameter& is_new) {
  if (std::ranges::none_of(keys, is_new)) return;
  for (const std::string_view key : keys) {
    if (is_new(key)) continue;
    parameters.erase(key);
    if (key == "sheet_inductance" && !is_new("inductance_temperature")) {
      parameters.erase("inductance_temperature");
    }
  }
}

}  // namespace

ParameterSpecs sheet_parameters() {
  return {optional_quantity("sheet_inductance", {Dimension::inductance, 1e-18, 1e-6}),
          optional_quantity("inductance_temperature", {Dimension::temperature, 0.0, 1e4}),
          optional_quantity("sheet_resistance", {Dimension::resistance, 1e-9, 1e6})};
}

bool has_sheet_values(const Parameters& parameters) {
  return parameters.has("sheet_inductance") || parameters.has("sheet_resistance");
}

MaterialRecipe with_two_fluid_values(MaterialRecipe recipe, double exponent, double default_depth) {
  Parameters& given = recipe.parameters;
  check_sheet_keys(given);
  const double tc = given.number("critical_temperature");
  const double time = dirty_limit_time(weak_coupling_gap(tc), tc, 0.0);
  double conductivity = given_normal_conductivity(given);
  double depth = given.number("penetration_depth", default_depth);
  if (given.has("sheet_inductance")) {
    const double at_zero =
        given_inductivity(given) * (1.0 - std::pow(inductance_t(given), exponent));
    depth = std::sqrt(at_zero / mu0);
    if (std::isnan(conductivity)) conductivity = time / at_zero;
  } else if (std::isnan(depth) && given.has("sheet_resistance")) {
    depth = std::sqrt(time / (mu0 * conductivity));
  }
  if (std::isnan(depth)) {
    throw InputError(
        "the key 'penetration_depth' is missing; or give a thickness, with sheet_inductance or "
        "sheet_resistance");
  }
  if (std::isnan(conductivity)) {
    throw InputError(
        "the key 'normal_conductivity' is missing; or give a thickness, with sheet_resistance");
  }
  if (!has_sheet_values(given)) {
    given.set("penetration_depth", depth);
    return recipe;
  }
  set_derived(given, "penetration_depth", depth, depth_bounds);
  set_derived(given, "normal_conductivity", conductivity, conductivity_bounds);
  return recipe;
}

MaterialRecipe with_mattis_bardeen_values(MaterialRecipe recipe) {
  Parameters& given = recipe.parameters;
  check_sheet_keys(given);
  const double tc = given.number("critical_temperature");
  double conductivity = given_normal_conductivity(given);
  double gap = given.number("gap", weak_coupling_gap(tc));
  if (!given.has("sheet_inductance")) {
    if (std::isnan(conductivity)) {
      throw InputError(
          "the key 'normal_conductivity' is missing; or give a thickness, with sheet_resistance or "
          "sheet_inductance");
    }
  } else if (std::isnan(conductivity)) {
    conductivity = dirty_limit_time(gap, tc, inductance_t(given)) / given_inductivity(given);
  } else if (given.has("gap")) {
    throw InputError(std::string("give only two of gap, sheet_inductance and ") +
                     (given.has("sheet_resistance") ? "sheet_resistance" : "normal_conductivity") +
                     "; they fix the third");
  } else {
    gap = gap_of_film(given);
  }
  given.set("gap", gap);
  set_derived(given, "normal_conductivity", conductivity, conductivity_bounds);
  return recipe;
}

void drop_replaced_two_fluid_values(Parameters& parameters, const IsNewParameter& is_new) {
  keep_only_new({"penetration_depth", "sheet_inductance"}, parameters, is_new);
  keep_only_new({"normal_conductivity", "sheet_resistance"}, parameters, is_new);
}

void drop_replaced_mattis_bardeen_values(Parameters& parameters, const IsNewParameter& is_new) {
  keep_only_new({"normal_conductivity", "sheet_resistance", "sheet_inductance"}, parameters,
                is_new);
  const bool fix_the_gap =
      is_new("sheet_inductance") && (is_new("sheet_resistance") || is_new("normal_conductivity"));
  if (fix_the_gap && !is_new("gap")) parameters.erase("gap");
}

}  // namespace cryoguide

// What superconductors share: a normal state from Tc on, critical values, and their warnings.
#pragma once

#include "materials/conductor.hpp"

namespace cryoguide {

ParameterSpec critical_current_parameter();
ParameterSpec critical_field_parameter();
MaterialLimits critical_values(const Parameters& parameters);

class Superconductor : public Conductor {
 public:
  /// `recipe` has its `normal_conductivity`, also where sheet values gave it.
  Superconductor(const MaterialRecipe& recipe, const MaterialPtr& backing);

  /// `normal_conductivity`, `critical_temperature`, the sheet values, the critical values, and
  /// those of a Conductor.
  static ParameterSpecs shared_parameters();

  Complex conductivity(const Conditions& at) const final;
  double penetration_depth(const Conditions& at) const final;
  MaterialLimits limits(const Conditions& at) const final;
  bool is_given_by_sheet() const final { return is_given_by_sheet_; }

 protected:
  // These two are asked only below Tc, with t = T / Tc.
  virtual Complex conductivity_below_tc(double frequency, double t) const = 0;
  virtual double depth_below_tc(double frequency, double t) const = 0;
  /// Whether the model holds above the gap frequency.
  virtual bool breaks_pairs() const { return false; }

  double normal_conductivity() const { return normal_conductivity_; }
  double critical_temperature() const { return critical_temperature_; }

  /// −j / (ωμ0λ²), the conductivity of the paired electrons.
  static Complex london_conductivity(double frequency, double depth);
  /// λ0 / √(1 − tⁿ).
  static double two_fluid_depth(double depth_at_zero, double t, double exponent);

 private:
  bool follows_temperature() const final { return true; }
  std::vector<std::string> own_warnings(const Conditions& at) const final;

  double normal_conductivity_;
  double critical_temperature_;
  bool is_given_by_sheet_;
  MaterialLimits limits_;
  double limits_temperature_;  // not_applicable: the limits hold as given, up to Tc
};

}  // namespace cryoguide

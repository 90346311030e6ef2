// What every material with a conductivity shares: its surface impedance in bulk, as a film on a
// backing, and as a sheet. Displacement current is neglected.
#pragma once

#include <optional>

#include "materials/material_model.hpp"

namespace cryoguide {

class Conductor : public Material {
 public:
  Conductor(const MaterialRecipe& recipe, MaterialPtr backing);

  /// `thickness` and `backing`.
  static ParameterSpecs shared_parameters();

  Complex surface_impedance(const Conditions& at) const final;
  Complex bound_impedance(const Conditions& at) const final;
  MaterialPtr backing() const final { return backing_; }
  Complex sheet_impedance(const Conditions& at, double thickness) const final;
  double thickness() const final { return thickness_; }
  std::array<double, 2> frequency_range() const final;
  bool needs_temperature() const final;
  std::vector<std::string> warnings(const Conditions& at) const final;

 protected:
  virtual bool follows_temperature() const = 0;
  /// The warnings of this material, without those of its backing.
  virtual std::vector<std::string> own_warnings(const Conditions& at) const = 0;
  virtual double roughness_factor(const Conditions& /*at*/) const { return 1.0; }

 private:
  /// On a backing of this impedance; without one, on an open circuit.
  Complex impedance_on(std::optional<Complex> behind, const Conditions& at) const;

  double thickness_;
  MaterialPtr backing_;  // null for bulk
};

}  // namespace cryoguide

// What metals share: a real conductivity, a rough surface, and for some, such as aluminium, a
// critical temperature below which they follow Mattis and Bardeen.
#pragma once

#include "materials/conductor.hpp"

namespace cryoguide {

inline constexpr double room_temperature = 293.15;  // K

double skin_depth(double conductivity, double frequency);

/// The electrons' mean free path in m, within a factor of about 2 in the built-in metals.
double free_path(double conductivity);

class Metal : public Conductor {
 public:
  Metal(const MaterialRecipe& recipe, const MaterialPtr& backing);

  /// `critical_temperature`, `gap`, `roughness` and `roughness_model`, and those of a Conductor.
  static ParameterSpecs shared_parameters();

  Complex conductivity(const Conditions& at) const final;
  double penetration_depth(const Conditions& at) const final;

 protected:
  /// σn, which below Tc is the one that the Mattis-Bardeen integrals multiply.
  virtual double normal_conductivity(double temperature) const = 0;
  virtual std::vector<std::string> normal_state_warnings(const Conditions& at) const = 0;

  /// False without a critical temperature, and where the case gives no temperature.
  bool superconducts(double temperature) const { return temperature < critical_temperature_; }

 private:
  double roughness_factor(const Conditions& at) const final;
  std::vector<std::string> own_warnings(const Conditions& at) const final;

  double critical_temperature_;  // not_applicable: normal at every temperature
  double gap_at_zero_;
  double roughness_;  // root mean square height Rq
  bool hammerstad_;
};

}  // namespace cryoguide

// The conductivity of a BCS superconductor in the local limit.
#pragma once

#include "materials/material_model.hpp"

namespace cryoguide {

/// `gap`: Δ at 0 K.
ParameterSpec gap_parameter();

/// σ/σn = (σ1 − jσ2)/σn at t = T/Tc, which is below 1.
Complex mattis_bardeen_ratio(double gap_at_zero, double critical_temperature, double frequency,
                             double t);

/// λ = 1/√(ωμ0σ2)
double depth_of_conductivity(Complex conductivity, double frequency);

}  // namespace cryoguide

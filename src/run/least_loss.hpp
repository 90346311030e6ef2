// The frequency at which a mode's attenuation is least.
#pragma once

#include <functional>

#include "io/results/result_columns.hpp"

namespace cryoguide {

/// Brent's minimiser on log α against log (f − cutoff), within `range`, which lies above the
/// cutoff. `alpha` gives NaN where it is not known.
LeastLoss minimise_loss(const std::function<double(double)>& alpha, double cutoff, Interval range);

/// From 1.02 to 4 times the cutoff, or the series' own frequencies if the cutoff is zero; but
/// nowhere beyond a material's data.
Interval least_loss_range(const Series& series, double cutoff);

}  // namespace cryoguide

// What following and interpolation share.
#pragma once

#include <cmath>

#include "support/constants.hpp"

namespace cryoguide {

/// A temperature as the key of a map: a case may have none.
inline double temperature_key(double temperature) {
  return std::isnan(temperature) ? -1.0 : temperature;
}

/// n² between two frequencies or two temperatures. γ² is nearly linear in f², so n² is in 1/f².
inline Complex blended_square(bool by_frequency, double position, std::pair<double, Complex> below,
                              std::pair<double, Complex> above) {
  const auto measure = [by_frequency](double value) {
    return by_frequency ? 1 / (value * value) : value;
  };
  const double share =
      (measure(position) - measure(below.first)) / (measure(above.first) - measure(below.first));
  return (1 - share) * below.second + share * above.second;
}

}  // namespace cryoguide

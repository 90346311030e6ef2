// Scalar types and physical constants, in SI units (CODATA 2018).
#pragma once

#include <complex>
#include <limits>
#include <numbers>

namespace cryoguide {

using Complex = std::complex<double>;

inline constexpr Complex imaginary_unit{0.0, 1.0};
inline constexpr double not_applicable = std::numeric_limits<double>::quiet_NaN();
inline constexpr double pi = std::numbers::pi;
inline constexpr double speed_of_light = 299792458.0;
inline constexpr double mu0 = 1.25663706212e-6;
inline constexpr double eta0 = mu0 * speed_of_light;
inline constexpr double epsilon0 = 1.0 / (eta0 * speed_of_light);
inline constexpr double db_per_neper = 20.0 / std::numbers::ln10;

constexpr double angular_frequency(double frequency) { return 2.0 * pi * frequency; }
constexpr double vacuum_wavenumber(double frequency) {
  return angular_frequency(frequency) / speed_of_light;
}

/// |z| without std::abs's slow guard against overflow, which starts only at 1e154.
inline double magnitude(Complex z) { return std::sqrt(std::norm(z)); }

}  // namespace cryoguide

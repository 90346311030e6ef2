#include "materials/material.hpp"

#include <stdexcept>

namespace cryoguide {

std::array<Complex, 3> Material::permittivity() const {
  throw std::logic_error(name_ + " has no permittivity");
}

Complex Material::conductivity(const Conditions& /*at*/) const {
  throw std::logic_error(name_ + " has no conductivity");
}

std::array<Complex, 3> Material::effective_permittivity(const Conditions& at) const {
  std::array<Complex, 3> total = permittivity();
  const double sigma = conductivity(at).real();
  if (sigma == 0.0) return total;
  const Complex conduction{0.0, sigma / (angular_frequency(at.frequency) * epsilon0)};
  for (Complex& component : total) component -= conduction;
  return total;
}

Complex Material::surface_impedance(const Conditions& /*at*/) const {
  throw std::logic_error(name_ + " has no surface impedance");
}

Complex Material::sheet_impedance(const Conditions& /*at*/, double /*thickness*/) const {
  throw std::logic_error(name_ + " has no sheet impedance");
}

}  // namespace cryoguide

#include "network/uniform_line.hpp"

#include "linalg/dense.hpp"

namespace cryoguide {
namespace {

// Of a piece's impedance and admittance, at the ports' own. Its series then errs by 1e-14.
constexpr double short_piece = 1e-3;

// R + jωL or G + jωC. They are symmetric, so their order does not matter.
Eigen::MatrixXcd immittance(const UniformLine& line, const std::vector<double>& loss,
                            const std::vector<double>& store) {
  return Eigen::MatrixXd::Map(loss.data(), line.size, line.size) +
         Complex(0.0, angular_frequency(line.frequency)) *
             Eigen::MatrixXd::Map(store.data(), line.size, line.size);
}

// The terms of its ABCD matrix are scaled by exp(−θ), so none overflows.
Eigen::MatrixXcd single_line_scattering(Complex z, Complex y) {
  const Complex theta = std::sqrt(z * y);
  const Complex decay = std::exp(-theta);
  const Complex sinhc = theta == 0.0           ? 1.0
                        : magnitude(theta) < 1 ? decay * std::sinh(theta) / theta
                                               : (1.0 - decay * decay) / (2.0 * theta);
  const Complex sum = 1.0 + decay * decay + (z + y) * sinhc;
  const Complex reflected = (z - y) * sinhc / sum;
  const Complex passed = 2.0 * decay / sum;
  return Eigen::Matrix2cd{{reflected, passed}, {passed, reflected}};
}

}  // namespace

double UniformLine::largest_gamma() const {
  return std::sqrt(row_norm(product(immittance(*this, resistance, inductance),
                                    immittance(*this, conductance, capacitance))));
}

// A short piece is doubled until it is the whole. That needs no modes, and no term ever grows.
Eigen::MatrixXcd line_scattering(Eigen::MatrixXcd z, Eigen::MatrixXcd y) {
  const Eigen::Index size = z.rows();
  if (size == 1) return single_line_scattering(z(0, 0), y(0, 0));
  const int doublings =
      std::max(0, std::ilogb(std::max(row_norm(z), row_norm(y)) / short_piece) + 1);
  z *= std::ldexp(1.0, -doublings);
  y *= std::ldexp(1.0, -doublings);

  // Half of the piece, open or shorted at its middle.
  const Eigen::MatrixXcd unit = Eigen::MatrixXcd::Identity(size, size);
  const Eigen::MatrixXcd open = y / 2 - product(y, product(z, y)) / 24;
  const Eigen::MatrixXcd shorted = z / 2 - product(z, product(y, z)) / 24;
  const Eigen::MatrixXcd even = solve_dense(unit + open, unit - open);
  const Eigen::MatrixXcd odd = solve_dense(unit + shorted, shorted - unit);
  Eigen::MatrixXcd reflected = (even + odd) / 2;
  Eigen::MatrixXcd passed = (even - odd) / 2;
  for (int k = 0; k < doublings; ++k) {
    const Eigen::MatrixXcd between = solve_dense(unit - product(reflected, reflected), passed);
    reflected += product(passed, product(reflected, between));
    passed = product(passed, between);
  }
  Eigen::MatrixXcd whole(2 * size, 2 * size);
  whole << reflected, passed, passed, reflected;
  return whole;
}

Eigen::MatrixXcd UniformLine::scattering(double length, double port_impedance) const {
  return line_scattering(immittance(*this, resistance, inductance) * (length / port_impedance),
                         immittance(*this, conductance, capacitance) * (length * port_impedance));
}

}  // namespace cryoguide

// A length of line of any number of conductors, as a network.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "support/constants.hpp"

namespace cryoguide {

/// From the series impedance and the shunt admittance of the whole length, each over that of the
/// ports. These are first each conductor's near end, and then each one's far end.
Eigen::MatrixXcd line_scattering(Eigen::MatrixXcd z, Eigen::MatrixXcd y);

/// At one frequency. The matrices are per metre, by row and then column.
struct UniformLine {
  int size = 0;
  double frequency = 0.0;
  std::vector<double> resistance;
  std::vector<double> inductance;
  std::vector<double> conductance;
  std::vector<double> capacitance;

  /// A bound on |γ| of every mode.
  double largest_gamma() const;
  /// For ports of one impedance.
  Eigen::MatrixXcd scattering(double length, double port_impedance) const;
};

}  // namespace cryoguide

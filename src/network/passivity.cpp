#include "network/passivity.hpp"

#include <Eigen/Eigenvalues>
#include <cmath>

#include "junction/renormalization.hpp"
#include "support/constants.hpp"

namespace cryoguide {
namespace {

double power_delivered(const Eigen::MatrixXcd& s, int input) {
  double power = 0.0;
  for (int port = 0; port < s.rows(); ++port) {
    if (port != input) power += std::norm(s(port, input));
  }
  return power;
}

}  // namespace

Eigen::MatrixXcd at_real_references(const Eigen::MatrixXcd& s, const Eigen::VectorXcd& references) {
  return Renormalized(s, references, references.cwiseAbs()).s;
}

double passivity_margin(const Eigen::MatrixXcd& s) {
  const Eigen::MatrixXcd absorbed =
      Eigen::MatrixXcd::Identity(s.cols(), s.cols()) - s.adjoint() * s;
  if (!absorbed.allFinite()) return not_applicable;
  return Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd>(absorbed, Eigen::EigenvaluesOnly)
      .eigenvalues()(0);
}

double reciprocity_error(const Eigen::MatrixXcd& s) {
  return (s - s.transpose()).cwiseAbs().maxCoeff();
}

double excess_loss_db(const Eigen::MatrixXcd& s, int input) {
  const double power = power_delivered(s, input);
  return power > 0.0 ? 0.0 - 10.0 * std::log10(power) : not_applicable;
}

// S = fixed + α paths, where α² is the power delivered. The norm of S is convex in α, so the
// passive α are one interval, and bisection finds its end.
double least_excess_loss_db(const Eigen::MatrixXcd& s, int input, double isolation_db) {
  constexpr int halvings = 50;
  const double power = power_delivered(s, input);
  if (!(power > 0.0)) return not_applicable;
  const double leak = std::pow(10.0, -isolation_db / 20.0);
  Eigen::MatrixXcd fixed = s.diagonal().asDiagonal();
  Eigen::MatrixXcd paths = Eigen::MatrixXcd::Zero(s.rows(), s.cols());
  for (int i = 0; i < s.rows(); ++i) {
    for (int j = 0; j < s.cols(); ++j) {
      if (i == j) continue;
      if (i == input || j == input) {
        paths(i, j) = s(i, j) / std::sqrt(power);
      } else {
        fixed(i, j) = s(i, j) == 0.0 ? Complex(leak) : std::polar(leak, std::arg(s(i, j)));
      }
    }
  }
  if (!(passivity_margin(fixed) > 0.0)) return not_applicable;
  double passive = 0.0;
  double active = 1.0;
  for (int step = 0; step < halvings; ++step) {
    const double middle = (passive + active) / 2.0;
    (passivity_margin(fixed + middle * paths) >= 0.0 ? passive : active) = middle;
  }
  return 0.0 - 20.0 * std::log10(active);
}

}  // namespace cryoguide

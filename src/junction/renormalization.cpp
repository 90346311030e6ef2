#include "junction/renormalization.hpp"

#include "linalg/dense.hpp"

namespace cryoguide {

// The new waves are a′ = P a + M b and b′ = M a + P b, where P and M are diagonal.
Renormalized::Renormalized(const Eigen::MatrixXcd& given, const Eigen::VectorXcd& from,
                           const Eigen::VectorXcd& to)
    : s(given), after(Eigen::MatrixXcd::Identity(s.rows(), s.cols())), before(after) {
  Eigen::MatrixXcd plus = after;
  Eigen::MatrixXcd minus = Eigen::MatrixXcd::Zero(s.rows(), s.cols());
  for (int port = 0; port < s.rows(); ++port) {
    if (!(std::abs(from[port] - to[port]) > 0)) continue;
    const Complex scale = 2.0 * std::sqrt(from[port]) * std::sqrt(to[port]);
    plus(port, port) = (from[port] + to[port]) / scale;
    minus(port, port) = (from[port] - to[port]) / scale;
  }
  if (minus.isZero(0.0)) return;
  before = inverse_of(plus + product(minus, given));
  s = product(minus + product(plus, given), before);
  after = plus - product(s, minus);
}

Eigen::MatrixXcd Renormalized::change(const Eigen::MatrixXcd& of_given) const {
  return product(after, product(of_given, before));
}

Eigen::MatrixXd Renormalized::bound(const Eigen::MatrixXd& errors) const {
  return real_product("N", after.cwiseAbs(), real_product("N", errors, before.cwiseAbs()));
}

}  // namespace cryoguide

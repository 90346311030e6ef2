// The same network with other port impedances, for the waves (V ± Z I)/(2√Z).
#pragma once

#include <Eigen/Core>

namespace cryoguide {

/// A port whose impedance is NaN on either side, as a hollow guide's is, keeps its own waves.
struct Renormalized {
  Renormalized(const Eigen::MatrixXcd& given, const Eigen::VectorXcd& from,
               const Eigen::VectorXcd& to);

  /// What a small change in the given S makes of this one.
  Eigen::MatrixXcd change(const Eigen::MatrixXcd& of_given) const;
  /// The most that errors of these sizes can make.
  Eigen::MatrixXd bound(const Eigen::MatrixXd& errors) const;

  Eigen::MatrixXcd s;
  Eigen::MatrixXcd after;  // δS′ = after · δS · before
  Eigen::MatrixXcd before;
};

}  // namespace cryoguide

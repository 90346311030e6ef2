// The LU factors of a small dense matrix that may be singular to round-off.
#pragma once

#include <Eigen/Core>

namespace cryoguide {

/// Eigen's PartialPivLU less its moduli of complex numbers, which at these sizes are half its time.
class SmallFactors {
 public:
  explicit SmallFactors(Eigen::MatrixXcd matrix);

  void solve_in_place(Eigen::VectorXcd& vector) const;

 private:
  Eigen::MatrixXcd factors_;
  Eigen::Transpositions<Eigen::Dynamic> swaps_;
};

}  // namespace cryoguide

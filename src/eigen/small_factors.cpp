#include "eigen/small_factors.hpp"

#include <Eigen/LU>

#include "support/constants.hpp"

// Eigen's hook for the size by which pivots are chosen. This one is LAPACK's.
template <>
struct Eigen::internal::scalar_score_coeff_op<cryoguide::Complex> {
  using result_type = double;
  double operator()(const cryoguide::Complex& z) const {
    return std::abs(z.real()) + std::abs(z.imag());
  }
};

namespace cryoguide {

SmallFactors::SmallFactors(Eigen::MatrixXcd matrix)
    : factors_(std::move(matrix)), swaps_(factors_.rows()) {
  int swap_count = 0;
  Eigen::internal::partial_lu_inplace(factors_, swaps_, swap_count);
  // At a root to the last bit, any tiny pivot gives the null vector.
  for (Complex& pivot : factors_.diagonal()) {
    if (pivot == 0.0) pivot = 1e-30;
  }
}

void SmallFactors::solve_in_place(Eigen::VectorXcd& vector) const {
  vector = swaps_ * vector;
  factors_.triangularView<Eigen::UnitLower>().solveInPlace(vector);
  factors_.triangularView<Eigen::Upper>().solveInPlace(vector);
}

}  // namespace cryoguide

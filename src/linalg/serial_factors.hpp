// LDLᵀ of a small complex symmetric matrix on one rank, without pivoting.
#pragma once

#include <Eigen/SparseCholesky>
#include <span>
#include <vector>

#include "linalg/symmetric_scalar.hpp"

namespace cryoguide {

/// Eigen's simplicial factorization. On a small matrix MUMPS spends longer on its many small
/// fronts than on the arithmetic, and PETSc's own kernels take twice as long.
class SerialFactors {
 public:
  /// Takes the whole pattern, by rows.
  SerialFactors(const std::vector<int>& row_starts, const std::vector<int>& columns);

  /// Takes the values in the pattern's order. False if a pivot is zero.
  bool factorize(std::span<const Complex> values);
  /// The two may be one array.
  void solve(const Complex* right_side, Complex* solution) const;

 private:
  using Matrix = Eigen::SparseMatrix<SymmetricScalar>;

  Eigen::PermutationMatrix<Eigen::Dynamic> order_;  // the row that comes in each place
  Matrix upper_;
  std::vector<int> sources_;  // of its entries, in the whole pattern
  Eigen::SimplicialLDLT<Matrix, Eigen::Upper, Eigen::NaturalOrdering<int>> factors_;
  Eigen::VectorX<SymmetricScalar> inverse_pivots_;
  mutable Eigen::VectorX<SymmetricScalar> work_;
};

}  // namespace cryoguide

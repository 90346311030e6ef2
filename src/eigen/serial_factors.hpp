// LDLᵀ of a small complex symmetric matrix on one rank, without pivoting.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "support/constants.hpp"

namespace cryoguide {

/// Eigen's simplicial factorization. Where the factor's columns are short, MUMPS spends longer on
/// its many small fronts than on the arithmetic, and PETSc's own kernels take twice as long.
class SerialFactors {
 public:
  /// Takes the whole pattern, by rows. Null if the factor is one that MUMPS makes faster.
  static std::unique_ptr<SerialFactors> if_suited(const std::vector<int>& row_starts,
                                                  const std::vector<int>& columns);
  virtual ~SerialFactors() = default;

  /// Takes the values in the pattern's order. False if a pivot is zero.
  virtual bool factorize(std::span<const Complex> values) = 0;
  /// The two may be one array.
  virtual void solve(const Complex* right_side, Complex* solution) const = 0;
};

}  // namespace cryoguide

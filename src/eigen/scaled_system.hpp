// A split problem at given coefficients, as distributed PETSc matrices with unit diagonal.
#pragma once

#include <optional>

#include "eigen/distributed_factors.hpp"
#include "eigen/serial_factors.hpp"
#include "eigen/split_problem.hpp"

namespace cryoguide {

using OwnedVec = Owner<Vec, VecDestroy>;

/// A point near n: its square differs by about this share of n², or of 1 if that is larger.
Complex beside(Complex n, double share);

/// All its matrices share one pattern, so the ordering and symbolic factorization are found once.
/// Every member is collective.
class ScaledSystem {
 public:
  explicit ScaledSystem(const SplitProblem& problem);

  const SplitProblem& problem() const { return problem_; }
  const Coefficients& coefficients() const { return coefficients_; }

  /// Takes new coefficients, scaled for roots of about this size.
  void set_coefficients(const Coefficients& coefficients, Complex near);

  OwnedMat create_matrix() const;
  /// Sets the matrix to Σ weights[k] Tₖ, where T(n) = T₀ + n T₁ + n² T₂. The odd rows of T₁ take
  /// `odd_row_weight` in place of weights[1].
  void fill(Mat matrix, const Quadratic& weights, Complex odd_row_weight) const;

  /// Factorizes T at n, or just beside n where a pivot vanishes. Returns the point it used.
  Complex factorize(Complex n);
  /// The same a little way off: at the root itself, RII's correction cancels the whole vector.
  Complex factorize_beside(Complex n) { return factorize(beside(n, 2e-13)); }
  PetscErrorCode solve(Vec right_side, Vec solution) const;
  /// The same for the unscaled problem, from the own rows to a whole vector. Overwrites work().
  Eigen::VectorXcd solve(const Eigen::VectorXcd& own_rows) const;

  /// aᴴb in the scaled problem, for the own rows of two products T x.
  Complex product_dot(const Eigen::VectorXcd& a, const Eigen::VectorXcd& b) const;
  /// ‖T x‖/‖x‖ in the scaled problem, from the own rows of T x and the whole x.
  double backward_error(const Eigen::VectorXcd& residual, const Eigen::VectorXcd& vector) const;

  std::optional<Complex> factorized_at() const { return factorized_at_; }

  Vec work() const { return work_; }
  /// A fixed vector of the unscaled problem, which is irregular in the scaled one.
  Eigen::VectorXcd irregular_vector() const;
  /// Puts a vector of the unscaled problem into work(); an empty one gives a fixed irregular one.
  void load(const Eigen::VectorXcd& vector) const;
  /// The whole vector of the unscaled problem that work() holds.
  Eigen::VectorXcd unload() const;

 private:
  void merge_patterns();
  template <typename Use>
  void for_rows(const Quadratic& weights, Complex odd_row_weight, const Use& use) const;
  bool try_to_factorize(Complex n);
  bool solves_stably(Complex n) const;

  const SplitProblem& problem_;
  Coefficients coefficients_;
  std::optional<Complex> factorized_at_;
  Eigen::VectorXd scaling_;
  std::vector<int> row_starts_;
  std::vector<int> columns_;
  OwnedVec work_;
  OwnedVec right_side_;
  std::unique_ptr<SerialFactors> serial_;  // for as long as they serve
  std::optional<DistributedFactors> distributed_;
};

}  // namespace cryoguide

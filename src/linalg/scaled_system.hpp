// A split problem at given coefficients, as distributed PETSc matrices with unit diagonal.
#pragma once

#include <optional>

#include "linalg/split_problem.hpp"
#include "linalg/substructures.hpp"

namespace cryoguide {

using OwnedVec = Owner<Vec, VecDestroy>;

/// A point near n: its square differs by about this share of n², or of 1 if that is larger.
Complex beside(Complex n, double share);

/// All its matrices share one pattern, so the ordering and symbolic factorization are found once.
/// PETSc's objects are of the scaled problem, and Eigen's of the unscaled one. Every member is
/// collective.
class ScaledSystem {
 public:
  explicit ScaledSystem(const SplitProblem& problem);
  ScaledSystem(const ScaledSystem&) = delete;
  ScaledSystem& operator=(const ScaledSystem&) = delete;

  const SplitProblem& problem() const { return problem_; }
  const Coefficients& coefficients() const { return coefficients_; }

  /// Takes new coefficients, scaled for roots of about this size.
  void set_coefficients(const Coefficients& coefficients, Complex near);

  OwnedMat create_matrix() const;
  void fill(Mat matrix, const Factors& factors) const;

  /// Factorizes T at n, or just beside n where a pivot vanishes. Returns the point it used.
  Complex factorize(Complex n);
  /// The same a little way off, for an iteration whose correction would cancel at the root itself.
  Complex factorize_beside(Complex n);
  std::optional<Complex> factorized_at() const { return factorized_at_; }
  PetscErrorCode solve(Vec right_side, Vec solution) const;
  /// Overwrites work().
  Eigen::MatrixXcd solve(Eigen::MatrixXcd right_sides) const;

  /// The solutions for a unit load on each of these rows.
  Eigen::MatrixXcd solve_for_loads(const std::vector<int>& loaded) const;

  /// aᴴb in the scaled problem, for two products T x.
  Complex product_dot(const Eigen::VectorXcd& a, const Eigen::VectorXcd& b) const;
  /// And for two vectors x.
  Complex dot(const Eigen::VectorXcd& a, const Eigen::VectorXcd& b) const;
  /// ‖x‖ in the scaled problem.
  double norm(const Eigen::VectorXcd& x) const;
  /// A fixed start for iterations, with no symmetry that could hide a root.
  Eigen::VectorXcd irregular_vector() const;

  Vec work() const;
  /// Puts a vector into work(), and returns that.
  Vec load(const Eigen::VectorXcd& x) const;
  Eigen::VectorXcd unload() const;

 private:
  std::vector<Complex> scaled_values(const Factors& factors) const;
  bool try_to_factorize(Complex n);
  bool solves_stably(Complex n) const;

  const SplitProblem& problem_;
  Coefficients coefficients_;
  std::optional<Complex> factorized_at_;
  Eigen::VectorXd scaling_;
  Eigen::VectorXd halo_scaling_;
  RowPattern pattern_;
  mutable OwnedVec work_;  // made when first needed
  OwnedVec right_side_;
  std::optional<Substructures> parts_;
  bool uses_parts_ = false;                        // for the current factors
  std::optional<DistributedFactors> distributed_;  // of the whole matrix, where those fail
};

}  // namespace cryoguide

// Roots of a scaled system, by SLEPc's nonlinear, polynomial and linear eigensolvers.
#pragma once

#include <slepcnep.h>
#include <slepcpep.h>

#include <optional>

#include "eigen/scaled_system.hpp"

namespace cryoguide {

/// Every member is collective, and works at the system's current coefficients.
class RootFinder {
 public:
  explicit RootFinder(ScaledSystem& system) : system_(system) {}
  RootFinder(const RootFinder&) = delete;
  RootFinder& operator=(const RootFinder&) = delete;

  /// The lone root near a guess: NEP in split form, by residual inverse iteration (Neumaier,
  /// 1985). Gives nothing unless it converges.
  std::optional<Eigenpair> refine(Complex guess);

  /// The `count` roots of a tight cluster away from n = 0: PEP with shift and invert.
  std::vector<Eigenpair> cluster(Complex centre, int count);

  /// The roots whose squares are nearest a target, `count` or more if all goes well. Dividing the
  /// odd unknowns by n makes T linear in n², where a root appears once and stays simple at n = 0;
  /// EPS solves that by Krylov-Schur with shift and invert.
  std::vector<Eigenpair> nearest(Complex target_square, int count);

 private:
  /// Frees the matrices of a solve when it ends, unless they are small.
  struct Release {
    RootFinder& finder;
    ~Release();
  };
  Mat power_matrix(int power);
  void create_nep();
  void fill_powers();

  int subspace_size(int count) const;
  void shift_and_invert(ST transform, PetscErrorCode (*apply)(PC, Vec, Vec));
  void use_factorization(KSP solver, PetscErrorCode (*apply)(PC, Vec, Vec));
  static PetscErrorCode solve_plain(PC shell, Vec right_side, Vec solution);
  static PetscErrorCode solve_in_squares(PC shell, Vec right_side, Vec solution);
  static PetscErrorCode judge_residual(NEP nep, PetscScalar value, PetscScalar unused,
                                       PetscReal residual, PetscReal* estimate, void* context);
  PetscErrorCode scale_odd(Vec vector, Complex factor) const;

  ScaledSystem& system_;
  std::array<OwnedMat, 3> matrices_;
  std::array<Owner<FN, FNDestroy>, 3> monomials_;
  Owner<NEP, NEPDestroy> nep_;
  std::vector<double> residuals_;  // of the current NEP solve
  Complex odd_factor_;  // odd unknowns of T at the shift over those of the polynomial in n²
};

}  // namespace cryoguide

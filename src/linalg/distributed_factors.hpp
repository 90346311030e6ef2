// LDLᵀ of a distributed complex symmetric matrix by MUMPS, or what PETSc's options ask for.
#pragma once

#include <petscksp.h>

#include "support/petsc.hpp"

namespace cryoguide {

using OwnedMat = Owner<Mat, MatDestroy>;

/// Every member is collective.
class DistributedFactors {
 public:
  /// Whether the user has chosen a linear solver through PETSc's options.
  static bool asked_for();

  explicit DistributedFactors(OwnedMat matrix);

  Mat matrix() const { return matrix_; }
  /// Factorizations start without pivoting, whose search is a third of their time.
  bool may_begin_pivoting() const { return !pivots_; }
  void begin_pivoting();
  /// Of the matrix as it now is. False if it is singular; throws Failure if memory runs out.
  bool factorize();
  PetscErrorCode solve(Vec right_side, Vec solution) const {
    return KSPSolve(solver_, right_side, solution);
  }

 private:
  void create_solver();

  OwnedMat matrix_;
  Owner<KSP, KSPDestroy> solver_;
  bool pivots_ = asked_for();  // a solver that the user chose is not second-guessed
  int workspace_margin_ = 30;  // per cent that MUMPS keeps for growth by pivoting
};

}  // namespace cryoguide

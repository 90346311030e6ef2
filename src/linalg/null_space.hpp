// Null vectors of T(n), from SLEPc's singular value decomposition.
#pragma once

#include <slepcsvd.h>

#include "linalg/root.hpp"
#include "linalg/scaled_system.hpp"

namespace cryoguide {

struct NullSpace {
  Complex at;                        // n
  Eigen::MatrixXcd vectors;          // in columns; none if n is no root
  double smallest = not_applicable;  // singular values of the scaled T: the smallest,
  double next = not_applicable;      // and the first that is not null
};

/// The smallest singular triplets of T are the largest of T⁻¹, which Lanczos bidiagonalization
/// finds in a few solves. Collective.
class NullSpaceFinder {
 public:
  explicit NullSpaceFinder(ScaledSystem& system) : system_(system) {}
  NullSpaceFinder(const NullSpaceFinder&) = delete;
  NullSpaceFinder& operator=(const NullSpaceFinder&) = delete;

  /// Singular values below `level` count as null, as do those at round-off.
  NullSpace at(Complex n, double level = 0.0);
  /// At a multiple root, a resonance of part of the mesh can hide a null vector from the factors.
  /// This adds what the latest space lacks of a root's vector, if that part is null too.
  void add_if_missed(const Root& root, NullSpace& space) const;

 private:
  void create_svd();
  std::vector<double> smallest_singular_values(int count);
  static PetscErrorCode judge_residual(SVD svd, PetscReal value, PetscReal residual,
                                       PetscReal* estimate, void* context);

  ScaledSystem& system_;
  OwnedMat inverse_;
  Owner<SVD, SVDDestroy> svd_;
  Eigen::VectorXcd next_vector_;  // of the latest solve, which is the best start for a nearby one
  bool has_next_ = false;
  PetscReal tolerance_ = 0.0;  // these two as the options leave them
  PetscInt most_restarts_ = 0;
  double level_ = 0.0;
  double largest_ = 0.0;  // singular value of T⁻¹ in the current solve
};

}  // namespace cryoguide

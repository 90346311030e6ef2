// Null vectors of T(n), from SLEPc's singular value decomposition.
#pragma once

#include <slepcsvd.h>

#include "eigen/scaled_system.hpp"

namespace cryoguide {

struct NullSpace {
  std::vector<Eigen::VectorXcd> vectors;  // none if n is no root
  double smallest = not_applicable;       // singular values of the scaled T: the smallest,
  double next = not_applicable;           // and the first that is not null
};

/// The smallest singular triplets of T are the largest of T⁻¹, which Lanczos bidiagonalization
/// finds in a few solves. Collective.
class NullSpaceFinder {
 public:
  explicit NullSpaceFinder(ScaledSystem& system) : system_(system) {}
  NullSpaceFinder(const NullSpaceFinder&) = delete;
  NullSpaceFinder& operator=(const NullSpaceFinder&) = delete;

  /// `crowd` is the number of roots known to lie at or very near n.
  NullSpace at(Complex n, int crowd = 1);

 private:
  void create_inverse();
  void create_svd();
  std::vector<double> smallest_singular_values(int count);

  ScaledSystem& system_;
  OwnedMat inverse_;
  Owner<SVD, SVDDestroy> svd_;
};

}  // namespace cryoguide

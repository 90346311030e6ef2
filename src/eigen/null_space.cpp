#include "eigen/null_space.hpp"

namespace cryoguide {
namespace {

constexpr double null_level = 2e-14;   // round-off in a matrix of unit diagonal
constexpr double highest_null = 1e-9;  // a larger smallest value shows that n is no root
constexpr double least_gap = 30.0;

// T is symmetric, so this serves for the transpose as well.
PetscErrorCode apply_inverse(Mat inverse, Vec right_side, Vec solution) {
  ScaledSystem* system = nullptr;
  PetscCall(MatShellGetContext(inverse, &system));
  return system->solve(right_side, solution);
}

}  // namespace

void NullSpaceFinder::create_inverse() {
  const RowShare& rows = system_.problem().rows();
  check(MatCreateShell(rows.communicator(), rows.count(), rows.count(), rows.size(), rows.size(),
                       &system_, inverse_.reset()));
  using AnyFunction = decltype(third_parameter(MatShellSetOperation));
  // The detour through void (*)() marks the cast between function types as meant.
  const auto apply = reinterpret_cast<AnyFunction>(reinterpret_cast<void (*)()>(apply_inverse));
  for (const MatOperation operation : {MATOP_MULT, MATOP_MULT_TRANSPOSE}) {
    check(MatShellSetOperation(inverse_, operation, apply));
  }
}

void NullSpaceFinder::create_svd() {
  if (inverse_ == nullptr) create_inverse();
  check(SVDCreate(system_.problem().rows().communicator(), svd_.reset()));
  check(SVDSetOperators(svd_, inverse_, nullptr));
  check(SVDSetType(svd_, SVDTRLANCZOS));
  check(SVDSetImplicitTranspose(svd_, PETSC_TRUE));
  // The gap makes the null vectors exact at once. The next value is needed only roughly, and one
  // pass gives it; a restart would double the cost on a small system.
  check(SVDSetTolerances(svd_, 1.0, 20));
  check(SVDSetFromOptions(svd_));
}

std::vector<double> NullSpaceFinder::smallest_singular_values(int count) {
  if (svd_ == nullptr) create_svd();
  const int subspace = std::min(count + 1, system_.problem().rows().size());
  check(SVDSetDimensions(svd_, count, subspace, subspace));
  system_.load({});
  Vec start = system_.work();
  check(SVDSetInitialSpaces(svd_, 1, &start, 0, nullptr));
  if (SVDSolve(svd_) != 0) {
    svd_.reset();
    return {};
  }
  PetscInt converged = 0;
  check(SVDGetConverged(svd_, &converged));
  std::vector<double> values;
  for (PetscInt k = 0; k < converged; ++k) {
    PetscReal of_inverse = 0.0;
    check(SVDGetSingularTriplet(svd_, k, &of_inverse, nullptr, nullptr));
    values.push_back(1.0 / of_inverse);
  }
  return values;
}

NullSpace NullSpaceFinder::at(Complex n, int crowd) {
  system_.factorize(n);
  const int size = system_.problem().rows().size();
  std::vector<double> values;
  int nullity = 0;
  for (int count = std::min(crowd + 1, size);; count = std::min(2 * count, size)) {
    values = smallest_singular_values(count);
    // Lanczos can break down on a matrix that is singular to the last bit.
    for (int retry = 1; values.empty() && retry <= 3; ++retry) {
      system_.factorize(beside(n, 1e-15 * std::pow(10.0, retry)));
      values = smallest_singular_values(count);
    }
    if (values.empty() || !(values[0] < highest_null)) return {};
    const double level = std::max(null_level, least_gap * values[0]);
    for (nullity = 1; nullity < std::ssize(values) && values[nullity] < level;) ++nullity;
    if (nullity < count || count == size) break;
  }
  NullSpace space{{}, values[0], nullity < std::ssize(values) ? values[nullity] : not_applicable};
  for (int k = 0; k < nullity; ++k) {
    // A left singular vector of T⁻¹ is a right one of T.
    check(SVDGetSingularTriplet(svd_, k, nullptr, system_.work(), nullptr));
    space.vectors.push_back(system_.unload());
  }
  return space;
}

}  // namespace cryoguide

#include "linalg/null_space.hpp"

namespace cryoguide {
namespace {

constexpr double null_level = 2e-14;   // round-off in a matrix of unit diagonal
constexpr double highest_null = 1e-9;  // a larger smallest value shows that n is no root
constexpr double least_gap = 30.0;     // values closer to the smallest than this are null too

// Relative residuals of a triplet. The first value that is not null only says how well the root
// stands apart, and errs by about the square of its residual.
constexpr double null_tolerance = 1e-10;
constexpr double next_tolerance = 0.3;
constexpr int most_svd_restarts = 50;
constexpr int spare_svd_vectors = 2;
// Of the irregular vector in a warm start, so that no symmetry hides a null vector from it.
constexpr double irregular_share = 1e-3;

PetscErrorCode apply_inverse(Mat inverse, Vec right_side, Vec solution) {
  ScaledSystem* system = nullptr;
  PetscCall(MatShellGetContext(inverse, &system));
  return system->solve(right_side, solution);
}

// T is symmetric, so its adjoint is its conjugate.
PetscErrorCode apply_adjoint_inverse(Mat inverse, Vec right_side, Vec solution) {
  ScaledSystem* system = nullptr;
  PetscCall(MatShellGetContext(inverse, &system));
  PetscCall(VecCopy(right_side, system->work()));
  PetscCall(VecConjugate(system->work()));
  PetscCall(system->solve(system->work(), solution));
  return VecConjugate(solution);
}

}  // namespace

PetscErrorCode NullSpaceFinder::judge_residual(SVD /*svd*/, PetscReal value, PetscReal residual,
                                               PetscReal* estimate, void* context) {
  NullSpaceFinder& finder = *static_cast<NullSpaceFinder*>(context);
  finder.largest_ = std::max(finder.largest_, value);
  const bool null = least_gap * value > finder.largest_ || value * finder.level_ > 1;
  *estimate = residual / value * (null ? 1.0 : null_tolerance / next_tolerance);
  return {};
}

void NullSpaceFinder::create_svd() {
  const RowShare& rows = system_.problem().rows();
  check(MatCreateShell(rows.communicator, rows.count, rows.count, rows.size, rows.size, &system_,
                       inverse_.reset()));
  using AnyFunction = decltype(third_parameter(MatShellSetOperation));
  // The detour through void (*)() marks the cast between function types as meant.
  for (const auto& [operation, function] :
       {std::pair(MATOP_MULT, &apply_inverse), std::pair(MATOP_MULT_TRANSPOSE, &apply_inverse),
        std::pair(MATOP_MULT_HERMITIAN_TRANSPOSE, &apply_adjoint_inverse)}) {
    check(MatShellSetOperation(
        inverse_, operation,
        reinterpret_cast<AnyFunction>(reinterpret_cast<void (*)()>(function))));
  }
  check(SVDCreate(rows.communicator, svd_.reset()));
  check(SVDSetOperators(svd_, inverse_, nullptr));
  check(SVDSetType(svd_, SVDTRLANCZOS));
  check(SVDSetImplicitTranspose(svd_, PETSC_TRUE));
  check(SVDSetConvergenceTestFunction(svd_, judge_residual, this, nullptr));
  check(SVDSetTolerances(svd_, null_tolerance, most_svd_restarts));
  check(SVDSetFromOptions(svd_));
  check(SVDGetTolerances(svd_, &tolerance_, &most_restarts_));
}

// Empty unless all have converged. A warm start gets a step for each, and no restart.
std::vector<double> NullSpaceFinder::smallest_singular_values(int count) {
  if (svd_ == nullptr) create_svd();
  const bool warm = has_next_ && count == 2;
  const int vectors =
      std::min(count + (warm ? 0 : spare_svd_vectors), system_.problem().rows().size);
  check(SVDSetDimensions(svd_, count, vectors, vectors));
  check(SVDSetTolerances(svd_, tolerance_, warm ? 1 : most_restarts_));
  Vec start = system_.load(warm ? next_vector_ + irregular_share * system_.irregular_vector()
                                : system_.irregular_vector());
  check(SVDSetInitialSpaces(svd_, 1, &start, 0, nullptr));
  largest_ = 0.0;
  if (SVDSolve(svd_) != 0) {
    svd_.reset();
    return {};
  }
  PetscInt converged = 0;
  check(SVDGetConverged(svd_, &converged));
  std::vector<double> values;
  for (PetscInt k = 0; k < count && converged >= count; ++k) {
    PetscReal of_inverse = 0.0;
    check(SVDGetSingularTriplet(svd_, k, &of_inverse, nullptr, nullptr));
    values.push_back(1.0 / of_inverse);
  }
  return values;
}

NullSpace NullSpaceFinder::at(Complex n, double level) {
  level_ = std::max(level, null_level);
  NullSpace space{system_.factorize(n), {}};
  const int size = system_.problem().rows().size;
  std::vector<double> values;
  int nullity = 1;
  for (int count = std::min(level > 0 ? 3 : 2, size);; count = std::min(2 * count, size)) {
    values = smallest_singular_values(count);
    // A warm start can fail, and Lanczos can break down on a matrix singular to the last bit.
    for (const double offset : {0.0, 1e-14, 1e-13, 1e-12}) {
      if (!values.empty()) break;
      has_next_ = false;
      space.at = system_.factorize(beside(n, offset));
      values = smallest_singular_values(count);
    }
    if (values.empty() || !(values[0] < highest_null)) return space;
    while (nullity < count && values[nullity] < std::max(level_, least_gap * values[0])) ++nullity;
    if (nullity < count || count == size) break;
  }
  space.smallest = values[0];
  if (nullity < std::ssize(values)) space.next = values[nullity];
  space.vectors.resize(system_.problem().rows().count, nullity);
  for (int k = 0; k < nullity; ++k) {
    // A left singular vector of T⁻¹ is a right one of T.
    check(SVDGetSingularTriplet(svd_, k, nullptr, system_.work(), nullptr));
    space.vectors.col(k) = system_.unload();
  }
  has_next_ = nullity == 1 && values.size() > 1;
  if (has_next_) {
    // T is symmetric, so this is the right vector too, but improved by one more solve.
    check(SVDGetSingularTriplet(svd_, 1, nullptr, system_.work(), nullptr));
    next_vector_ = system_.unload().conjugate();
  }
  return space;
}

void NullSpaceFinder::add_if_missed(const Root& root, NullSpace& space) const {
  if (space.vectors.cols() == 0) return;
  Eigen::VectorXcd rest = root.vector / system_.norm(root.vector);
  for (const auto& vector : space.vectors.colwise()) rest -= system_.dot(vector, rest) * vector;
  const double size = system_.norm(rest);
  if (!(root.residual + least_gap * space.smallest < level_ * size)) return;
  space.vectors.conservativeResize(Eigen::NoChange, space.vectors.cols() + 1);
  space.vectors.rightCols<1>() = rest / size;
  space.next = not_applicable;
}

}  // namespace cryoguide

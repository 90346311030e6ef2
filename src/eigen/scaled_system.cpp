#include "eigen/scaled_system.hpp"

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "support/error.hpp"

namespace cryoguide {
namespace {

// On a small system, or a moderate one with a five-point stencil, MUMPS spends longer on its many
// small fronts than on the arithmetic, and PETSc's own factorization serves. KLU is no choice:
// PETSc 3.18 solves complex systems with its conjugate.
constexpr int small_system = 4000;
constexpr int moderate_system = 20'000;
constexpr size_t sparse_row = 6;  // entries
#ifdef PETSC_HAVE_SUITESPARSE
constexpr MatOrderingType least_degree = MATORDERINGAMD;
#else
constexpr MatOrderingType least_degree = MATORDERINGQMD;
#endif

// A value in [−½, ½) that depends on the row alone, and so not on the number of ranks.
double irregular_value(std::uint64_t row) {
  row = (row + 1) * 0x9E3779B97F4A7C15U;
  row = (row ^ (row >> 31U)) * 0xD6E8FEB86659FD93U;
  return static_cast<double>(row >> 11U) * 0x1p-53 - 0.5;
}

bool has_factorization(Mat matrix, MatSolverType package, MatFactorType type) {
  PetscBool available = PETSC_FALSE;
  check(MatGetFactorAvailable(matrix, package, type, &available));
  return available;
}

}  // namespace

Complex beside(Complex n, double share) {
  const double step = share * std::max(std::norm(n), 1.0);
  return n + step / std::max(std::abs(n), std::sqrt(step));
}

ScaledSystem::ScaledSystem(const SplitProblem& problem) : problem_(problem) {
  merge_patterns();
  const RowShare& rows = problem.rows();
  const bool sparse = columns_.size() <= sparse_row * rows.count();
  pivoting_ = rows.ranks() > 1 || rows.size() >= (sparse ? moderate_system : small_system);
  check(MatCreate(rows.communicator(), matrix_.reset()));
  check(MatSetSizes(matrix_, rows.count(), rows.count(), rows.size(), rows.size()));
  check(MatSetType(matrix_, MATAIJ));
  check(MatSeqAIJSetPreallocationCSR(matrix_, row_starts_.data(), columns_.data(), nullptr));
  check(MatMPIAIJSetPreallocationCSR(matrix_, row_starts_.data(), columns_.data(), nullptr));
  check(MatSetOption(matrix_, MAT_SYMMETRIC, PETSC_TRUE));
  check(MatSetOption(matrix_, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  check(MatCreateVecs(matrix_, work_.reset(), right_side_.reset()));
  create_factorization();
}

void ScaledSystem::merge_patterns() {
  row_starts_ = {0};
  for (int row = 0; row < problem_.rows().count(); ++row) {
    int last = -1;
    for (const SplitProblem::Entry& entry : problem_.row(row)) {
      if (std::exchange(last, entry.column) != entry.column) columns_.push_back(entry.column);
    }
    row_starts_.push_back(static_cast<PetscInt>(columns_.size()));
  }
}

void ScaledSystem::create_factorization() {
  check(KSPCreate(problem_.rows().communicator(), solver_.reset()));
  check(KSPSetType(solver_, KSPPREONLY));
  check(KSPSetOperators(solver_, matrix_, matrix_));
  PC factors = nullptr;
  check(KSPGetPC(solver_, &factors));
  if (pivoting_ && has_factorization(matrix_, MATSOLVERMUMPS, MAT_FACTOR_CHOLESKY)) {
    check(PCSetType(factors, PCCHOLESKY));  // LDLᵀ: T is complex symmetric
    check(PCFactorSetMatSolverType(factors, MATSOLVERMUMPS));
  } else if (pivoting_) {
    check(PCSetType(factors, PCLU));  // whichever package this PETSc has
  } else {
    check(PCSetType(factors, PCCHOLESKY));
    check(PCFactorSetMatSolverType(factors, MATSOLVERPETSC));
    check(PCFactorSetMatOrderingType(
        factors, problem_.rows().size() < small_system ? least_degree : MATORDERINGND));
    check(PCFactorSetZeroPivot(factors, 0.0));
  }
  check(KSPSetFromOptions(solver_));
  KSPType type = nullptr;
  check(KSPGetType(solver_, &type));
  direct_ = !pivoting_ && std::string_view(type) == KSPPREONLY ? factors : nullptr;
#ifdef PETSC_HAVE_MUMPS
  MatSolverType package = nullptr;
  check(PCFactorGetMatSolverType(factors, &package));
  if (package != nullptr && std::string_view(package) == MATSOLVERMUMPS) {
    Mat factored = nullptr;
    check(PCFactorSetUpMatSolverType(factors));
    check(PCFactorGetMatrix(factors, &factored));
    check(MatMumpsSetIcntl(factored, 6, 0));  // no matching and no scaling: the diagonal is one
    check(MatMumpsSetIcntl(factored, 8, 0));
    check(MatMumpsSetIcntl(factored, 12, 1));
    check(MatMumpsSetIcntl(factored, 14, workspace_margin_));
  }
#endif
}

void ScaledSystem::set_coefficients(const Coefficients& coefficients, Complex near) {
  coefficients_ = coefficients;
  factorized_at_.reset();
  scaling_ =
      problem_.rows().gather(problem_.diagonal(coefficients, near)).cwiseSqrt().cwiseInverse();
}

OwnedMat ScaledSystem::create_matrix() const {
  OwnedMat matrix;
  check(MatDuplicate(matrix_, MAT_SHARE_NONZERO_PATTERN, matrix.reset()));
  check(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_FALSE));  // not all that `fill` makes are
  return matrix;
}

void ScaledSystem::fill(Mat matrix, const Quadratic& weights, Complex odd_row_weight) const {
  std::vector<std::array<Complex, 2>> factors;  // for even rows and odd rows
  for (const Quadratic& c : coefficients_) {
    const Complex within = weights[0] * c[0] + weights[2] * c[2];
    factors.push_back({within + weights[1] * c[1], within + odd_row_weight * c[1]});
  }
  std::vector<Complex> values;
  for (int row = 0; row < problem_.rows().count(); ++row) {
    const int unknown = problem_.rows().first() + row;
    values.assign(row_starts_[row + 1] - row_starts_[row], 0.0);
    const int kind = problem_.odd(unknown) ? 1 : 0;
    const PetscInt* columns = &columns_[row_starts_[row]];
    size_t k = 0;
    for (const SplitProblem::Entry& entry : problem_.row(row)) {
      k += columns[k] == entry.column ? 0 : 1;
      values[k] += factors[entry.term][kind] * entry.value;
    }
    for (k = 0; k < values.size(); ++k) values[k] *= scaling_[unknown] * scaling_[columns[k]];
    check(MatSetValuesRow(matrix, unknown, values.data()));
  }
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

// Without pivoting, a resonance of part of the grid can spoil the factors unnoticed.
bool ScaledSystem::solves_stably() const {
  load({});
  check(VecCopy(work_, right_side_));
  check(solve(right_side_, work_));
  check(VecScale(right_side_, -1.0));
  check(MatMultAdd(matrix_, work_, right_side_, right_side_));
  PetscReal residual = 0.0;
  PetscReal size = 0.0;
  check(VecNorm(right_side_, NORM_2, &residual));
  check(VecNorm(work_, NORM_2, &size));
  return residual < 5e-14 * size;
}

Complex ScaledSystem::factorize(Complex n) {
  if (factorized_at_ == n) return n;
  constexpr int attempts = 6;
  for (int attempt = 1; attempt <= attempts; ++attempt) {
    fill(matrix_, {1.0, n, n * n}, n);
    const PetscErrorCode code = KSPSetUp(solver_);
    if (attempt == attempts) check(code);
    PC factors = nullptr;
    PCFailedReason reason = PC_NOERROR;
    check(KSPGetPC(solver_, &factors));
    check(PCGetFailedReason(factors, &reason));
    const bool factorized = code == 0 && reason == PC_NOERROR;
    if (factorized && (pivoting_ || solves_stably())) return factorized_at_.emplace(n);
    if (factorized || attempt > 2) pivoting_ = true;
    if (reason == PC_FACTOR_OUTMEMORY) {
      workspace_margin_ *= 3;
    } else if (!factorized) {
      n = beside(n, 1e-16 * std::pow(20.0, attempt));
    }
    create_factorization();
  }
  throw Failure("the matrix could not be factorized; memory may have run out");
}

PetscErrorCode ScaledSystem::solve(Vec right_side, Vec solution) const {
  // On a small system KSPSolve's bookkeeping costs as much as the solve.
  return direct_ != nullptr ? PCApply(direct_, right_side, solution)
                            : KSPSolve(solver_, right_side, solution);
}

Eigen::VectorXcd ScaledSystem::solve(const Eigen::VectorXcd& own_rows) const {
  const RowShare& rows = problem_.rows();
  PetscScalar* values = nullptr;
  check(VecGetArray(right_side_, &values));
  Eigen::Map<Eigen::VectorXcd>(values, rows.count()) =
      own_rows.cwiseProduct(scaling_.segment(rows.first(), rows.count()));
  check(VecRestoreArray(right_side_, &values));
  check(solve(right_side_, work_));
  return unload();
}

void ScaledSystem::load(const Eigen::VectorXcd& vector) const {
  PetscScalar* values = nullptr;
  check(VecGetArray(work_, &values));
  for (int row = 0; row < problem_.rows().count(); ++row) {
    const int unknown = problem_.rows().first() + row;
    values[row] =
        vector.size() == 0 ? irregular_value(unknown) : vector[unknown] / scaling_[unknown];
  }
  check(VecRestoreArray(work_, &values));
}

Eigen::VectorXcd ScaledSystem::unload() const {
  const PetscScalar* values = nullptr;
  check(VecGetArrayRead(work_, &values));
  const Eigen::VectorXcd own = Eigen::Map<const Eigen::VectorXcd>(values, problem_.rows().count());
  check(VecRestoreArrayRead(work_, &values));
  return problem_.rows().gather(own).cwiseProduct(scaling_);
}

}  // namespace cryoguide

#include "eigen/scaled_system.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "support/error.hpp"

namespace cryoguide {
namespace {

// A value in [−½, ½) that depends on the row alone, and so not on the number of ranks.
double irregular_value(std::uint64_t row) {
  row = (row + 1) * 0x9E3779B97F4A7C15U;
  row = (row ^ (row >> 31U)) * 0xD6E8FEB86659FD93U;
  return static_cast<double>(row >> 11U) * 0x1p-53 - 0.5;
}

}  // namespace

Complex beside(Complex n, double share) {
  const double step = share * std::max(std::norm(n), 1.0);
  return n + step / std::max(std::abs(n), std::sqrt(step));
}

ScaledSystem::ScaledSystem(const SplitProblem& problem) : problem_(problem) {
  merge_patterns();
  const RowShare& rows = problem.rows();
  check(VecCreate(rows.communicator(), work_.reset()));
  check(VecSetSizes(work_, rows.count(), rows.size()));
  check(VecSetType(work_, VECSTANDARD));
  if (rows.ranks() == 1 && !DistributedFactors::asked_for()) {
    serial_ = SerialFactors::if_suited(row_starts_, columns_);
  }
}

void ScaledSystem::merge_patterns() {
  row_starts_ = {0};
  for (int row = 0; row < problem_.rows().count(); ++row) {
    int last = -1;
    for (const SplitProblem::Entry& entry : problem_.row(row)) {
      if (std::exchange(last, entry.column) != entry.column) columns_.push_back(entry.column);
    }
    row_starts_.push_back(static_cast<int>(columns_.size()));
  }
}

void ScaledSystem::set_coefficients(const Coefficients& coefficients, Complex near) {
  coefficients_ = coefficients;
  factorized_at_.reset();
  scaling_ =
      problem_.rows().gather(problem_.diagonal(coefficients, near)).cwiseSqrt().cwiseInverse();
}

OwnedMat ScaledSystem::create_matrix() const {
  OwnedMat matrix;
  if (distributed_) {
    check(MatDuplicate(distributed_->matrix(), MAT_SHARE_NONZERO_PATTERN, matrix.reset()));
    check(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_FALSE));  // not all that `fill` makes are
    return matrix;
  }
  const RowShare& rows = problem_.rows();
  const std::vector<PetscInt> starts(row_starts_.begin(), row_starts_.end());
  const std::vector<PetscInt> columns(columns_.begin(), columns_.end());
  check(MatCreate(rows.communicator(), matrix.reset()));
  check(MatSetSizes(matrix, rows.count(), rows.count(), rows.size(), rows.size()));
  check(MatSetType(matrix, MATAIJ));
  check(MatSeqAIJSetPreallocationCSR(matrix, starts.data(), columns.data(), nullptr));
  check(MatMPIAIJSetPreallocationCSR(matrix, starts.data(), columns.data(), nullptr));
  return matrix;
}

// Calls back with each own row's number and values.
template <typename Use>
void ScaledSystem::for_rows(const Quadratic& weights, Complex odd_row_weight,
                            const Use& use) const {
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
    const int* columns = &columns_[row_starts_[row]];
    size_t k = 0;
    for (const SplitProblem::Entry& entry : problem_.row(row)) {
      k += columns[k] == entry.column ? 0 : 1;
      values[k] += factors[entry.term][kind] * entry.value;
    }
    for (k = 0; k < values.size(); ++k) values[k] *= scaling_[unknown] * scaling_[columns[k]];
    use(unknown, values);
  }
}

void ScaledSystem::fill(Mat matrix, const Quadratic& weights, Complex odd_row_weight) const {
  for_rows(weights, odd_row_weight, [&](int row, const std::vector<Complex>& values) {
    check(MatSetValuesRow(matrix, row, values.data()));
  });
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

// Without pivoting, a resonance of part of the grid can spoil the factors unnoticed.
bool ScaledSystem::solves_stably(Complex n) const {
  const Eigen::VectorXcd right_side = irregular_vector().cwiseQuotient(scaling_.cwiseAbs2());
  const Eigen::VectorXcd solution = solve(right_side);
  return backward_error(problem_.apply(values_at(coefficients_, n), solution) - right_side,
                        solution) < 5e-14;
}

bool ScaledSystem::try_to_factorize(Complex n) {
  if (serial_) {
    std::vector<Complex> all;
    all.reserve(columns_.size());
    for_rows({1.0, n, n * n}, n, [&](int /*row*/, const std::vector<Complex>& values) {
      all.insert(all.end(), values.begin(), values.end());
    });
    if (!serial_->factorize(all)) return false;
    if (solves_stably(n)) return true;
    serial_.reset();
  }
  if (!distributed_) {
    distributed_.emplace(create_matrix());
    check(VecDuplicate(work_, right_side_.reset()));
  }
  fill(distributed_->matrix(), {1.0, n, n * n}, n);
  if (!distributed_->pivots()) {
    if (distributed_->factorize() && (distributed_->pivots() || solves_stably(n))) return true;
    distributed_->begin_pivoting();
  }
  return distributed_->factorize();
}

Complex ScaledSystem::factorize(Complex n) {
  if (factorized_at_ == n) return n;
  for (int attempt = 1; attempt <= 6; ++attempt) {
    if (try_to_factorize(n)) return factorized_at_.emplace(n);
    if (attempt > 2) serial_.reset();
    n = beside(n, 1e-16 * std::pow(20.0, attempt));
  }
  throw Failure("the matrix could not be factorized; memory may have run out");
}

PetscErrorCode ScaledSystem::solve(Vec right_side, Vec solution) const {
  if (!serial_) return distributed_ ? distributed_->solve(right_side, solution) : PETSC_ERR_ORDER;
  const PetscScalar* from = nullptr;
  PetscScalar* to = nullptr;
  PetscCall(VecGetArrayRead(right_side, &from));
  PetscCall(VecGetArrayWrite(solution, &to));
  serial_->solve(from, to);
  PetscCall(VecRestoreArrayWrite(solution, &to));
  return VecRestoreArrayRead(right_side, &from);
}

Eigen::VectorXcd ScaledSystem::solve(const Eigen::VectorXcd& own_rows) const {
  const RowShare& rows = problem_.rows();
  Eigen::VectorXcd scaled = own_rows.cwiseProduct(scaling_.segment(rows.first(), rows.count()));
  if (serial_) {
    serial_->solve(scaled.data(), scaled.data());
    return scaled.cwiseProduct(scaling_);
  }
  PetscScalar* values = nullptr;
  check(VecGetArrayWrite(right_side_, &values));
  std::ranges::copy(scaled, values);
  check(VecRestoreArrayWrite(right_side_, &values));
  check(solve(right_side_, work_));
  return unload();
}

Complex ScaledSystem::product_dot(const Eigen::VectorXcd& a, const Eigen::VectorXcd& b) const {
  const RowShare& rows = problem_.rows();
  Complex sum = a.dot(b.cwiseProduct(scaling_.segment(rows.first(), rows.count()).cwiseAbs2()));
  rows.sum(reinterpret_cast<double*>(&sum), 2);
  return sum;
}

double ScaledSystem::backward_error(const Eigen::VectorXcd& residual,
                                    const Eigen::VectorXcd& vector) const {
  return std::sqrt(product_dot(residual, residual).real() /
                   vector.cwiseAbs2().cwiseQuotient(scaling_.cwiseAbs2()).sum());
}

Eigen::VectorXcd ScaledSystem::irregular_vector() const {
  Eigen::VectorXcd vector(scaling_.size());
  for (int k = 0; k < vector.size(); ++k) vector[k] = irregular_value(k) * scaling_[k];
  return vector;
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

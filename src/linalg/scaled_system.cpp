#include "linalg/scaled_system.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "linalg/dense.hpp"
#include "support/error.hpp"
#include "support/host.hpp"

namespace cryoguide {
namespace {

constexpr double stable_residual = 5e-14;   // of a test solve, a few hundred times round-off
constexpr double iteration_offset = 2e-13;  // leaves three digits of the correction
constexpr int most_factorizations = 6;      // each twenty times further from a vanishing pivot

// A value in [−½, ½) that depends on the row alone, and so not on the number of ranks.
double irregular_value(std::uint64_t row) {
  row = (row + 1) * 0x9E3779B97F4A7C15U;
  row = (row ^ (row >> 31U)) * 0xD6E8FEB86659FD93U;
  return static_cast<double>(row >> 11U) * 0x1p-53 - 0.5;
}

void write_vector(Vec vector, const Eigen::VectorXcd& values) {
  PetscScalar* to = nullptr;
  check(VecGetArrayWrite(vector, &to));
  std::ranges::copy(values, to);
  check(VecRestoreArrayWrite(vector, &to));
}

}  // namespace

Complex beside(Complex n, double share) {
  const double step = share * std::max(std::norm(n), 1.0);
  return n + step / std::max(std::abs(n), std::sqrt(step));
}

ScaledSystem::ScaledSystem(const SplitProblem& problem) : problem_(problem) {
  const RowShare& rows = problem.rows();
  for (int row = 0; row < rows.count; ++row) {
    int last = -1;
    for (const SplitProblem::Entry& entry : problem.row(row)) {
      if (std::exchange(last, entry.column) != entry.column)
        pattern_.columns.push_back(entry.column);
    }
    pattern_.starts.push_back(static_cast<int>(pattern_.columns.size()));
  }

  if (!DistributedFactors::asked_for() && Substructures::suit(rows, problem.halo(), pattern_))
    parts_.emplace(rows, problem.halo(), pattern_);
}

Vec ScaledSystem::work() const {
  if (work_ != nullptr) return work_;
  const RowShare& rows = problem_.rows();
  check(VecCreate(rows.communicator, work_.reset()));
  check(VecSetSizes(work_, rows.count, rows.size));
  check(VecSetType(work_, VECSTANDARD));
  return work_;
}

void ScaledSystem::set_coefficients(const Coefficients& coefficients, Complex near) {
  coefficients_ = coefficients;
  factorized_at_.reset();
  scaling_ = problem_.diagonal(coefficients, near).cwiseSqrt().cwiseInverse();
  halo_scaling_ = problem_.halo().extend(scaling_).real();
}

OwnedMat ScaledSystem::create_matrix() const {
  OwnedMat matrix;
  if (distributed_) {
    check(MatDuplicate(distributed_->matrix(), MAT_SHARE_NONZERO_PATTERN, matrix.reset()));
    check(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_FALSE));  // not all that `fill` makes are
    return matrix;
  }
  const RowShare& rows = problem_.rows();
  const std::vector<PetscInt> starts(pattern_.starts.begin(), pattern_.starts.end());
  std::vector<PetscInt> columns(pattern_.columns.size());
  std::ranges::transform(pattern_.columns, columns.begin(),
                         [this](int column) { return problem_.halo().global(column); });
  check(MatCreate(rows.communicator, matrix.reset()));
  check(MatSetSizes(matrix, rows.count, rows.count, rows.size, rows.size));
  check(MatSetType(matrix, MATAIJ));
  check(MatSeqAIJSetPreallocationCSR(matrix, starts.data(), columns.data(), nullptr));
  check(MatMPIAIJSetPreallocationCSR(matrix, starts.data(), columns.data(), nullptr));
  return matrix;
}

std::vector<Complex> ScaledSystem::scaled_values(const Factors& factors) const {
  std::vector<Complex> values(pattern_.columns.size());
  for (int row = 0; row < problem_.rows().count; ++row) {
    const Eigen::VectorXcd& in_row = factors[problem_.odd(row) ? 1 : 0];
    const std::span<const SplitProblem::Entry> entries = problem_.row(row);
    auto entry = entries.begin();
    for (int k = pattern_.starts[row]; k < pattern_.starts[row + 1]; ++k) {
      const int column = pattern_.columns[k];
      Eigen::Array2d sum = Eigen::Array2d::Zero();
      for (; entry != entries.end() && entry->column == column; ++entry)
        sum += entry->value * parts_of(in_row[entry->term]);
      parts_of(values[k]) = sum * (scaling_[row] * halo_scaling_[column]);
    }
  }
  return values;
}

void ScaledSystem::fill(Mat matrix, const Factors& factors) const {
  const std::vector<Complex> values = scaled_values(factors);
  for (int row = 0; row < problem_.rows().count; ++row) {
    check(MatSetValuesRow(matrix, problem_.rows().first + row, &values[pattern_.starts[row]]));
  }
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

// Without pivoting, a resonance of part of the mesh can spoil the factors unnoticed.
bool ScaledSystem::solves_stably(Complex n) const {
  const Eigen::VectorXcd right_side = irregular_vector().cwiseQuotient(scaling_.cwiseAbs2());
  const Eigen::VectorXcd x = solve(right_side);
  const Eigen::VectorXcd residual = problem_.apply(values_at(coefficients_, n), x) - right_side;
  return std::sqrt(product_dot(residual, residual).real()) < stable_residual * norm(x);
}

bool ScaledSystem::try_to_factorize(Complex n) {
  uses_parts_ = parts_.has_value();
  if (uses_parts_) {
    const double growth = parts_->factorize(scaled_values(values_at(coefficients_, n)));
    if (!std::isfinite(growth)) return false;
    if (growth * std::numeric_limits<double>::epsilon() < stable_residual || solves_stably(n))
      return true;
    uses_parts_ = false;
  }
  if (!distributed_) {
    distributed_.emplace(create_matrix());
    check(VecDuplicate(work(), right_side_.reset()));
  }
  fill(distributed_->matrix(), values_at(coefficients_, n));
  if (distributed_->may_begin_pivoting()) {
    if (!parts_ && distributed_->factorize() && solves_stably(n)) return true;
    distributed_->begin_pivoting();
  }
  return distributed_->factorize();
}

Complex ScaledSystem::factorize(Complex n) {
  if (factorized_at_ == n) return n;
  for (int attempt = 1; attempt <= most_factorizations; ++attempt) {
    if (try_to_factorize(n)) return factorized_at_.emplace(n);
    if (2 * attempt >= most_factorizations) parts_.reset();
    n = beside(n, 1e-16 * std::pow(20.0, attempt));
  }
  throw Failure("the matrix could not be factorized; memory may have run out" + blame_on_options());
}

Complex ScaledSystem::factorize_beside(Complex n) { return factorize(beside(n, iteration_offset)); }

PetscErrorCode ScaledSystem::solve(Vec right_side, Vec solution) const {
  if (!uses_parts_)
    return distributed_ ? distributed_->solve(right_side, solution) : PETSC_ERR_ORDER;
  const PetscScalar* from = nullptr;
  PetscScalar* to = nullptr;
  PetscCall(VecGetArrayRead(right_side, &from));
  PetscCall(VecGetArrayWrite(solution, &to));
  std::copy_n(from, scaling_.size(), to);
  PetscCall(parts_->solve(Eigen::VectorXcd::Map(to, scaling_.size())));
  PetscCall(VecRestoreArrayWrite(solution, &to));
  return VecRestoreArrayRead(right_side, &from);
}

Eigen::MatrixXcd ScaledSystem::solve(Eigen::MatrixXcd right_sides) const {
  allow_interruption();
  right_sides.array().colwise() *= scaling_.array().cast<Complex>();
  if (uses_parts_) {
    check(parts_->solve(right_sides));
    return scaling_.asDiagonal() * right_sides;
  }
  for (auto column : right_sides.colwise()) {
    write_vector(right_side_, column);
    check(solve(right_side_, work()));
    column = unload();
  }
  return right_sides;
}

Eigen::MatrixXcd ScaledSystem::solve_for_loads(const std::vector<int>& loaded) const {
  const RowShare& rows = problem_.rows();
  Eigen::MatrixXcd loads = Eigen::MatrixXcd::Zero(rows.count, std::ssize(loaded));
  for (int k = 0; k < loads.cols(); ++k) {
    if (rows.owns(loaded[k])) loads(loaded[k] - rows.first, k) = 1.0;
  }
  return solve(std::move(loads));
}

Complex ScaledSystem::product_dot(const Eigen::VectorXcd& a, const Eigen::VectorXcd& b) const {
  return sum_over(problem_.rows().communicator, a.dot(b.cwiseProduct(scaling_.cwiseAbs2())));
}

Complex ScaledSystem::dot(const Eigen::VectorXcd& a, const Eigen::VectorXcd& b) const {
  return sum_over(problem_.rows().communicator, a.dot(b.cwiseQuotient(scaling_.cwiseAbs2())));
}

double ScaledSystem::norm(const Eigen::VectorXcd& x) const {
  return std::sqrt(sum_over(problem_.rows().communicator,
                            x.cwiseAbs2().cwiseQuotient(scaling_.cwiseAbs2()).sum()));
}

Eigen::VectorXcd ScaledSystem::irregular_vector() const {
  Eigen::VectorXcd x(scaling_.size());
  for (int k = 0; k < x.size(); ++k)
    x[k] = irregular_value(problem_.rows().first + k) * scaling_[k];
  return x;
}

Vec ScaledSystem::load(const Eigen::VectorXcd& x) const {
  write_vector(work(), x.cwiseProduct(scaling_.cwiseInverse()));
  return work_;
}

Eigen::VectorXcd ScaledSystem::unload() const {
  const PetscScalar* values = nullptr;
  check(VecGetArrayRead(work_, &values));
  Eigen::VectorXcd x = Eigen::VectorXcd::Map(values, scaling_.size()).cwiseProduct(scaling_);
  check(VecRestoreArrayRead(work_, &values));
  return x;
}

}  // namespace cryoguide

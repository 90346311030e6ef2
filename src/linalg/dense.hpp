// Small dense matrices. Eigen's templates for these are slow to compile, so one file holds them.
#pragma once

#include "linalg/rows.hpp"

namespace cryoguide {

Eigen::MatrixXcd product(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b);
/// Bᵀ A B, with no conjugate.
Eigen::MatrixXcd form_on(const Eigen::MatrixXcd& form, const Eigen::MatrixXcd& basis);
/// A⁻¹ B.
Eigen::MatrixXcd solve_dense(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b);

/// Collective. These rows of distributed columns, on every rank.
Eigen::MatrixXcd rows_at(const RowShare& rows, const Eigen::MatrixXcd& columns,
                         const std::vector<int>& wanted);

}  // namespace cryoguide

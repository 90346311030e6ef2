#include "linalg/dense.hpp"

#include <Eigen/LU>

namespace cryoguide {

Eigen::MatrixXcd product(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b) { return a * b; }

Eigen::MatrixXcd form_on(const Eigen::MatrixXcd& form, const Eigen::MatrixXcd& basis) {
  return product(basis.transpose(), product(form, basis));
}

Eigen::MatrixXcd solve_dense(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b) {
  const Eigen::PartialPivLU<Eigen::MatrixXcd> factors(a);
  Eigen::MatrixXcd solutions(b.rows(), b.cols());
  for (int k = 0; k < b.cols(); ++k)
    solutions.col(k) = Eigen::VectorXcd(factors.solve(Eigen::VectorXcd(b.col(k))));
  return solutions;
}

Eigen::MatrixXcd rows_at(const RowShare& rows, const Eigen::MatrixXcd& columns,
                         const std::vector<int>& wanted) {
  Eigen::MatrixXcd values = Eigen::MatrixXcd::Zero(std::ssize(wanted), columns.cols());
  for (int k = 0; k < values.rows(); ++k) {
    if (rows.owns(wanted[k])) values.row(k) = columns.row(wanted[k] - rows.first);
  }
  sum_over(rows.communicator, values.data(), values.size());
  return values;
}

}  // namespace cryoguide

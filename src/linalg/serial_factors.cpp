#include "linalg/serial_factors.hpp"

namespace cryoguide {

SerialFactors::SerialFactors(const std::vector<int>& row_starts, const std::vector<int>& columns) {
  const int size = static_cast<int>(row_starts.size()) - 1;
  const std::vector<float> ones(columns.size(), 1.0F);
  const Eigen::SparseMatrix<float> pattern = Eigen::Map<const Eigen::SparseMatrix<float>>(
      size, size, std::ssize(columns), row_starts.data(), columns.data(), ones.data());
  Eigen::AMDOrdering<int>()(pattern, order_);
  const Eigen::PermutationMatrix<Eigen::Dynamic> place = order_.inverse();

  upper_.resize(size, size);
  upper_.reserve((std::ssize(columns) + size) / 2);
  for (int column = 0; column < size; ++column) {
    upper_.startVec(column);
    const int row = order_.indices()[column];
    for (int k = row_starts[row]; k < row_starts[row + 1]; ++k) {
      if (place.indices()[columns[k]] > column) continue;
      upper_.insertBackByOuterInnerUnordered(column, place.indices()[columns[k]]);
      sources_.push_back(k);
    }
  }
  upper_.finalize();
  factors_.analyzePattern(upper_);
}

bool SerialFactors::factorize(std::span<const Complex> values) {
  for (size_t k = 0; k < sources_.size(); ++k) {
    upper_.valuePtr()[k] = SymmetricScalar(values[sources_[k]]);
  }
  factors_.factorize(upper_);
  if (factors_.info() != Eigen::Success) return false;
  inverse_pivots_ = factors_.vectorD();
  for (SymmetricScalar& pivot : inverse_pivots_) pivot = SymmetricScalar(1.0) / pivot;
  return true;
}

void SerialFactors::solve(const Complex* right_side, Complex* solution) const {
  const Eigen::VectorXi& rows = order_.indices();
  Eigen::VectorX<SymmetricScalar>& ordered = work_;
  ordered.resize(rows.size());
  for (int k = 0; k < rows.size(); ++k) ordered[k] = SymmetricScalar(right_side[rows[k]]);
  factors_.matrixL().solveInPlace(ordered);
  for (int k = 0; k < rows.size(); ++k) ordered[k] = ordered[k] * inverse_pivots_[k];
  factors_.matrixU().solveInPlace(ordered);
  for (int k = 0; k < rows.size(); ++k) solution[rows[k]] = ordered[k].value();
}

}  // namespace cryoguide

#include "eigen/serial_factors.hpp"

#include <Eigen/SparseCholesky>

#include "eigen/symmetric_scalar.hpp"

namespace cryoguide {
namespace {

constexpr int most_serial_rows = 30'000;
constexpr double longest_serial_columns = 120;  // in a mean weighted by their length

using UpperTriangle = Eigen::SparseMatrix<SymmetricScalar>;

class Simplicial final : public SerialFactors {
 public:
  Simplicial(const std::vector<int>& row_starts, const std::vector<int>& columns) {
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

  double weighted_column_length() const { return factors_.weighted_column_length(); }

  bool factorize(std::span<const Complex> values) override {
    for (size_t k = 0; k < sources_.size(); ++k) {
      upper_.valuePtr()[k] = SymmetricScalar(values[sources_[k]]);
    }
    factors_.factorize(upper_);
    return factors_.info() == Eigen::Success;
  }

  void solve(const Complex* right_side, Complex* solution) const override {
    const Eigen::VectorXi& rows = order_.indices();
    Eigen::VectorX<SymmetricScalar> ordered(rows.size());
    for (int k = 0; k < rows.size(); ++k) ordered[k] = SymmetricScalar(right_side[rows[k]]);
    ordered = factors_.solve(ordered);
    for (int k = 0; k < rows.size(); ++k) solution[rows[k]] = ordered[k].value();
  }

 private:
  struct Factors : Eigen::SimplicialLDLT<UpperTriangle, Eigen::Upper, Eigen::NaturalOrdering<int>> {
    double weighted_column_length() const {
      const Eigen::VectorXd lengths = m_nonZerosPerCol.cast<double>();
      return lengths.squaredNorm() / std::max(lengths.sum(), 1.0);
    }
  };

  Eigen::PermutationMatrix<Eigen::Dynamic> order_;  // the row that comes in each place
  UpperTriangle upper_;
  std::vector<int> sources_;  // of its entries, in the whole pattern
  Factors factors_;
};

}  // namespace

std::unique_ptr<SerialFactors> SerialFactors::if_suited(const std::vector<int>& row_starts,
                                                        const std::vector<int>& columns) {
  if (std::ssize(row_starts) > most_serial_rows) return nullptr;
  auto factors = std::make_unique<Simplicial>(row_starts, columns);
  if (factors->weighted_column_length() > longest_serial_columns) return nullptr;
  return factors;
}

}  // namespace cryoguide

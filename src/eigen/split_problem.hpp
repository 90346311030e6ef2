// The eigenproblem T(n) x = 0 in split form: T(n) = Σ (c₀ + c₁n + c₂n²) A.
//
// Each A is real, symmetric and fixed. The unknowns are even or odd: c₁ multiplies only entries
// that join the two kinds, and c₀ and c₂ only entries within one. So if n is a root, −n is the
// same root with its odd unknowns negated.
#pragma once

#include <mpi.h>

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <array>
#include <span>
#include <vector>

#include "support/constants.hpp"

namespace cryoguide {

using Quadratic = std::array<Complex, 3>;
using Coefficients = std::vector<Quadratic>;  // one for each term

struct Eigenpair {
  Complex value;
  Eigen::VectorXcd vector;
};

inline Complex value_at(const Quadratic& c, Complex n) { return c[0] + n * (c[1] + n * c[2]); }
inline Complex slope_at(const Quadratic& c, Complex n) { return c[1] + 2.0 * n * c[2]; }

/// What multiplies each term in T(n), and in dT/dn.
Eigen::VectorXcd values_at(const Coefficients& coefficients, Complex n);
Eigen::VectorXcd slopes_at(const Coefficients& coefficients, Complex n);

/// An even split of the rows over the ranks. `gather` and `sum` are collective.
class RowShare {
 public:
  RowShare(MPI_Comm communicator, int size);

  MPI_Comm communicator() const { return communicator_; }
  int ranks() const { return static_cast<int>(counts_.size()); }
  int size() const { return size_; }
  int first() const { return first_; }
  int count() const { return count_; }
  bool owns(int row) const { return row >= first_ && row < first_ + count_; }

  Eigen::VectorXd gather(Eigen::VectorXd own) const;
  Eigen::VectorXcd gather(Eigen::VectorXcd own) const;
  /// Replaces the values by their sums over the ranks.
  void sum(double* values, Eigen::Index count) const;

 private:
  MPI_Comm communicator_;
  int size_;
  int first_ = 0;
  int count_ = 0;
  std::vector<int> firsts_;
  std::vector<int> counts_;
};

/// A rank holds its own rows of each term. Vectors are whole and alike on every rank.
class SplitProblem {
 public:
  using Entries = std::vector<Eigen::Triplet<double>>;  // (row − first own row, column, value)

  struct Entry {
    int column;
    int term;
    double value;
  };

  /// One list for each term. Entries at one place are summed.
  SplitProblem(RowShare rows, std::vector<bool> odd, std::vector<Entries> entries);

  const RowShare& rows() const { return rows_; }
  bool odd(int unknown) const { return odd_[unknown] != 0; }
  int term_count() const { return term_count_; }
  /// One of the own rows, for all terms together, in order of column.
  std::span<const Entry> row(int own) const {
    return {entries_.data() + starts_[own], entries_.data() + starts_[own + 1]};
  }

  /// For the own rows, the size of the diagonal of T(n), with no cancellation between terms.
  Eigen::VectorXd diagonal(const Coefficients& coefficients, Complex n) const;
  /// The own rows of Σ factor A x.
  Eigen::VectorXcd apply(const Eigen::VectorXcd& factors, const Eigen::VectorXcd& x) const {
    return apply(factors, factors, x);
  }
  Eigen::VectorXcd apply(const Eigen::VectorXcd& in_even_rows, const Eigen::VectorXcd& in_odd_rows,
                         const Eigen::VectorXcd& x) const;
  /// xᵀ A x for each term. Collective.
  Eigen::VectorXcd forms(const Eigen::VectorXcd& x) const;

 private:
  RowShare rows_;
  std::vector<char> odd_;
  int term_count_;
  std::vector<size_t> starts_;
  std::vector<Entry> entries_;
  std::vector<Entry> diagonal_;  // sizes, with the own row in place of the column
};

}  // namespace cryoguide

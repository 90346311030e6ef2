#include "eigen/split_problem.hpp"

#include <numeric>
#include <utility>

namespace cryoguide {
namespace {

using Entry = SplitProblem::Entry;

// Entries in groups: group g ends at ends[g], where the next begins.
struct Grouped {
  std::vector<size_t> ends;
  std::vector<Entry> entries;

  // Takes the size of each group; `ends` reaches its meaning once every entry is placed.
  explicit Grouped(std::vector<size_t> sizes)
      : ends(std::move(sizes)), entries(std::reduce(ends.begin(), ends.end())) {
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), size_t{0});
  }
  void place(int group, Entry entry) { entries[ends[group]++] = entry; }
};

// Two counting sorts leave each row in order of column, then of term.
Grouped by_row(const RowShare& rows, std::vector<SplitProblem::Entries> terms) {
  std::vector<size_t> in_row(rows.count());
  std::vector<size_t> in_column(rows.size());
  for (const SplitProblem::Entries& term : terms) {
    for (const Eigen::Triplet<double>& entry : term) {
      ++in_row[entry.row()];
      ++in_column[entry.col()];
    }
  }
  Grouped transposed(std::move(in_column));
  for (int t = 0; t < std::ssize(terms); ++t) {
    for (const Eigen::Triplet<double>& entry : std::exchange(terms[t], {})) {
      transposed.place(entry.col(), {entry.row(), t, entry.value()});
    }
  }
  Grouped grouped(std::move(in_row));
  size_t k = 0;
  for (int column = 0; column < rows.size(); ++column) {
    for (; k < transposed.ends[column]; ++k) {
      const Entry& entry = transposed.entries[k];
      grouped.place(entry.column, {column, entry.term, entry.value});
    }
  }
  return grouped;
}

Eigen::Map<const Eigen::Array2d> parts_of(const Complex& value) {
  return Eigen::Map<const Eigen::Array2d>(reinterpret_cast<const double*>(&value));
}

}  // namespace

Eigen::VectorXcd values_at(const Coefficients& coefficients, Complex n) {
  Eigen::VectorXcd values(coefficients.size());
  for (int t = 0; t < values.size(); ++t) values[t] = value_at(coefficients[t], n);
  return values;
}

Eigen::VectorXcd slopes_at(const Coefficients& coefficients, Complex n) {
  Eigen::VectorXcd slopes(coefficients.size());
  for (int t = 0; t < slopes.size(); ++t) slopes[t] = slope_at(coefficients[t], n);
  return slopes;
}

RowShare::RowShare(MPI_Comm communicator, int size) : communicator_(communicator), size_(size) {
  int ranks = 1;
  int rank = 0;
  MPI_Comm_size(communicator, &ranks);
  MPI_Comm_rank(communicator, &rank);
  for (int r = 0; r < ranks; ++r) {
    firsts_.push_back(r == 0 ? 0 : firsts_.back() + counts_.back());
    counts_.push_back(size / ranks + (r < size % ranks ? 1 : 0));
  }
  first_ = firsts_[rank];
  count_ = counts_[rank];
}

Eigen::VectorXd RowShare::gather(Eigen::VectorXd own) const {
  if (ranks() == 1) return own;
  Eigen::VectorXd whole(size_);
  MPI_Allgatherv(own.data(), count_, MPI_DOUBLE, whole.data(), counts_.data(), firsts_.data(),
                 MPI_DOUBLE, communicator_);
  return whole;
}

Eigen::VectorXcd RowShare::gather(Eigen::VectorXcd own) const {
  if (ranks() == 1) return own;
  Eigen::VectorXcd whole(size_);
  MPI_Allgatherv(own.data(), count_, MPI_C_DOUBLE_COMPLEX, whole.data(), counts_.data(),
                 firsts_.data(), MPI_C_DOUBLE_COMPLEX, communicator_);
  return whole;
}

// Ranks branch on these sums, and MPI_Allreduce need not give all of them the same bits.
void RowShare::sum(double* values, Eigen::Index count) const {
  if (ranks() == 1) return;
  const std::vector<double> own(values, values + count);
  MPI_Reduce(own.data(), values, static_cast<int>(count), MPI_DOUBLE, MPI_SUM, 0, communicator_);
  MPI_Bcast(values, static_cast<int>(count), MPI_DOUBLE, 0, communicator_);
}

SplitProblem::SplitProblem(RowShare rows, std::vector<bool> odd, std::vector<Entries> entries)
    : rows_(std::move(rows)),
      odd_(odd.begin(), odd.end()),
      term_count_(static_cast<int>(entries.size())),
      starts_{0} {
  Grouped grouped = by_row(rows_, std::move(entries));
  entries_ = std::move(grouped.entries);
  size_t kept = 0;
  size_t k = 0;
  for (int own = 0; own < rows_.count(); ++own) {
    while (k < grouped.ends[own]) {
      Entry sum = entries_[k++];
      for (; k < grouped.ends[own] && entries_[k].column == sum.column &&
             entries_[k].term == sum.term;
           ++k) {
        sum.value += entries_[k].value;
      }
      entries_[kept++] = sum;
      if (sum.column == rows_.first() + own)
        diagonal_.push_back({own, sum.term, std::abs(sum.value)});
    }
    starts_.push_back(kept);
  }
  entries_.resize(kept);
  entries_.shrink_to_fit();
}

Eigen::VectorXd SplitProblem::diagonal(const Coefficients& coefficients, Complex n) const {
  const double square = std::max(std::norm(n), 1.0);
  Eigen::VectorXd sizes(term_count_);
  for (int t = 0; t < term_count_; ++t) {
    sizes[t] = magnitude(coefficients[t][0]) + square * magnitude(coefficients[t][2]);
  }
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(rows_.count());
  for (const Entry& entry : diagonal_) sums[entry.column] += sizes[entry.term] * entry.value;
  return sums;
}

Eigen::VectorXcd SplitProblem::apply(const Eigen::VectorXcd& in_even_rows,
                                     const Eigen::VectorXcd& in_odd_rows,
                                     const Eigen::VectorXcd& x) const {
  Eigen::VectorXcd product(rows_.count());
  for (int own = 0; own < rows_.count(); ++own) {
    const Complex* factors = (odd(rows_.first() + own) ? in_odd_rows : in_even_rows).data();
    Eigen::Array2d straight = Eigen::Array2d::Zero();  // re·re and im·im
    Eigen::Array2d crossed = Eigen::Array2d::Zero();   // re·im and im·re
    for (const Entry& entry : row(own)) {
      const Eigen::Array2d weight = entry.value * parts_of(factors[entry.term]);
      const Eigen::Array2d value = parts_of(x[entry.column]);
      straight += weight * value;
      crossed += weight * value.reverse();
    }
    product[own] = {straight[0] - straight[1], crossed[0] + crossed[1]};
  }
  return product;
}

Eigen::VectorXcd SplitProblem::forms(const Eigen::VectorXcd& x) const {
  Eigen::VectorXcd values = Eigen::VectorXcd::Zero(term_count_);
  Eigen::VectorXcd products(term_count_);
  for (int own = 0; own < rows_.count(); ++own) {
    products.setZero();
    for (const Entry& entry : row(own)) products[entry.term] += entry.value * x[entry.column];
    values += x[rows_.first() + own] * products;
  }
  rows_.sum(reinterpret_cast<double*>(values.data()), 2 * values.size());
  return values;
}

}  // namespace cryoguide

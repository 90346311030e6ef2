#include "linalg/split_problem.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cryoguide {
namespace {

std::vector<int> borrowed_rows(const RowShare& rows,
                               const std::vector<SplitProblem::Triplet>& entries,
                               std::vector<int> also_read) {
  std::erase_if(also_read, [&](int row) { return rows.owns(row); });
  for (const SplitProblem::Triplet& entry : entries) {
    if (!rows.owns(entry.column)) also_read.push_back(entry.column);
  }
  return also_read;
}

// Entries in groups. `ends` first counts each group, and is where each ends once all are placed.
struct Grouped {
  explicit Grouped(int groups) : ends(groups) {}
  void make_room() {
    entries.resize(std::reduce(ends.begin(), ends.end()));
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), size_t{0});
  }
  void place(int group, SplitProblem::Entry entry) { entries[ends[group]++] = entry; }

  std::vector<size_t> ends;
  std::vector<SplitProblem::Entry> entries;
};

Eigen::Map<const Eigen::Array2d> parts_of(const Complex& value) {
  return Eigen::Map<const Eigen::Array2d>(reinterpret_cast<const double*>(&value));
}

}  // namespace

Factors values_at(const Coefficients& coefficients, Complex n) {
  Eigen::VectorXcd values(coefficients.size());
  for (int t = 0; t < values.size(); ++t) {
    values[t] = coefficients[t][0] + n * (coefficients[t][1] + n * coefficients[t][2]);
  }
  return {values, values};
}

Factors slopes_at(const Coefficients& coefficients, Complex n) {
  Factors slopes{Eigen::VectorXcd(coefficients.size()), Eigen::VectorXcd(coefficients.size())};
  const Complex inverse = 1.0 / n;
  for (int t = 0; t < slopes[0].size(); ++t) {
    slopes[0][t] = coefficients[t][2] + coefficients[t][1] * inverse;
    slopes[1][t] = coefficients[t][2];
  }
  return slopes;
}

SplitProblem::SplitProblem(const RowShare& rows, const std::vector<bool>& odd,
                           std::vector<Parity> terms, std::vector<Triplet> entries,
                           std::vector<int> also_read)
    : rows_(rows),
      halo_(rows, borrowed_rows(rows, entries, std::move(also_read))),
      odd_(odd.begin() + rows.first, odd.begin() + rows.first + rows.count),
      terms_(std::move(terms)),
      starts_{0} {
  // Two counting sorts leave each row in order of column.
  Grouped by_column(halo_.size());
  Grouped by_row(rows.count);
  for (Triplet& entry : entries) {
    entry.column = halo_.local(entry.column);
    ++by_column.ends[entry.column];
    ++by_row.ends[entry.row -= rows.first];
  }
  by_column.make_room();
  for (const auto& [row, column, term, value] : std::exchange(entries, {}))
    by_column.place(column, {row, term, value});
  by_row.make_room();
  for (size_t column = 0, k = 0; column < by_column.ends.size(); ++column) {
    for (; k < by_column.ends[column]; ++k) {
      const auto [row, term, value] = by_column.entries[k];
      by_row.place(row, {static_cast<int>(column), term, value});
    }
  }
  by_column = Grouped(0);

  std::vector<Entry>& sums = by_row.entries;
  std::vector<size_t> latest(terms_.size());  // by term: its last entry that was kept, plus one
  size_t kept = 0;
  for (size_t own = 0, k = 0; own < by_row.ends.size(); ++own) {
    for (; k < by_row.ends[own]; ++k) {
      size_t& last = latest[sums[k].term];
      if (last > starts_.back() && sums[last - 1].column == sums[k].column) {
        sums[last - 1].value += sums[k].value;
      } else {
        sums[kept] = sums[k];
        last = ++kept;
      }
    }
    starts_.push_back(kept);
  }
  entries_.assign(sums.begin(), sums.begin() + static_cast<long>(kept));
  for (int own = 0; own < rows.count; ++own) {
    const int diagonal = halo_.local(rows.first + own);
    for (const Entry& entry : row(own)) {
      if (entry.column == diagonal) diagonal_.push_back({own, entry.term, std::abs(entry.value)});
    }
  }
}

Eigen::VectorXd SplitProblem::diagonal(const Coefficients& coefficients, Complex n) const {
  const double square = std::max(std::norm(n), 1.0);
  Eigen::VectorXd sizes(term_count());
  for (int t = 0; t < term_count(); ++t) {
    sizes[t] = magnitude(coefficients[t][0]) + square * magnitude(coefficients[t][2]);
  }
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(rows_.count);
  for (const Entry& entry : diagonal_) sums[entry.column] += sizes[entry.term] * entry.value;
  return sums;
}

Eigen::VectorXcd SplitProblem::apply(const Factors& factors, const Eigen::VectorXcd& x) const {
  const Eigen::VectorXcd read = halo_.extend(x);
  Eigen::VectorXcd product(rows_.count);
  for (int own = 0; own < rows_.count; ++own) {
    const Complex* in_row = factors[odd(own) ? 1 : 0].data();
    Eigen::Array2d straight = Eigen::Array2d::Zero();  // re·re and im·im
    Eigen::Array2d crossed = Eigen::Array2d::Zero();   // re·im and im·re
    for (const Entry& entry : row(own)) {
      const Eigen::Array2d weight = entry.value * parts_of(in_row[entry.term]);
      const Eigen::Array2d value = parts_of(read[entry.column]);
      straight += weight * value;
      crossed += weight * value.reverse();
    }
    product[own] = {straight[0] - straight[1], crossed[0] + crossed[1]};
  }
  return product;
}

Forms SplitProblem::forms(const Eigen::VectorXcd& x) const {
  const Eigen::VectorXcd read = halo_.extend(x);
  Eigen::MatrixX2cd sums = Eigen::MatrixX2cd::Zero(term_count(), 2);
  Eigen::VectorXcd products = Eigen::VectorXcd::Zero(term_count());
  for (int own = 0; own < rows_.count; ++own) {
    for (const Entry& entry : row(own)) products[entry.term] += entry.value * read[entry.column];
    for (int t = 0; t < term_count(); ++t) {
      if (products[t] == 0.0) continue;
      sums(t, 0) += x[own] * products[t];
      if (terms_[t] != Parity::mixed || !odd(own)) sums(t, 1) += std::conj(x[own]) * products[t];
      products[t] = 0.0;
    }
  }
  sum_over(rows_.communicator, sums.data(), sums.size());
  return {sums.col(0), sums.col(1)};
}

void SplitProblem::scale_odd(Eigen::Ref<Eigen::VectorXcd> x, Complex factor) const {
  for (int own = 0; own < rows_.count; ++own) {
    if (odd(own)) x[own] *= factor;
  }
}

}  // namespace cryoguide

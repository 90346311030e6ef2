#include "linalg/reduced_basis.hpp"

namespace cryoguide {
namespace {

constexpr Eigen::Index most_image_values =
    500'000;                             // for each kind of row: 4 MB, which stay in cache
constexpr double new_direction = 1e-12;  // of a vector; less is round-off

// Sets these rows of the result to a real matrix times the complex weights that `weight_of` gives.
template <typename WeightOf>
void combine_columns(const Eigen::MatrixXd& matrix, const WeightOf& weight_of,
                     const std::vector<int>& rows, Eigen::VectorXcd& result) {
  Eigen::MatrixX2d weights(matrix.cols(), 2);
  for (int k = 0; k < matrix.cols(); ++k) {
    const Complex weight = weight_of(k);
    weights(k, 0) = weight.real();
    weights(k, 1) = weight.imag();
  }
  Eigen::MatrixX2d sums(matrix.rows(), 2);
  for (const int k : {0, 1}) sums.col(k).noalias() = matrix * weights.col(k);
  for (int k = 0; k < sums.rows(); ++k) result[rows[k]] = {sums(k, 0), sums(k, 1)};
}

void append_column(Eigen::MatrixXd& matrix, const Eigen::Ref<const Eigen::VectorXd>& column) {
  matrix.conservativeResize(column.size(), matrix.cols() + 1);
  matrix.rightCols<1>() = column;
}

}  // namespace

ReducedBasis::ReducedBasis(const SplitProblem& problem, const Eigen::VectorXd& metric)
    : problem_(problem) {
  for (int row = 0; row < problem.rows().count; ++row) {
    parts_[problem.odd(row) ? 1 : 0].rows.push_back(row);
  }
  for (Part& part : parts_) {
    part.metric = metric(part.rows);
    part.vectors.resize(part.metric.size(), 0);
    part.images.resize(part.metric.size(), 0);
  }
}

Eigen::VectorXd ReducedBasis::project(const Part& part, const Eigen::VectorXd& values) const {
  Eigen::VectorXd weights = part.vectors.transpose() * part.metric.cwiseProduct(values);
  sum_over(problem_.rows().communicator, weights.data(), weights.size());
  return weights;
}

void ReducedBasis::add_images(Part& part, const Eigen::VectorXd& newest) {
  const int last = size() - 1;
  Eigen::MatrixXd images = Eigen::MatrixXd::Zero(part.metric.size(), problem_.term_count());
  for (int k = 0; k < images.rows(); ++k) {
    for (const SplitProblem::Entry& entry : problem_.row(part.rows[k])) {
      images(k, entry.term) += entry.value * newest[entry.column];
    }
  }
  Eigen::MatrixXd projected = Eigen::MatrixXd::Zero(part.vectors.cols(), images.cols());
  for (int t = 0; t < images.cols(); ++t) {
    if (images.col(t).isZero(0.0)) continue;
    projected.col(t).noalias() = part.vectors.transpose() * images.col(t);
    keeps_images_ = keeps_images_ && part.images.size() + images.rows() <= most_image_values;
    if (!keeps_images_) continue;
    append_column(part.images, images.col(t));
    part.sources.emplace_back(t, last);
  }
  sum_over(problem_.rows().communicator, projected.data(), projected.size());
  for (int t = 0; t < projected.cols(); ++t) {
    for (int k = 0; k < projected.rows(); ++k) {
      const int other = part.coordinates[k];
      const double value = projected(k, t) / (other == last ? 2 : 1);
      if (value != 0.0) entries_.push_back({last, other, t, value});
    }
  }
}

void ReducedBasis::extend(int kind, Eigen::VectorXd direction, double negligible) {
  Part& part = parts_[kind];
  const RowShare& rows = problem_.rows();
  for (int pass = 0; pass < 2; ++pass) direction -= part.vectors * project(part, direction);
  double square = direction.cwiseAbs2().dot(part.metric);
  sum_over(rows.communicator, &square, 1);
  if (!(std::sqrt(square) > negligible)) return;
  direction /= std::sqrt(square);
  append_column(part.vectors, direction);
  part.coordinates.push_back(size());
  kinds_.push_back(kind);

  Eigen::VectorXd own = Eigen::VectorXd::Zero(rows.count);
  own(part.rows) = direction;
  const Eigen::VectorXd read = problem_.halo().extend(own).real();
  for (Part& reached : parts_) add_images(reached, read);
  if (keeps_images_) return;
  for (Part& reached : parts_) reached.images.resize(0, 0);
}

Eigen::VectorXcd ReducedBasis::absorb(const Eigen::VectorXcd& vector) {
  const RowShare& rows = problem_.rows();
  std::array<Eigen::VectorXcd, 2> pieces;
  std::array<Complex, 2> turns{};
  std::array<double, 2> squares{};
  for (const int kind : {0, 1}) {
    pieces[kind] = vector(parts_[kind].rows);
    squares[kind] = pieces[kind].cwiseAbs2().dot(parts_[kind].metric);
    turns[kind] = (pieces[kind].array().square() * parts_[kind].metric.array()).sum();
  }
  sum_over(rows.communicator, squares.data(), squares.size());
  sum_over(rows.communicator, turns.data(), turns.size());
  for (const int kind : {0, 1}) {
    if (squares[kind] < new_direction * new_direction * squares[1 - kind]) continue;
    const double negligible = new_direction * std::sqrt(squares[kind]);
    // Turned to be as nearly real as it can, a vector of a lossless problem adds one direction.
    const Eigen::VectorXcd turned = pieces[kind] * std::polar(1.0, -std::arg(turns[kind]) / 2);
    extend(kind, turned.real(), negligible);
    extend(kind, turned.imag(), negligible);
  }
  Eigen::VectorXcd y(size());
  for (const int kind : {0, 1}) {
    const Part& part = parts_[kind];
    const Eigen::VectorXd real = project(part, pieces[kind].real());
    const Eigen::VectorXd imaginary = project(part, pieces[kind].imag());
    for (int k = 0; k < real.size(); ++k) y[part.coordinates[k]] = {real[k], imaginary[k]};
  }
  return y;
}

Eigen::VectorXcd ReducedBasis::expand(const Eigen::VectorXcd& y) const {
  Eigen::VectorXcd own(problem_.rows().count);
  for (const Part& part : parts_) {
    combine_columns(
        part.vectors, [&](int k) { return y[part.coordinates[k]]; }, part.rows, own);
  }
  return own;
}

Eigen::VectorXcd ReducedBasis::apply(const Factors& factors, const Eigen::VectorXcd& y,
                                     const Eigen::VectorXcd& expanded) const {
  if (!keeps_images_) return problem_.apply(factors, expanded);
  Eigen::VectorXcd own(problem_.rows().count);
  for (const int kind : {0, 1}) {
    const Part& part = parts_[kind];
    const auto weight_of = [&](int k) {
      return factors[kind][part.sources[k].first] * y[part.sources[k].second];
    };
    combine_columns(part.images, weight_of, part.rows, own);
  }
  return own;
}

Eigen::MatrixXcd ReducedBasis::matrix(const Factors& factors) const {
  Eigen::MatrixXcd sum = Eigen::MatrixXcd::Zero(size(), size());
  if (factors[0] == factors[1]) {
    for (const auto& [row, column, term, value] : entries_)
      sum(row, column) += value * factors[0][term];
    for (int column = 0; column < size(); ++column) {
      for (int row = column; row < size(); ++row) sum(column, row) += sum(row, column);
    }
    return sum;
  }
  for (const auto& [row, column, term, value] : entries_) {
    if (factors[0][term] == 0.0 && factors[1][term] == 0.0) continue;  // most terms have no slope
    sum(row, column) += value * factors[kinds_[row]][term];
    sum(column, row) += value * factors[kinds_[column]][term];
  }
  return sum;
}

// The entries come in runs of one row, one term and so one kind of column.
Forms ReducedBasis::forms(const Eigen::VectorXcd& y) const {
  const Eigen::VectorXcd zero = Eigen::VectorXcd::Zero(problem_.term_count());
  Forms forms{zero, zero};
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const int row = entry->row;
    const int term = entry->term;
    Complex sum = 0.0;
    for (; entry != entries_.end() && entry->term == term && entry->row == row; ++entry) {
      sum += entry->value * y[entry->column];
    }
    forms.symmetric[term] += 2.0 * sum * y[row];
    const Complex half = std::conj(y[row]) * sum;
    forms.hermitian[term] += problem_.terms()[term] != Parity::mixed ? 2 * half.real()
                             : kinds_[row] == 0                      ? half
                                                                     : std::conj(half);
  }
  return forms;
}

void ReducedBasis::scale_odd(Eigen::VectorXcd& y, Complex factor) const {
  for (const int coordinate : parts_[1].coordinates) y[coordinate] *= factor;
}

}  // namespace cryoguide

#include "eigen/reduced_model.hpp"

#include "eigen/small_factors.hpp"

namespace cryoguide {
namespace {

constexpr int largest_basis = 64;

Eigen::VectorXcd times_real(const Eigen::MatrixXd& matrix, const Eigen::VectorXcd& vector) {
  const Eigen::VectorXd real = matrix * vector.real().eval();
  const Eigen::VectorXd imaginary = matrix * vector.imag().eval();
  return real.binaryExpr(imaginary, [](double a, double b) { return Complex(a, b); });
}

}  // namespace

Eigen::VectorXd ReducedModel::coordinates(const Eigen::VectorXd& own_rows) const {
  Eigen::VectorXd result = basis_.transpose() * metric_.cwiseProduct(own_rows);
  problem_.rows().sum(result.data(), result.size());
  return result;
}

void ReducedModel::extend(Eigen::VectorXd direction, double negligible) {
  const RowShare& rows = problem_.rows();
  for (int pass = 0; pass < 2; ++pass) direction -= basis_ * coordinates(direction);
  double square = direction.cwiseAbs2().dot(metric_);
  rows.sum(&square, 1);
  if (!(std::sqrt(square) > negligible)) return;
  direction /= std::sqrt(square);

  const int last = static_cast<int>(basis_.cols());
  basis_.conservativeResize(Eigen::NoChange, last + 1);
  basis_.col(last) = direction;
  const Eigen::VectorXd whole = rows.gather(direction);
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(rows.count(), problem_.term_count());
  for (int row = 0; row < rows.count(); ++row) {
    for (const SplitProblem::Entry& entry : problem_.row(row)) {
      products(row, entry.term) += entry.value * whole[entry.column];
    }
  }
  Eigen::MatrixXd projected = basis_.transpose().lazyProduct(products);
  rows.sum(projected.data(), projected.size());
  projected.row(last) /= 2;
  for (int k = 0; k <= last; ++k) {
    for (int t = 0; t < projected.cols(); ++t) {
      if (projected(k, t) != 0.0) entries_.push_back({last, k, t, projected(k, t)});
    }
  }
}

void ReducedModel::add(const Coefficients& coefficients, const Root& root) {
  const RowShare& rows = problem_.rows();
  if (snapshots_.empty() || basis_.cols() + 4 > largest_basis) {
    metric_ = problem_.diagonal(coefficients, root.value);
    basis_.resize(rows.count(), 0);
    entries_.clear();
    snapshots_.clear();
  }
  const Eigen::VectorXcd own = root.vector.segment(rows.first(), rows.count());
  std::array<Eigen::VectorXcd, 2> parts{own, own};
  for (int row = 0; row < rows.count(); ++row) {
    parts[problem_.odd(rows.first() + row) ? 0 : 1][row] = 0.0;
  }
  std::array<double, 2> squares{parts[0].cwiseAbs2().dot(metric_),
                                parts[1].cwiseAbs2().dot(metric_)};
  rows.sum(squares.data(), squares.size());
  for (int kind = 0; kind < 2; ++kind) {
    if (squares[kind] < 1e-20 * squares[1 - kind]) continue;  // nothing but round-off
    const double negligible = 1e-12 * std::sqrt(squares[kind]);
    extend(parts[kind].real(), negligible);
    extend(parts[kind].imag(), negligible);
  }
  snapshots_.emplace_back(coordinates(own.real()) + imaginary_unit * coordinates(own.imag()));
}

Eigen::MatrixXcd ReducedModel::small_matrix(const Eigen::VectorXcd& factors) const {
  Eigen::MatrixXcd lower = Eigen::MatrixXcd::Zero(basis_.cols(), basis_.cols());
  for (const Entry& entry : entries_)
    lower(entry.row, entry.column) += entry.value * factors[entry.term];
  return lower + lower.transpose();
}

Eigen::VectorXcd ReducedModel::small_forms(const Eigen::VectorXcd& coordinates) const {
  const Eigen::MatrixXcd products = (2.0 * coordinates).lazyProduct(coordinates.transpose());
  Eigen::VectorXcd forms = Eigen::VectorXcd::Zero(problem_.term_count());
  for (const Entry& entry : entries_)
    forms[entry.term] += entry.value * products(entry.row, entry.column);
  return forms;
}

// Rayleigh functional iteration, which converges cubically for a symmetric problem.
std::optional<Root> ReducedModel::solve(const Coefficients& coefficients, Complex guess,
                                        std::optional<int> snapshot) const {
  const Eigen::Index size = basis_.cols();
  const Eigen::VectorXcd& start = snapshots_[snapshot.value_or(snapshot_count() - 1)];
  Eigen::VectorXcd y = Eigen::VectorXcd::Zero(size);
  y.head(start.size()) = start.normalized();
  Complex n = snapshot ? nearest_zero(functional(coefficients, small_forms(y)), guess) : guess;

  for (int iteration = 0; iteration < 10; ++iteration) {
    const SmallFactors factors(small_matrix(values_at(coefficients, n)));
    const Eigen::MatrixXcd slope = small_matrix(slopes_at(coefficients, n == 0.0 ? 0.5 : n));
    std::array<double, 2> moves{};
    for (double& move : moves) {
      Eigen::VectorXcd next = slope.lazyProduct(y);
      factors.solve_in_place(next);
      next *= 1 / next.norm();
      move = (next - y.dot(next) * y).norm();
      y.swap(next);
    }
    y *= real_turn(y);
    Eigen::VectorXcd forms = small_forms(y);
    n = nearest_zero(functional(coefficients, forms), n);
    if (!std::isfinite(std::norm(n))) break;
    if (moves[1] * moves[1] <= 1e-13 * moves[0] ||
        moves[1] < 1e-11) {  // the next move is lost in round-off
      return settle_root(problem_, coefficients, n, problem_.rows().gather(times_real(basis_, y)),
                         std::move(forms));
    }
  }
  return std::nullopt;
}

}  // namespace cryoguide

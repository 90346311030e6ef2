#include "eigen/reduced_model.hpp"

#include "eigen/small_factors.hpp"

namespace cryoguide {
namespace {
constexpr int largest_basis = 64;
}  // namespace

void ReducedModel::add(const Coefficients& coefficients, const Root& root) {
  if (!basis_ || basis_->size() + 4 > largest_basis) {
    basis_ = std::make_unique<ReducedBasis>(problem_, problem_.diagonal(coefficients, root.value));
    snapshots_.clear();
  }
  snapshots_.push_back(basis_->absorb(root.vector).normalized());
}

// Rayleigh functional iteration, which converges cubically for a symmetric problem.
std::optional<Root> ReducedModel::solve(const Coefficients& coefficients, Complex guess,
                                        std::optional<int> snapshot) const {
  const ReducedBasis& basis = *basis_;
  const Eigen::VectorXcd& start = snapshots_[snapshot.value_or(snapshot_count() - 1)];
  Eigen::VectorXcd y = Eigen::VectorXcd::Zero(basis.size());
  y.head(start.size()) = start;
  Eigen::VectorXcd next(basis.size());
  Complex n = snapshot ? nearest_zero(functional(coefficients, basis.forms(y)), guess) : guess;

  for (int iteration = 0; iteration < 10; ++iteration) {
    const SmallFactors factors(basis.matrix(values_at(coefficients, n)));
    const Eigen::MatrixXcd slope = basis.matrix(slopes_at(coefficients, n == 0.0 ? 0.5 : n));
    std::array<double, 2> moves{};
    for (double& move : moves) {
      next = slope.lazyProduct(y);
      factors.solve_in_place(next);
      next *= 1 / next.norm();
      move = (next - y.dot(next) * y).norm();
      y.swap(next);
    }
    y *= real_turn(y);
    Eigen::VectorXcd forms = basis.forms(y);
    const Quadratic polynomial = functional(coefficients, forms);
    n = nearest_zero(polynomial, n);
    if (!std::isfinite(std::norm(n))) break;
    const bool settled = moves[1] * moves[1] <= 1e-13 * moves[0] || moves[1] < 1e-11;
    if (!settled) continue;  // or else the next move is lost in round-off
    Root root{n, basis.expand(y), std::move(forms)};
    finish_root(problem_, coefficients, polynomial,
                basis.apply(values_at(coefficients, n), y, root.vector), root);
    return root;
  }
  return std::nullopt;
}

}  // namespace cryoguide

#include "eigen/polish.hpp"

#include <utility>

namespace cryoguide {
namespace {

constexpr double polished_residual = 1e-15;
constexpr double least_gain = 8.0;  // in a step; below it a new shift is the quicker way
constexpr int most_shifts = 2;

// Iterates at the shift that is factorized. False if that is too slow.
bool iterate(const ScaledSystem& system, Complex shift, Eigenpair& pair) {
  // With the odd unknowns of x scaled for n = shift, the problem is T(shift) x + μ B x = 0, where
  // μ = n² − shift², and B is T₂ with T₁/shift in the even rows.
  const SplitProblem& problem = system.problem();
  Eigen::VectorXcd in_even_rows(problem.term_count());
  Eigen::VectorXcd in_odd_rows(problem.term_count());
  for (int t = 0; t < problem.term_count(); ++t) {
    const Quadratic& c = system.coefficients()[t];
    in_even_rows[t] = c[2] + c[1] / shift;
    in_odd_rows[t] = c[2];
  }
  Eigen::VectorXcd pushed = problem.apply(in_even_rows, in_odd_rows, pair.vector);
  Complex offset;
  double error = std::numeric_limits<double>::infinity();
  for (bool gaining = true; gaining && error > polished_residual;) {
    const Eigen::VectorXcd product = pushed / std::sqrt(system.product_dot(pushed, pushed).real());
    pair.vector = system.solve(product);
    pushed = problem.apply(in_even_rows, in_odd_rows, pair.vector);
    offset = -system.product_dot(pushed, product) / system.product_dot(pushed, pushed);
    const double last =
        std::exchange(error, system.backward_error(product + offset * pushed, pair.vector));
    gaining = least_gain * error < last;
  }
  const Complex ratio = std::sqrt(1.0 + offset / (shift * shift));
  pair.value = shift * ratio;
  for (int k = 0; k < pair.vector.size(); ++k) {
    if (problem.odd(k)) pair.vector[k] *= ratio;
  }
  pair.vector.normalize();
  return error <= polished_residual;
}

}  // namespace

std::optional<Eigenpair> polish_root(ScaledSystem& system, Complex guess, Eigen::VectorXcd start) {
  Eigenpair pair{guess, start.size() > 0 ? std::move(start) : system.irregular_vector()};
  for (int shifts = 0; shifts < most_shifts && std::isfinite(std::norm(pair.value)); ++shifts) {
    if (iterate(system, system.factorize_beside(pair.value), pair)) return pair;
  }
  return std::nullopt;
}

}  // namespace cryoguide

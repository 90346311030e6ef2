#include "linalg/polish.hpp"

#include <utility>

namespace cryoguide {
namespace {

constexpr double polished_residual = 1e-15;  // round-off in a matrix of unit diagonal
constexpr double least_gain = 4.0;           // in a step; below it a new shift is the quicker way
constexpr int most_shifts = 3;               // each more than doubles the digits

// Solves T(shift) x + (n² − shift²) B x = 0 at the factorized shift. False if that is too slow.
bool iterate(const ScaledSystem& system, Complex shift, Eigenpair& pair) {
  const SplitProblem& problem = system.problem();
  const Factors slopes = slopes_at(system.coefficients(), shift);
  const auto size = [&](const Eigen::VectorXcd& product) {
    return std::sqrt(system.product_dot(product, product).real());
  };
  problem.scale_odd(pair.vector, shift / pair.value);
  Eigen::VectorXcd pushed = problem.apply(slopes, pair.vector);
  Complex offset;
  double error = std::numeric_limits<double>::infinity();
  for (bool gaining = true; gaining && error > polished_residual;) {
    const Eigen::VectorXcd product = pushed / size(pushed);
    pair.vector = system.solve(product);
    pushed = problem.apply(slopes, pair.vector);
    offset = -system.product_dot(pushed, product) / system.product_dot(pushed, pushed);
    const double last =
        std::exchange(error, size(product + offset * pushed) / system.norm(pair.vector));
    gaining = least_gain * error < last;
  }
  pair.value = shift * std::sqrt(1.0 + offset / (shift * shift));
  problem.scale_odd(pair.vector, pair.value / shift);
  pair.vector /= system.norm(pair.vector);
  return error <= polished_residual;
}

}  // namespace

std::optional<Eigenpair> polish_root(ScaledSystem& system, Eigenpair start) {
  for (int shifts = 0; shifts < most_shifts && std::isnormal(std::norm(start.value)); ++shifts) {
    if (iterate(system, system.factorize_beside(start.value), start)) return start;
  }
  return std::nullopt;
}

}  // namespace cryoguide

#include "eigen/root.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

constexpr double round_off = std::numeric_limits<double>::epsilon();

bool all_real(const Coefficients& coefficients) {
  return std::ranges::all_of(coefficients, [](const Quadratic& c) {
    return c[0].imag() == 0.0 && c[1].imag() == 0.0 && c[2].imag() == 0.0;
  });
}

// xᵀ (dT/dn²) x. The term c₁ n is itself of order n², so at n = 0 it is left out.
Complex square_slope(const Quadratic& polynomial, Complex n) {
  return polynomial[2] + (n == 0.0 ? 0.0 : polynomial[1] / (2.0 * n));
}

void measure_residual(const SplitProblem& problem, const Coefficients& coefficients,
                      const Quadratic& polynomial, const Eigen::VectorXcd& residual, Root& root) {
  const RowShare& rows = problem.rows();
  const Eigen::VectorXd diagonal = problem.diagonal(coefficients, root.value);
  std::array<double, 4> squares{};  // residual, even and odd; vector, even and odd
  for (int row = 0; row < rows.count(); ++row) {
    const int kind = problem.odd(rows.first() + row) ? 1 : 0;
    squares[kind] += std::norm(residual[row]) / diagonal[row];
    squares[2 + kind] += std::norm(root.vector[rows.first() + row]) * diagonal[row];
  }
  rows.sum(squares.data(), squares.size());
  const double size = squares[2] + squares[3];
  root.residual = std::sqrt((squares[0] + squares[1]) / size);
  root.part_residual = std::sqrt(
      std::max(squares[0] / (squares[2] + 1e-10 * size), squares[1] / (squares[3] + 1e-10 * size)));
  const Complex slope = square_slope(polynomial, root.value);
  root.square_noise = 2 * round_off * size / magnitude(slope);
}

}  // namespace

Quadratic functional(const Coefficients& coefficients, const Eigen::VectorXcd& forms) {
  Quadratic sum{};
  for (int t = 0; t < forms.size(); ++t) {
    for (int power = 0; power < 3; ++power) sum[power] += coefficients[t][power] * forms[t];
  }
  return sum;
}

Complex nearest_zero(const Quadratic& polynomial, Complex near) {
  const auto [c, b, a] = polynomial;
  const Complex radical = std::sqrt(b * b - 4.0 * a * c);
  const Complex q = -0.5 * (b + ((std::conj(b) * radical).real() < 0 ? -radical : radical));
  if (q == 0.0) return 0.0;
  const Complex small = c / q;
  if (a == 0.0) return small;
  const Complex large = q / a;
  return std::norm(large - near) < std::norm(small - near) ? large : small;
}

Complex forward_root(Complex square) {
  if (square.imag() == 0.0) {
    const double size = std::sqrt(std::abs(square.real()));
    return square.real() < 0 ? Complex(0.0, -size) : size;
  }
  const Complex n = std::sqrt(square);
  return n.imag() > n.real() ? -n : n;
}

void negate(const SplitProblem& problem, const Coefficients& coefficients, Root& root) {
  root.value = -root.value;
  for (int i = 0; i < root.vector.size(); ++i) root.vector[i] *= problem.odd(i) ? -1.0 : 1.0;
  for (int t = 0; t < root.forms.size(); ++t) root.forms[t] *= coefficients[t][1] == 0.0 ? 1 : -1;
}

Complex real_turn(const Eigen::VectorXcd& vector) {
  Eigen::Index largest = 0;
  vector.cwiseAbs2().maxCoeff(&largest);
  return std::conj(vector[largest]) / magnitude(vector[largest]);
}

Root settle_root(const SplitProblem& problem, const Coefficients& coefficients, Complex near,
                 Eigen::VectorXcd vector) {
  const Eigen::VectorXd diagonal = problem.rows().gather(problem.diagonal(coefficients, near));
  vector *= real_turn(vector.cwiseProduct(diagonal.cwiseSqrt()));
  Eigen::VectorXcd forms = problem.forms(vector);
  const Quadratic polynomial = functional(coefficients, forms);
  Root root{nearest_zero(polynomial, near), std::move(vector), std::move(forms)};
  finish_root(problem, coefficients, polynomial,
              problem.apply(values_at(coefficients, root.value), root.vector), root);
  return root;
}

void finish_root(const SplitProblem& problem, const Coefficients& coefficients,
                 const Quadratic& polynomial, const Eigen::VectorXcd& residual, Root& root) {
  measure_residual(problem, coefficients, polynomial, residual, root);

  // Real coefficients give real squares or conjugate pairs. Round-off must not pass for gain.
  Complex square = root.value * root.value;
  const double noise = 10 * root.square_noise;
  const bool lossless =
      all_real(coefficients) && std::abs(square.imag()) < std::max(1e-7 * std::abs(square), noise);
  if (lossless || (square.real() > 0 && square.imag() > 0 && square.imag() < noise)) square.imag(0);

  const Complex forward = forward_root(square);
  if (std::norm(forward + root.value) < std::norm(forward - root.value)) {
    negate(problem, coefficients, root);
  }
  root.value = forward;
}

Complex square_shift(const Root& root, const Coefficients& coefficients, const Coefficients& from,
                     const Coefficients& to) {
  Complex change = 0.0;
  for (int t = 0; t < root.forms.size(); ++t) {
    change += (value_at(to[t], root.value) - value_at(from[t], root.value)) * root.forms[t];
  }
  return -change / square_slope(functional(coefficients, root.forms), root.value);
}

}  // namespace cryoguide

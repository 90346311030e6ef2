// A root of a split problem, with the measures of its quality.
#pragma once

#include "eigen/split_problem.hpp"

namespace cryoguide {

struct Root {
  Complex value;  // n, as forward_root chooses it
  Eigen::VectorXcd vector;
  Eigen::VectorXcd forms;  // xᵀ A x for each term
  double residual = 0.0;   // ‖T x‖/‖x‖ with the diagonal scaled to one: the backward error
  double part_residual = 0.0;  // the larger of that for the even and for the odd unknowns alone
  double square_noise = 0.0;   // the uncertainty of n² from round-off
};

/// xᵀ T(n) x as a polynomial in n.
Quadratic functional(const Coefficients& coefficients, const Eigen::VectorXcd& forms);

Complex nearest_zero(const Quadratic& polynomial, Complex near);

/// Of the two n with this square, the one with Re n ≥ Im n: positive for a positive square, and
/// on the negative imaginary axis for a negative one. Noise in the square cannot flip it.
Complex forward_root(Complex square);

/// The root that belongs to an accurate vector, from xᵀ T(n) x = 0, which squares the vector's
/// error. The vector is turned to be nearly real first, so that a tiny Im n keeps its relative
/// accuracy, as in complex-step differentiation. Collective.
Root settle_root(const SplitProblem& problem, const Coefficients& coefficients, Complex near,
                 Eigen::VectorXcd vector);

/// The last part of that, for a root whose value, vector and forms are set. Takes xᵀ T x as a
/// polynomial, and the own rows of T x.
void finish_root(const SplitProblem& problem, const Coefficients& coefficients,
                 const Quadratic& polynomial, const Eigen::VectorXcd& residual, Root& root);

/// Turns the root n into its twin −n.
void negate(const SplitProblem& problem, const Coefficients& coefficients, Root& root);

/// The unit factor that makes the largest entry real and positive.
Complex real_turn(const Eigen::VectorXcd& vector);

/// How n² moves when the coefficients change a little, to first order.
Complex square_shift(const Root& root, const Coefficients& coefficients, const Coefficients& from,
                     const Coefficients& to);

}  // namespace cryoguide

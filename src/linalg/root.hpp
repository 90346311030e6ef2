// A root of a split problem, with the measures of its quality.
#pragma once

#include "linalg/split_problem.hpp"

namespace cryoguide {

struct Root : Eigenpair {
  Eigen::VectorXcd forms;  // xᵀ A x for each term
  double residual = 0.0;   // ‖T x‖/‖x‖ with the diagonal scaled to one: the backward error
  double part_residual = 0.0;  // the larger of that for the even and for the odd unknowns alone
  double square_noise = 0.0;   // the uncertainty of n² from round-off

  Complex square() const { return value * value; }
};

/// Of the two n with this square, the one with Re n ≥ Im n: positive for a positive square, and
/// on the negative imaginary axis for a negative one. Noise in the square cannot flip it. It is
/// never quite zero, since odd unknowns are scaled by it.
Complex forward_root(Complex square);

/// The n² that suits a vector found at n, by one Newton step on xᵀ T x = 0, which squares the
/// vector's error. A small Im n² comes from xᴴ T x = 0, the balance of loss and power, in which it
/// keeps its relative accuracy however small it is.
Complex rayleigh_square(const std::vector<Parity>& terms, const Coefficients& coefficients,
                        const Forms& forms, Complex n);

/// Scales the odd unknowns of a root, and its forms, for another value of n.
void move_root(const SplitProblem& problem, Complex n, Root& root);

/// Collective. The root that belongs to an accurate vector.
Root settle_root(const SplitProblem& problem, const Coefficients& coefficients, Eigenpair pair);

/// Collective. Sets the residuals and the noise of a root, from T x.
void measure_root(const SplitProblem& problem, const Coefficients& coefficients,
                  const Eigen::VectorXcd& product, Root& root);

/// How n² moves when the coefficients change a little, to first order.
Complex square_shift(const Root& root, const Coefficients& coefficients, const Coefficients& from,
                     const Coefficients& to);

}  // namespace cryoguide

// Points, weights and differences along one side of a block, on the unit interval.
#pragma once

#include <Eigen/Core>
#include <array>
#include <vector>

namespace cryoguide {

/// The unknowns are not the values at the points but their amplitudes in one of these bases, so
/// that neighbours of different sizes and degrees join simply, and the matrices stay sparse.
enum Basis {
  shapes,    // 1 − t, t, and the integrals of P₁, P₂, ..., which vanish at both ends
  legendre,  // P₀, P₁, ...: one fewer, and so the derivatives of the shapes
};

Eigen::VectorXd legendre_values(int count, double t);
Eigen::VectorXd shape_values(int degree, double t);

/// Summation by parts on degree + 1 Gauss-Lobatto points: with H the weights and D the
/// differences, HD + DᵀH = diag(−1, 0, …, 0, 1).
struct Rule {
  struct Product {
    int i;
    int j;
    double value;
  };

  Eigen::VectorXd nodes;
  Eigen::VectorXd weights;
  Eigen::MatrixXd difference;
  std::array<Eigen::MatrixXd, 2> values;  // by Basis: amplitudes → values at the nodes
  /// By Basis twice: the weighted sums of products of their functions that are not zero.
  std::array<std::array<std::vector<Product>, 2>, 2> products;
  Eigen::MatrixXd to_legendre;  // values → amplitudes of P₀ to P_degree, each of unit norm
  Eigen::VectorXd gauss_nodes;  // `degree` of them
  Eigen::VectorXd gauss_weights;
  Eigen::VectorXd barycentric;

  /// The weights that give a polynomial's value at t from its values at the nodes.
  Eigen::VectorXd interpolation(double t) const;
};

/// Computed once for each degree ≥ 1.
const Rule& rule(int degree);

}  // namespace cryoguide

// A definite basis for a multiple root, by degenerate perturbation theory.
#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

namespace cryoguide {

/// Shifts closer than this share of their size differ by the error of the vectors alone.
inline constexpr double same_shift = 1e-6;

/// Splits a space into the eigenspaces of the first perturbation, those into the eigenspaces of
/// the second, and so on, each with the largest shift first. All the matrices are symmetric forms
/// on that space, and the parts are orthogonal in `slope`. Returns a matrix of columns for each.
/// `resolution` stands for `same_shift` in the first perturbation.
std::vector<Eigen::MatrixXcd> split_multiple_root(const Eigen::MatrixXcd& slope,
                                                  std::span<const Eigen::MatrixXcd> perturbations,
                                                  double resolution = same_shift);

}  // namespace cryoguide

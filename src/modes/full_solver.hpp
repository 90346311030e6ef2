// Finds modes of a discretization with its full matrices. Every member is collective.
#pragma once

#include "eigen/null_space.hpp"
#include "eigen/root_finder.hpp"
#include "modes/discretization.hpp"

namespace cryoguide {

class FullSolver {
 public:
  explicit FullSolver(const Discretization& discretization);

  /// The mode that best matches the guess, other than those taken. The start vector may be empty.
  /// Unless `by_svd`, a lone root keeps the eigensolver's vector, which saves a factorization.
  std::optional<Mode> find(const Response& response, const Guess& guess,
                           const std::vector<Guess>& taken, const Eigen::VectorXcd& start,
                           bool by_svd);

  /// The null vector at the guess, if the SVD shows that it is already a lone root to round-off.
  std::optional<Mode> verify(const Response& response, const Guess& guess,
                             const std::vector<Guess>& taken);

  /// The modes nearest a value of n², roughly. A multiple root may appear only once.
  std::vector<Guess> survey(const Response& response, Complex target_square, int count);

  /// One for each null vector that the SVD finds at a root.
  std::vector<Signature> null_signatures(const Response& response, Complex square);

 private:
  void set_point(const Response& response, Complex square);
  Complex sharpened(const Eigenpair& pair) const;
  std::vector<Eigenpair> only_modes(const Response& response, std::vector<Eigenpair> pairs) const;
  std::vector<Signature> signatures(const Response& response, Complex n,
                                    const NullSpace& space) const;
  Mode settle(const Response& response, Complex n, Eigen::VectorXcd vector,
              const NullSpace& space) const;
  std::optional<Mode> confirm(const Response& response, Complex n, const Guess& guess);
  std::optional<Mode> confirm_exact(const Response& response, Complex n, const Guess& guess);
  std::optional<Mode> confirm_lone(const Response& response, const Eigenpair& pair,
                                   const Guess& guess);
  std::optional<Mode> find_in_crowd(const Response& response, const Guess& guess,
                                    const std::vector<Guess>& taken);

  const Discretization& discretization_;
  ScaledSystem system_;
  RootFinder roots_;
  NullSpaceFinder null_spaces_;
};

}  // namespace cryoguide

// One symmetry class of a section on one grid, with its operator and matrices.
#pragma once

#include "eigen/root.hpp"
#include "modes/signature.hpp"
#include "operators/mode_operator.hpp"

namespace cryoguide {

/// The overlap above which a field is taken to be the guessed mode.
inline constexpr double same_mode_overlap = 0.8;

struct SolvedRoot {
  Root root;
  double vector_error = 0.0;  // estimated, for a reduced solve
  double loss_error = 0.0;    // likewise, relative, of Im n²

  Complex square() const { return root.value * root.value; }
  /// What a reduced solve leaves in n².
  double square_error() const {
    return vector_error * vector_error * std::max(std::norm(root.value), 1.0);
  }
};

struct Mode : SolvedRoot {
  NodalFields fields;
  Signature signature;
  double next_singular_value = not_applicable;  // of the scaled T, after the null ones
  double singular_gap = not_applicable;         // that over the smallest
};

/// What is known of a mode before it is solved.
struct Guess {
  Complex square;  // n²
  Signature signature;
  int crowd = 1;  // modes of its class, itself included, too close to be told apart by n²
};

struct Discretization {
  /// Collective. Keeps references to the plan and the probes.
  Discretization(MPI_Comm communicator, const Plan& plan, const Probes& probes,
                 const GridSpans& grid, SymmetryClass mirrors);

  Signature signature(const Response& response, Complex n, const Eigen::VectorXcd& vector) const;
  Mode complete(const Response& response, Root root) const;

  const Probes& probes;
  const Domain domain;
  const Probes::Placement placement;
  const std::unique_ptr<ModeOperator> equations;
  const SplitProblem problem;
};

/// Whether the mode is one of those already taken, and not merely degenerate with one.
bool is_taken(const Mode& mode, const std::vector<Guess>& taken);

/// Whether the mode is the guessed one, and is not taken.
inline bool answers(const Mode& mode, const Guess& guess, const std::vector<Guess>& taken) {
  return overlap(mode.signature, guess.signature) > same_mode_overlap && !is_taken(mode, taken);
}

}  // namespace cryoguide

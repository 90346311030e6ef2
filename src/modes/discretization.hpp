// One symmetry class of a problem on one mesh.
#pragma once

#include "modes/problem.hpp"
#include "post/mode.hpp"

namespace cryoguide {

class ModeFinder;
class StaticLine;

/// What is known of a mode before it is solved.
struct Guess {
  Identity identity;
  Complex square;  // n², for the complex index n = γ/(jk0)
  Pattern pattern;
  int cluster = 1;     // modes of its class, itself included, too close to be told apart by n²
  int degeneracy = 1;  // those of them that may have the very same n²
  bool of_absorber = false;

  /// The same mode, known better.
  Guess updated(const Mode& mode) const {
    return {identity, mode.square(), mode.pattern, std::max(cluster, mode.root.multiplicity),
            std::max(degeneracy, mode.root.multiplicity)};
  }
};

/// A quasi-TEM mode, from the static matrices.
struct StaticMode {
  Eigen::VectorXcd voltages;
  Complex square;  // n²
  Pattern pattern;
  double drive;  // the squared voltage along the path, over the electric energy
};

/// Its matrices and their factors are made when first needed. Every member is collective.
class Discretization {
 public:
  /// Keeps a reference to the problem.
  Discretization(MPI_Comm ranks, const Problem& problem, Mesh mesh, SymmetryClass mirrors);
  ~Discretization();

  const ModeOperator& equations();
  ModeFinder& finder();
  /// Frees the full-wave factors and solvers.
  void release_finder();
  /// Solved at these conditions.
  const StaticLine& static_line(const Response& response);

  Pattern pattern(const NodalFields& fields);
  /// The mode of a root. Of n and −n, it takes the one that decays, or else carries power, toward
  /// +z.
  Mode mode_of(const Identity& identity, std::shared_ptr<const DispersiveResponse> response,
               FoundRoot root);

  const Problem& problem;
  const std::shared_ptr<const Space> space;
  std::vector<StaticMode> static_modes;  // of the static line as it now is, once they are known

 private:
  Response typical_response() const;

  std::optional<Probes::Placement> placement_;
  std::unique_ptr<StaticLine> static_line_;
  std::unique_ptr<ModeOperator> equations_;
  std::unique_ptr<ModeFinder> finder_;
};

/// Whether the mode is one of those already taken, and not merely degenerate with one.
bool is_taken(const Mode& mode, std::span<const Guess> taken);

/// Collective. Whether the mode is the guessed one, and is not taken.
bool answers(const Mode& mode, const Guess& guess, std::span<const Guess> taken);

/// The overlap above which a field is taken to be the guessed mode.
inline constexpr double same_mode_overlap = 0.8;
/// And that of two solves of one mode on one mesh.
inline constexpr double same_root_overlap = 0.999;

}  // namespace cryoguide

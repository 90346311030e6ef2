// Solves a mode in the space of its own earlier solutions on that mesh, where that is good enough.
#pragma once

#include "linalg/reduced_model.hpp"
#include "modes/convergence.hpp"

namespace cryoguide {

/// A MeshSolver for sweeps. Every member is collective.
class ReducedSolver {
 public:
  /// With `in_full`, a reported mode comes from a full solve, for which the reduced one is the
  /// guess.
  std::optional<Mode> solve(const std::shared_ptr<Discretization>& mesh, Responses& responses,
                            const Guess& guess, std::span<const Guess> taken, Use use,
                            bool in_full);

  /// The root near a value of n², with no fields. Nothing unless it is good enough.
  std::optional<FoundRoot> trusted_root(const Space* space, int serial, const Response& response,
                                        Complex square);

 private:
  /// Of one mode on one mesh.
  struct History {
    explicit History(const std::shared_ptr<Discretization>& mesh)
        : mesh(mesh), model(mesh->equations().problem()) {}

    /// Of a multiple root, the model would give any mixture of the modes.
    bool is_simple() const { return latest.multiplicity == 1; }
    const ReducedModel& current_model();
    FoundRoot with_errors(Root root) const;
    std::optional<Mode> solve(Responses& responses, const Guess& guess,
                              std::span<const Guess> taken);
    void learn(const std::optional<Mode>& reduced, const Guess& guess, const Mode& solved);

    std::weak_ptr<Discretization> mesh;
    ReducedModel model;
    FoundRoot latest;
    std::optional<Coefficients> pending;  // of the latest root, until the model has taken it in
    bool reported = false;                // whether a full solve has been reported yet
    double guess_miss = 0.0;              // how far n² was from its guess at the latest full solve
    // The vector's error over its residual: as 1/σ₂ predicts it, and the most that has been seen.
    double predicted = not_applicable;
    double observed = not_applicable;
    double observed_loss = not_applicable;  // the same for the loss's error over the residual²
  };

  std::map<std::pair<const Space*, int>, History> histories_;  // by mesh and serial
};

}  // namespace cryoguide

// One discretization that solves many points, in full or in the space of earlier solutions.
#pragma once

#include <map>

#include "eigen/reduced_model.hpp"
#include "modes/analysis.hpp"
#include "modes/full_solver.hpp"

namespace cryoguide {

enum class Scrutiny {
  companion,  // only compared with a finer solution
  reported,   // the SVD confirms the first full solve
  in_full,    // a full solve with the SVD, for a direct sweep and for stored fields
};

/// Modes are known by their place in the request. Every member is collective.
class Level {
 public:
  Level(MPI_Comm communicator, const Plan& plan, const Probes& probes, const GridSpans& grid,
        SymmetryClass mirrors);

  const Discretization& discretization() const { return discretization_; }
  const Analysis& analysis(int mode, const Identity& identity);

  /// The mode that matches the guess and is not among those taken, to which it is then added.
  std::optional<Mode> follow(int mode, const Response& response, const Guess& guess,
                             std::vector<Guess>& taken, Scrutiny scrutiny);
  /// The reduced model's root near a value of n², with no fields. Nothing unless it is trusted.
  std::optional<SolvedRoot> trusted_root(int mode, const Response& response, Complex square);

 private:
  struct History {
    explicit History(const SplitProblem& problem) : model(problem) {}

    ReducedModel model;
    Root latest;
    std::optional<Coefficients> pending;    // of the latest root, until the model has taken it in
    double bound = not_applicable;          // on vector error over residual: 1/σ₂
    double observed = not_applicable;       // the most that ratio has been seen to be
    double observed_loss = not_applicable;  // the same for loss error over residual²

    double guess_miss = 0.0;  // how far n² was from its guess at the latest full solve

    const ReducedModel& current_model();
    void estimate_errors(SolvedRoot& reduced) const;
  };

  std::optional<Mode> solve_reduced(History& history, const Response& response, const Guess& guess,
                                    const std::vector<Guess>& taken) const;
  void learn(History& history, const Response& response, const std::optional<Mode>& reduced,
             const Guess& guess, const Mode& solved) const;

  const Plan& plan_;
  Discretization discretization_;
  FullSolver full_;
  std::map<int, History> histories_;
  std::map<int, Analysis> analyses_;
};

/// The levels of a plan, each built when it is first needed.
class Ladder {
 public:
  Ladder(MPI_Comm communicator, const Plan& plan);

  MPI_Comm communicator() const { return communicator_; }
  const Probes& probes() const { return probes_; }
  /// Null above the lowest rungs once a grid would pass the plan's budget.
  Level* automatic(SymmetryClass mirrors, int rung) { return level(mirrors, rung, false); }
  Level* requested(SymmetryClass mirrors, int rung) { return level(mirrors, rung, true); }
  /// The automatic rung on which this mode's latest refinement ended.
  int& last_rung(int mode) { return last_rungs_.try_emplace(mode, 1).first->second; }

 private:
  Level* level(SymmetryClass mirrors, int rung, bool requested);

  MPI_Comm communicator_;
  const Plan& plan_;
  Probes probes_;
  std::map<std::tuple<SymmetryClass, int, bool>, std::unique_ptr<Level>> levels_;
  std::map<int, int> last_rungs_;
};

}  // namespace cryoguide

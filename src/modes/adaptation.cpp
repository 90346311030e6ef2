#include "modes/adaptation.hpp"

#include <fmt/format.h>

#include "modes/indicator.hpp"

namespace cryoguide {
namespace {

// The budget of one point, beside that of the unknowns.
constexpr int most_refinements = 12;
constexpr int most_stalls = 4;  // refinements that leave over this share of the least excess:
constexpr double stalled_share = 0.7;
// A refinement aims at this share of the tolerance, so that it is usually the last.
constexpr double usual_aim = 0.6;
constexpr double bolder_aim = 0.2;  // more after each stall: the indicators have missed something
constexpr double most_gain_a_step = 1e3;  // the indicators do not predict further

// Aims at this ratio of each error to its tolerance. Nothing if even a small step passes the
// budget.
std::optional<Mesh> adapted_mesh(const Problem& problem, const MeshCache::Meshes& meshes,
                                 const std::vector<RefinedMode>& solved, double aim,
                                 double budget) {
  const Mesh& coarse = meshes.coarse->space->mesh;
  std::vector<BlockError> errors(coarse.blocks.size());
  double worst = 0.0;
  for (const RefinedMode& one : solved) {
    if (!one.mode || one.excess() <= aim) continue;
    worst = std::max(worst, std::min(one.excess() / aim, most_gain_a_step));
    const std::vector<BlockError> own =
        error_indicators(problem, *one.mode, (one.excesses / aim).min(most_gain_a_step));
    for (size_t k = 0; k < errors.size(); ++k) {
      for (const int axis : {0, 1}) errors[k][axis] = std::max(errors[k][axis], own[k][axis]);
    }
  }
  for (double goal = 1.0; goal < stalled_share * worst; goal *= 4) {
    Mesh mesh = problem.refinement.adapted(coarse, errors, goal,
                                           !problem.needs_refinement && meshes.refinements > 0);
    if (problem.unknowns_of(problem.refinement.enriched(mesh)) <= budget) return mesh;
  }
  return std::nullopt;
}

}  // namespace

std::string budget_warning(double budget) {
  return fmt::format("refinement stopped at its budget of {:.0f} unknowns", budget);
}

void warn_unconverged(std::vector<RefinedMode>& solved, const std::string& reason) {
  for (RefinedMode& one : solved) {
    if (!one.converged())
      one.row.warn(one.mode ? reason : "the mode was not found at this point" + blame_on_options());
  }
}

std::vector<RefinedMode> adapt_meshes(const Problem& problem, const MeshGroup& group, double margin,
                                      double budget, MeshCache& cache, const Attempt& attempt) {
  cache.follow_precedent(group);
  double least = unbounded;
  for (int step = 0, stalls = 0;; ++step) {
    std::vector<RefinedMode> solved = attempt(cache.of(group));
    double worst = 0.0;
    bool drowned = false;
    for (const RefinedMode& one : solved) {
      if (!one.mode || one.excess() <= std::max(worst, margin)) continue;
      worst = one.excess();
      drowned = drowned_in_round_off(problem, *one.mode);
    }
    stalls += worst > stalled_share * std::exchange(least, std::min(least, worst)) ? 1 : 0;

    std::string reason;
    if (drowned) {
      reason = problem.settings.operator_choice == OperatorChoice::quasi_static
                   ? "the line is too large for the static equations at this tolerance"
                   : "round-off is larger than the tolerance";
    } else if (stalls == most_stalls || step == most_refinements) {
      reason = fmt::format("refinement stopped after {} steps, as the error no longer fell quickly",
                           step);
    } else if (worst > margin) {
      if (std::optional<Mesh> mesh =
              adapted_mesh(problem, cache.of(group), solved,
                           margin * usual_aim * std::pow(bolder_aim, stalls), budget)) {
        cache.replace(group, std::move(*mesh));
        continue;
      }
      reason = budget_warning(budget);
    }
    warn_unconverged(solved, reason);
    return solved;
  }
}

}  // namespace cryoguide

#include "modes/convergence.hpp"

#include <algorithm>
#include <set>

#include "modes/absorber.hpp"
#include "modes/indicator.hpp"
#include "modes/quasi_static.hpp"
#include "modes/safeguard.hpp"
#include "modes/wall_corners.hpp"
#include "post/describe.hpp"

namespace cryoguide {
namespace {

// The automatic solution must be better than the tolerance, to judge a requested order by.
constexpr double reference_margin = 0.5;
// So must that of a sweep's first point, or the next would often need new meshes.
constexpr double sweep_margin = 0.75;
// A mode that has less than this in common with the coarser mesh's has no error estimate, and
// counts as this far from its tolerance.
constexpr double least_mesh_overlap = 0.5;
constexpr double lost_excess = 10.0;

using Solutions = std::vector<std::optional<Mode>>;

// Each guess is updated by its solve.
Solutions solve_each(const std::shared_ptr<Discretization>& mesh, Responses& responses,
                     std::vector<Guess>& guesses, const MeshSolver& solver, Use use) {
  Solutions modes;
  std::vector<Guess> taken;
  for (Guess& guess : guesses) {
    modes.push_back(solver(mesh, responses, guess, taken, use));
    if (modes.back()) taken.push_back(guess = guess.updated(*modes.back()));
  }
  return modes;
}

RefinedMode judged(const Problem& problem, const Guess& guess, std::optional<Mode> fine,
                   std::optional<Mode> coarse) {
  RefinedMode solved{guess, std::move(fine), std::move(coarse)};
  if (!solved.mode) return solved;
  solved.row = describe(*solved.mode);
  solved.excesses = lost_excess;
  if (!solved.other || overlap(*solved.mode, *solved.other) < least_mesh_overlap) return solved;
  // A shortcut on the coarser mesh can hide as much of the change as its own error.
  solved.mode->root.raise_errors_to(solved.other->root);
  estimate_errors(solved.mode->root, describe(*solved.other), enrichment_safety(problem),
                  solved.row);
  add_drift_errors(*solved.mode, solved.row);
  add_hidden_corner_error(problem, *solved.mode, solved.row);
  solved.excesses = excess_of(problem, *solved.mode, solved.row);
  if (problem.needs_refinement && solved.converged()) raise_to_indicated_errors(problem, solved);
  return solved;
}

// No mesh reduces these, so they are stated once refinement has ended.
void add_unresolvable_errors(const Problem& problem, RefinedMode& solved) {
  const Errors errors = unresolvable_errors(problem, *solved.mode);
  if (errors.isZero(0.0)) return;
  ModeResult& row = solved.row;
  add_errors(errors, row);
  if (!solved.converged()) return;
  solved.excesses = excess_of(problem, *solved.mode, row);
  if (!solved.converged()) row.warn(unresolvable_warning);
}

std::vector<RefinedMode> converge_group(const Problem& problem, Responses& responses,
                                        std::vector<Guess> guesses, MeshCache& cache,
                                        const MeshSolver& solver) {
  const SolverSettings& settings = problem.settings;
  const MeshGroup group = guesses.front().identity.group();
  const bool starts_sweep = problem.needs_refinement && cache.of(group).refinements == 0 &&
                            !cache.of(group).sufficed &&
                            problem.extremes.front().frequency != problem.extremes.back().frequency;
  const double margin = std::min({settings.margin, starts_sweep ? sweep_margin : 1.0,
                                  settings.order && !settings.grid ? reference_margin : 1.0});
  const Attempt attempt = [&](MeshCache::Meshes& meshes) {
    const Solutions coarse = solve_each(meshes.coarse, responses, guesses, solver, Use::comparison);
    const auto on_fine_mesh = [&](Use use) {
      Solutions fine = solve_each(meshes.fine, responses, guesses, solver, use);
      std::vector<RefinedMode> solved;
      for (size_t k = 0; k < guesses.size(); ++k)
        solved.push_back(judged(problem, guesses[k], std::move(fine[k]), coarse[k]));
      return solved;
    };
    if (problem.has_requested_mesh()) return on_fine_mesh(Use::comparison);
    // A sharp section's first mesh seldom suffices, and is solved for its report only if it does.
    if (problem.needs_refinement && meshes.refinements == 0 && !meshes.sufficed) {
      std::vector<RefinedMode> trial = on_fine_mesh(Use::comparison);
      if (std::ranges::any_of(trial, [&](const RefinedMode& one) {
            return one.mode && (one.excess() > margin || one.row.method == Method::quasi_static);
          }))
        return trial;
      meshes.sufficed = true;
    }
    return on_fine_mesh(Use::report);
  };
  std::vector<RefinedMode> solved =
      adapt_meshes(problem, group, margin, problem.operator_kind->budget, cache, attempt);
  for (RefinedMode& one : solved) {
    if (one.mode && problem.needs_refinement) add_unresolvable_errors(problem, one);
  }
  if (group.slower != std::array{0, 0}) {  // there can be hundreds of such groups
    cache.of(group).coarse->release_finder();
    cache.of(group).fine->release_finder();
  }
  return solved;
}

RefinedMode judged_by_reference(const Problem& problem, const Guess& guess,
                                std::optional<Mode> mode, const RefinedMode& reference) {
  RefinedMode solved{guess, reference.mode ? std::move(mode) : std::nullopt, reference.mode};
  if (!solved.mode) return solved;
  solved.row = describe(*solved.mode);
  estimate_errors(solved.mode->root, reference.row, {}, solved.row);
  add_errors(errors_of(reference.row), solved.row);
  // A fixed grid is held only to a tolerance that the user states.
  solved.excesses = problem.settings.grid && !problem.settings.tolerance
                        ? ErrorKinds::Zero()
                        : excess_of(problem, *solved.mode, solved.row);
  return solved;
}

std::vector<RefinedMode> requested_group(const Problem& problem, Responses& responses,
                                         const std::vector<RefinedMode>& references,
                                         MeshCache& cache, const MeshSolver& solver) {
  const MeshGroup group = references.front().guess.identity.group();
  MeshCache::Meshes& meshes = cache.of(group);
  const int degree = problem.requested_degree();
  const auto& grid = problem.settings.grid;
  for (;;) {
    if (!meshes.requested) {
      meshes.requested = cache.discretize(
          grid ? uniform_mesh(problem.layout(), {(*grid)[0] / degree, (*grid)[1] / degree}, degree)
               : problem.refinement.at_degree(meshes.fine->space->mesh, degree, meshes.halvings),
          group.mirrors);
    }
    std::vector<Guess> guesses = guesses_of(references);
    Solutions modes = solve_each(meshes.requested, responses, guesses, solver, Use::report);
    std::vector<RefinedMode> solved;
    double worst = 0.0;
    for (size_t k = 0; k < modes.size(); ++k) {
      solved.push_back(
          judged_by_reference(problem, guesses[k], std::move(modes[k]), references[k]));
      if (solved.back().mode) worst = std::max(worst, solved.back().excess());
    }
    // Each halving takes four times the unknowns, and gains 2^order.
    const double room =
        problem.operator_kind->budget / problem.unknowns_of(meshes.requested->space->mesh);
    const double halvings =
        std::min(std::ceil(std::log2(worst) / (2 * degree)), std::floor(std::log2(room) / 2));
    if (grid || worst <= 1 || halvings < 1) {
      warn_unconverged(solved, grid ? "the given grid is too coarse for the tolerance"
                                    : budget_warning(problem.operator_kind->budget));
      return solved;
    }
    meshes.halvings += static_cast<int>(halvings);
    meshes.requested.reset();
  }
}

// Does the work of each group in turn, and puts the results back in the items' order.
template <typename Item, typename GroupOf, typename Work>
std::vector<RefinedMode> by_group(const std::vector<Item>& items, const GroupOf& group_of,
                                  const Work& work) {
  std::vector<RefinedMode> all(items.size());
  std::set<MeshGroup> groups;
  for (const Item& item : items) groups.insert(group_of(item));
  for (const MeshGroup& group : groups) {
    std::vector<Item> members;
    std::ranges::copy_if(items, std::back_inserter(members),
                         [&](const Item& item) { return group_of(item) == group; });
    std::vector<RefinedMode> solved = work(members);
    for (size_t k = 0, next = 0; k < items.size(); ++k) {
      if (group_of(items[k]) == group) all[k] = std::move(solved[next++]);
    }
  }
  return all;
}

}  // namespace

std::vector<RefinedMode> converge(const Problem& problem, Responses& responses,
                                  const std::vector<Guess>& guesses, MeshCache& cache,
                                  const MeshSolver& solver) {
  return by_group(
      guesses, [](const Guess& guess) { return guess.identity.group(); },
      [&](const std::vector<Guess>& members) {
        return converge_group(problem, responses, members, cache,
                              choose_solver(problem, responses, members, cache, solver));
      });
}

std::vector<RefinedMode> on_requested_mesh(const Problem& problem, Responses& responses,
                                           const std::vector<RefinedMode>& references,
                                           MeshCache& cache, const MeshSolver& solver) {
  return by_group(
      references, [](const RefinedMode& solved) { return solved.guess.identity.group(); },
      [&](const std::vector<RefinedMode>& members) {
        return requested_group(
            problem, responses, members, cache,
            choose_solver(problem, responses, guesses_of(members), cache, solver));
      });
}

}  // namespace cryoguide

#include "modes/convergence.hpp"

#include <algorithm>
#include <set>

#include "modes/absorber.hpp"
#include "modes/indicator.hpp"
#include "modes/quasi_static.hpp"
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

// Multiples of the indicators' sum: for the parts of γ, which are stationary, and for the rest.
// Random lines erred by up to 0.8 of that, where a column's own change had cancelled.
constexpr double indicated_in_gamma = 0.4;
constexpr double indicated_in_fields = 4.0;
// And for the share of one line's mode that an error mixes into another's, more at a close
// velocity.
constexpr double mixing_of_lines = 0.5;
constexpr double mixing_of_close_lines = 2.0;
constexpr double impedance_of_close_lines = 4.0;  // times that of other modes, for the same reason
// Those are usually far too high. So they are refined for only beyond this many tolerances, and
// raise an error only up to the second figure.
constexpr double indicated_slack = 4.0;
constexpr double most_indicated_excess = 0.6;
// The error in a metal's skin swings in sign with the degree and the frequency, so one time in
// seven two meshes agree better than they are right. It comes up to this multiple of its indicator.
constexpr double indicated_in_skin = 1.0;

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

// Errors of opposite sign can cancel in the change between two meshes, but not in the indicators.
void raise_to_indicated_errors(const Problem& problem, RefinedMode& solved) {
  const Mode& mode = *solved.mode;
  auto [sums, in_skin] = indicated_errors(problem, mode);
  // Several lines mix, which matters most to the loss of the one that the mode barely drives.
  const ModeResult& row = solved.row;
  for (size_t k = 0; k < row.region_loss_share.size() && problem.line_count() > 1; ++k) {
    if (!std::isnan(row.region_participation[k]) || !(row.region_loss_share[k] > 0)) continue;
    const double mixing = solved.guess.cluster > 1 ? mixing_of_close_lines : mixing_of_lines;
    sums[in_shares] =
        std::max(sums[in_shares], mixing * sums[in_fields] /
                                      std::sqrt(std::max(row.region_loss_share[k], least_share)));
  }
  const auto errors_for = [&](const ErrorKinds& kinds) {
    const double large = indicated_in_gamma * kinds[in_fields];
    const double small = indicated_in_gamma * kinds[in_loss];
    const double shares = indicated_in_fields * kinds[in_shares];
    const double impedance =
        indicated_in_fields * kinds[in_fields] / std::sqrt(solved.row.path_drive);
    return errors_with({.alpha = mode.propagates() ? small : large,
                        .beta = mode.propagates() ? large : small,
                        .impedance = impedance,
                        .loss = std::max(shares, impedance),
                        .participation = shares});
  };
  ModeResult indicated = solved.row;
  set_errors(errors_for(sums), indicated);
  const ErrorKinds excesses = excess_of(problem, mode, indicated);
  const ErrorKinds stated =
      sums * (problem.settings.margin * most_indicated_excess / excesses).min(1.0);
  Errors least = errors_for(stated);
  if (mode.identity.quasi_tem && solved.guess.cluster > 1) {
    const double most = problem.settings.margin * most_indicated_excess *
                        problem.tolerances.impedance / std::sqrt(row.path_drive);
    least[for_impedance] = std::min(impedance_of_close_lines * least[for_impedance], most);
  }
  Errors of_skin = Errors::Zero();
  of_skin[mode.propagates() ? for_alpha : for_beta] = indicated_in_skin * in_skin[in_loss];
  of_skin[for_loss] = indicated_in_skin * in_skin[in_shares];
  set_errors(errors_of(solved.row).max(least).max(of_skin), solved.row);
  solved.excesses = excess_of(problem, mode, solved.row).max(excesses / indicated_slack);
}

RefinedMode judged(const Problem& problem, const Guess& guess, std::optional<Mode> fine,
                   std::optional<Mode> coarse) {
  RefinedMode solved{guess, std::move(fine), std::move(coarse)};
  if (!solved.mode) return solved;
  solved.row = describe(*solved.mode);
  solved.excesses = lost_excess;
  if (!solved.other || overlap(*solved.mode, *solved.other) < least_mesh_overlap) return solved;
  estimate_errors(solved.mode->root, describe(*solved.other), enrichment_safety(problem),
                  solved.row);
  add_drift_errors(*solved.mode, solved.row);
  // A smooth section's error from its corners can cancel that from its waves, but only below that.
  double& small_part = solved.mode->propagates() ? solved.row.alpha_error : solved.row.beta_error;
  if (!problem.needs_refinement && small_part > 0) small_part += problem.waves.error;
  solved.excesses = excess_of(problem, *solved.mode, solved.row);
  if (problem.needs_refinement && solved.converged()) raise_to_indicated_errors(problem, solved);
  return solved;
}

// No mesh reduces these, so they are stated once refinement has ended.
void add_unresolvable_errors(const Problem& problem, RefinedMode& solved) {
  const ErrorKinds errors = unresolvable_errors(problem, *solved.mode);
  if (errors.isZero(0.0)) return;
  ModeResult& row = solved.row;
  add_errors(errors_with({.alpha = errors[in_loss],
                          .beta = errors[in_fields],
                          .impedance = errors[in_fields],
                          .loss = errors[in_shares],
                          .participation = errors[in_shares]}),
             row);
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

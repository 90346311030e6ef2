#include "sweep/level.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

double angle_between(const Signature& a, const Signature& b) {
  return (a - (b.dot(a) / b.squaredNorm()) * b).norm() / a.norm();
}

double loss_change(const Mode& rough, const Mode& exact) {
  const double loss = exact.square().imag();
  return loss == 0 ? 0.0 : std::abs(rough.square().imag() / loss - 1);
}

}  // namespace

Level::Level(MPI_Comm communicator, const Plan& plan, const Probes& probes, const GridSpans& grid,
             SymmetryClass mirrors)
    : plan_(plan),
      discretization_(communicator, plan, probes, grid, mirrors),
      full_(discretization_) {}

const Analysis& Level::analysis(int mode, const Identity& identity) {
  return analyses_.try_emplace(mode, plan_, discretization_, identity).first->second;
}

void Level::learn(History& history, const Response& response, const std::optional<Mode>& reduced,
                  const Guess& guess, const Mode& solved) const {
  if (reduced) {
    const double residual = reduced->root.part_residual;
    const double in_loss = loss_change(*reduced, solved);
    const double error = std::max(angle_between(reduced->signature, solved.signature), in_loss);
    history.observed = std::fmax(history.observed, std::max(error / residual, 1.0));
    history.observed_loss = std::fmax(history.observed_loss, in_loss / (residual * residual));
  }
  history.latest = solved.root;
  history.guess_miss = std::abs(solved.square() - guess.square);
  history.bound = std::fmax(history.bound, 1 / solved.next_singular_value);
  history.pending = discretization_.equations->coefficients(response);
}

std::optional<Mode> Level::solve_reduced(History& history, const Response& response,
                                         const Guess& guess,
                                         const std::vector<Guess>& taken) const {
  const ReducedModel& model = history.current_model();
  const Coefficients coefficients = discretization_.equations->coefficients(response);
  const int snapshots = model.snapshot_count();
  for (int attempt = snapshots; attempt >= std::max(0, snapshots - 6) && snapshots > 0; --attempt) {
    std::optional<Root> root =
        model.solve(coefficients, forward_root(guess.square),
                    attempt == snapshots ? std::nullopt : std::optional(attempt));
    if (!root || !discretization_.equations->is_mode(response, root->value)) continue;
    Mode mode = discretization_.complete(response, std::move(*root));
    if (!answers(mode, guess, taken)) continue;
    history.estimate_errors(mode);
    return mode;
  }
  return std::nullopt;
}

const ReducedModel& Level::History::current_model() {
  if (pending) model.add(*std::exchange(pending, {}), latest);
  return model;
}

// The residual over the second singular value bounds the vector's error. On a graded grid that
// bound is far too high, so it gives way to what full solves have shown, with a margin.
void Level::History::estimate_errors(SolvedRoot& reduced) const {
  const double residual = reduced.root.part_residual;
  if (residual <= std::clamp(10 * latest.part_residual, 1e-15, 1e-12)) return;
  reduced.vector_error = std::fmin(bound, 10 * observed) * residual;
  reduced.loss_error = std::fmin(reduced.vector_error, 10 * observed_loss * residual * residual);
}

std::optional<SolvedRoot> Level::trusted_root(int mode, const Response& response, Complex square) {
  History& history = histories_.at(mode);
  std::optional<Root> root = history.current_model().solve(
      discretization_.equations->coefficients(response), forward_root(square), std::nullopt);
  if (!root) return std::nullopt;
  SolvedRoot solved{std::move(*root)};
  history.estimate_errors(solved);
  if (!(solved.vector_error <= plan_.tolerances.reduced_vector())) return std::nullopt;
  return solved;
}

std::optional<Mode> Level::follow(int mode, const Response& response, const Guess& guess,
                                  std::vector<Guess>& taken, Scrutiny scrutiny) {
  History& history = histories_.try_emplace(mode, discretization_.problem).first->second;
  std::optional<Mode> found = solve_reduced(history, response, guess, taken);
  const bool trusted = found && found->vector_error <= plan_.tolerances.reduced_vector();
  if (!trusted || scrutiny == Scrutiny::in_full) {
    const std::optional<Mode> reduced = std::exchange(found, {});
    Guess start = guess;
    if (reduced && (reduced->vector_error < 1e-3 ||
                    std::abs(reduced->square() - guess.square) < 2 * history.guess_miss)) {
      start.square = reduced->square();
    }
    const bool exact = trusted && reduced->vector_error < 1e-6;  // n errs by the square of that
    if (exact) found = full_.verify(response, start, taken);
    if (!found) {
      const bool by_svd = scrutiny == Scrutiny::in_full ||
                          (scrutiny == Scrutiny::reported && std::isnan(history.bound));
      found = full_.find(response, start, taken, (reduced ? reduced->root : history.latest).vector,
                         by_svd);
      if (!found) return found;
      if (!exact) learn(history, response, reduced, guess, *found);
    }
  }
  taken.push_back({found->square(), found->signature});
  return found;
}

Ladder::Ladder(MPI_Comm communicator, const Plan& plan)
    : communicator_(communicator), plan_(plan), probes_(plan) {}

Level* Ladder::level(SymmetryClass mirrors, int rung, bool requested) {
  const auto [entry, is_new] = levels_.try_emplace({mirrors, rung, requested});
  const int required_rungs = requested ? 1 : 2;
  const int most_rungs = requested && plan_.settings.grid ? 1 : 9;
  if (is_new && rung < most_rungs) {
    const GridSpans grid = requested ? plan_.requested_grid(rung) : plan_.automatic_grid(rung);
    if (rung < required_rungs || plan_.unknowns(grid) <= plan_.unknown_budget()) {
      entry->second = std::make_unique<Level>(communicator_, plan_, probes_, grid, mirrors);
    }
  }
  return entry->second.get();
}

}  // namespace cryoguide

#include "sweep/reduced_solver.hpp"

#include <algorithm>

#include "modes/mode_finder.hpp"

namespace cryoguide {
namespace {

constexpr double share_of_tolerance = 0.1;
constexpr double share_of_impedance_tolerance = 0.05;  // an impedance errs more than the vector
constexpr double largest_vector_error = 1e-4;          // first-order estimates hold below it
// Times the vector's error. A share s has the field √s, and is stated down to s = 0.001.
constexpr double in_small_shares = 60.0;
constexpr double in_currents = 4.0;       // likewise, as a conductor's comes from the weak Ez on it
constexpr double observed_margin = 10.0;  // over the most that full solves have shown
// Times the square of the vector's error, since a few solves can show too little by chance. On
// random guides a loss came to 120 times.
constexpr double least_in_loss = 1e3;
// Of n². A loaded guide's faint loss lies where its field is weak, and errs as a small share does.
// That matters only where the mesh's own error is as small as a smooth section's.
constexpr double error_of_faint_loss = 1e-20;
// A residual within ten times that of a full solve is round-off, if it lies in this range.
constexpr Interval round_off_residuals{1e-15, 1e-12};
constexpr int most_snapshots_tried = 6;  // as starts, where the nearest root is another mode
constexpr double good_start = 1e-3;      // a vector's error at which its root beats any guess
constexpr double exact_vector = 1e-6;    // and at which the root is exact, erring by its square

// What a reduced solve may leave in the vector, and so in all that comes from the fields.
double allowed_vector_error(const Tolerances& tolerances) {
  return std::min({share_of_tolerance * tolerances.small_part,
                   share_of_impedance_tolerance * tolerances.impedance, largest_vector_error});
}

}  // namespace

const ReducedModel& ReducedSolver::History::current_model() {
  if (pending) model.add(*std::exchange(pending, {}), latest);
  return model;
}

// On a graded mesh 1/σ₂ is far too high, so it gives way to what full solves have shown.
FoundRoot ReducedSolver::History::with_errors(Root root) const {
  FoundRoot found{std::move(root), Method::reduced};
  const double residual = found.part_residual;
  if (residual <= std::clamp(observed_margin * latest.part_residual, round_off_residuals.from,
                             round_off_residuals.to))
    return found;
  found.vector_error = std::fmin(predicted, observed_margin * observed) * residual;
  found.square_error = std::pow(found.vector_error, 2) * std::max(std::norm(found.value), 1.0);
  found.share_error = in_small_shares * found.vector_error;
  found.current_error = in_currents * found.vector_error;
  found.loss_error =
      std::max(std::fmin(found.vector_error, observed_margin * observed_loss * residual * residual),
               least_in_loss * std::pow(found.vector_error, 2));
  if (const Problem& problem = mesh.lock()->problem;
      !problem.near_ideal && !problem.needs_refinement) {
    const double faintness = std::abs(found.square() / found.square().imag());
    found.loss_error =
        std::max(found.loss_error, std::fmin(found.share_error, error_of_faint_loss * faintness));
  }
  return found;
}

std::optional<Mode> ReducedSolver::History::solve(Responses& responses, const Guess& guess,
                                                  std::span<const Guess> taken) {
  const int snapshots = is_simple() ? current_model().snapshot_count() : 0;
  if (snapshots == 0) return std::nullopt;
  Discretization& on = *mesh.lock();
  const auto response = responses.for_wave(guess.square);
  const Coefficients coefficients = on.equations().coefficients(*response);
  for (int attempt = snapshots; attempt >= std::max(0, snapshots - most_snapshots_tried);
       --attempt) {
    std::optional<Root> root =
        model.solve(coefficients, forward_root(guess.square),
                    attempt == snapshots ? std::nullopt : std::optional(attempt));
    if (!root || !on.equations().is_mode(*response, root->value) ||
        responses.for_wave(root->square()) != response)
      continue;
    Mode mode = on.mode_of(guess.identity, response, with_errors(std::move(*root)));
    if (answers(mode, guess, taken)) return mode;
  }
  return std::nullopt;
}

void ReducedSolver::History::learn(const std::optional<Mode>& reduced, const Guess& guess,
                                   const Mode& solved) {
  if (reduced) {
    const double residual = reduced->root.part_residual;
    const double loss = solved.square().imag();
    const double in_loss = loss == 0 ? 0.0 : std::abs(reduced->square().imag() / loss - 1);
    observed = std::fmax(
        observed,
        std::max(std::max(angle_between(reduced->pattern, solved.pattern), in_loss) / residual,
                 1.0));
    observed_loss = std::fmax(observed_loss, in_loss / (residual * residual));
  }
  latest = solved.root;
  guess_miss = std::abs(solved.square() - guess.square);
  predicted = std::fmax(predicted, 1 / solved.root.next_singular_value);
  pending = mesh.lock()->equations().coefficients(*solved.response);
}

std::optional<Mode> ReducedSolver::solve(const std::shared_ptr<Discretization>& mesh,
                                         Responses& responses, const Guess& guess,
                                         std::span<const Guess> taken, Use use, bool in_full) {
  const std::pair key(mesh->space.get(), guess.identity.serial);
  if (const auto known = histories_.find(key);
      known == histories_.end() || known->second.mesh.expired()) {
    std::erase_if(histories_, [](const auto& entry) { return entry.second.mesh.expired(); });
  }
  History& history = histories_.try_emplace(key, mesh).first->second;
  const bool reports = use == Use::report;
  const bool by_nep =
      reports && (!history.reported || mesh->problem.settings.eigensolver == Eigensolver::nep);
  if (reports && in_full && !by_nep) {  // an exact reduced root needs no fields to be a start
    const std::optional<FoundRoot> root =
        trusted_root(key.first, key.second, *responses.for_wave(guess.square), guess.square);
    Guess start = guess;
    if (root) start.square = root->square();
    if (root && root->vector_error <= exact_vector && guess.cluster == 1) {
      std::optional<Mode> mode =
          mesh->finder().find(responses, start, taken, Effort::null_vector, &*root);
      if (mode && answers(*mode, guess, taken)) return mode;
    }
  }
  std::optional<Mode> reduced = history.solve(responses, guess, taken);
  const double allowed = use == Use::guess && guess.cluster == 1
                             ? good_start
                             : allowed_vector_error(mesh->problem.tolerances);
  const bool trusted = reduced && reduced->root.vector_error <= allowed;
  if (trusted && !by_nep && !(reports && in_full)) return reduced;

  Guess start = guess;
  if (reduced && (reduced->root.vector_error < good_start ||
                  std::abs(reduced->square() - guess.square) < 2 * history.guess_miss)) {
    start.square = reduced->square();
  }
  const Eigenpair* vector =
      reduced ? &reduced->root
              : (history.latest.method != Method::none ? &history.latest : nullptr);
  const Effort effort =
      by_nep ? Effort::nep : (reports && in_full ? Effort::null_vector : Effort::polish);
  std::optional<Mode> mode = mesh->finder().find(responses, start, taken, effort, vector);
  if (!mode) return mode;
  if (!trusted || reduced->root.vector_error > exact_vector) history.learn(reduced, guess, *mode);
  history.reported = history.reported || reports;
  return mode;
}

std::optional<FoundRoot> ReducedSolver::trusted_root(const Space* space, int serial,
                                                     const Response& response, Complex square) {
  const auto known = histories_.find({space, serial});
  if (known == histories_.end() || known->second.mesh.expired() || !known->second.is_simple())
    return std::nullopt;
  History& history = known->second;
  Discretization& mesh = *history.mesh.lock();
  std::optional<Root> root = history.current_model().solve(mesh.equations().coefficients(response),
                                                           forward_root(square), std::nullopt);
  if (!root) return std::nullopt;
  FoundRoot found = history.with_errors(std::move(*root));
  if (!(found.vector_error <= allowed_vector_error(mesh.problem.tolerances))) return std::nullopt;
  return found;
}

}  // namespace cryoguide

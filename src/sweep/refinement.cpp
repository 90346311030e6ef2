#include "sweep/refinement.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

// No grid fixes γ to a relative accuracy at cutoff, so below this |n²| the tolerance holds for γ².
constexpr double near_cutoff_square = 1e-3;

Guess guess_from(const Mode& mode, const Guess& first) {
  return {mode.square(), mode.signature, first.crowd};
}

// What round-off and a reduced solve leave in γ, as a share of each of its parts.
double relative_noise(const Mode& mode) {
  const double size = std::abs(mode.square());
  const double noise = mode.root.square_noise + mode.square_error();
  return 4e-16 + noise / (2 * std::max(size, noise));
}

// The share of the change between two grids that the finer one is taken to have left.
struct Safety {
  double field;
  double loss;
  double impedance;
};

// Each rung of a graded grid leaves about a sixth of its change, and of the loss somewhat more.
// Rungs of a smooth section differ by one degree p, and the corners of impedance walls leave an
// error in 1/p², of which one degree removes only the share 2/p.
constexpr Safety graded_safety{0.3, 0.5, 0.3};
constexpr Safety smooth_safety{5.0, 5.0, 1.5};

// Adds the distance to another solution. The loss has the same relative error as β at least,
// which covers a point where the two grids happen to agree on it.
void compare(RefinedMode& refined, const RefinedMode& other, const Safety& safety) {
  const Complex gamma = refined.headline.gamma;
  const Complex change = gamma - other.headline.gamma;
  const double shared = std::abs(change) / std::max(std::abs(gamma), 1e-300);
  const auto part = [&](double value, double moved) {
    return (std::abs(value) > 0.7 * std::abs(gamma) ? safety.field : safety.loss) *
               std::max(std::abs(moved), std::min(shared, 1.0) * std::abs(value)) +
           relative_noise(refined.mode) * std::abs(value);
  };
  const double z_change = std::abs(refined.headline.z_pv - other.headline.z_pv);
  refined.uncertainty = {
      part(gamma.real(), change.real()), part(gamma.imag(), change.imag()),
      safety.impedance * z_change + 2 * refined.mode.vector_error * refined.headline.z_pv};
}

// Adds a relative error to the small part of γ.
void add_loss_error(RefinedMode& refined, double share) {
  const Complex gamma = refined.headline.gamma;
  if (refined.mode.square().real() < 0) {
    refined.uncertainty.beta += share * std::abs(gamma.imag());
  } else {
    refined.uncertainty.alpha += share * std::abs(gamma.real());
  }
}

}  // namespace

Refinement::Refinement(const Plan& plan, Ladder& ladder, const Response& response, bool in_full)
    : plan_(plan), ladder_(ladder), response_(response), in_full_(in_full) {}

std::optional<RefinedMode> Refinement::solve(Level* level, const Seed& seed, const Guess& guess,
                                             Scrutiny scrutiny) {
  if (level == nullptr) return std::nullopt;
  std::optional<Mode> mode = level->follow(seed.mode, response_, guess, taken_[level], scrutiny);
  if (!mode) return std::nullopt;
  const Headline headline = level->analysis(seed.mode, seed.identity).headline(response_, *mode);
  return RefinedMode{
      level, std::move(*mode), headline, {not_applicable, not_applicable, not_applicable}};
}

// Only the last rung is reported, so those that the latest point passed over need no full solve.
Scrutiny Refinement::scrutiny_on(int rung, const Seed& seed) const {
  if (rung == 0 || plan_.has_requested_grid()) return Scrutiny::companion;
  return in_full_ && rung >= ladder_.last_rung(seed.mode) ? Scrutiny::in_full : Scrutiny::reported;
}

std::optional<RefinedMode> Refinement::solve_on(int rung, const Seed& seed, const Guess& guess) {
  return solve(ladder_.automatic(seed.identity.mirrors, rung), seed, guess,
               scrutiny_on(rung, seed));
}

double Refinement::excess(const RefinedMode& refined) const {
  const Tolerances& tolerances = plan_.tolerances;
  const Complex gamma = refined.headline.gamma;
  const double size = std::abs(refined.mode.square());
  const bool evanescent = refined.mode.square().real() < 0;
  // Below this a part of γ is round-off, or the trace of phase on an evanescent mode of a line.
  const double negligible =
      std::abs(gamma) * (evanescent && plan_.sharp ? 1e-3 * tolerances.large_part : 1e-17);
  const auto ratio = [&](double uncertainty, double value, bool large) {
    const double tolerance = large ? tolerances.large_part : tolerances.small_part;
    if (uncertainty == 0) return 0.0;
    if (size >= near_cutoff_square)
      return uncertainty / std::max(tolerance * std::abs(value), negligible);
    const double in_square =
        uncertainty * std::max(std::abs(gamma), uncertainty) / (response_.k0 * response_.k0);
    return in_square / (tolerance * near_cutoff_square);
  };
  // An impedance near zero, of a mode that the path does not suit, is held to a floor of 1 Ω.
  const double impedance =
      refined.uncertainty.impedance / (tolerances.impedance * std::max(refined.headline.z_pv, 1.0));
  return std::max({ratio(refined.uncertainty.alpha, gamma.real(), evanescent),
                   ratio(refined.uncertainty.beta, gamma.imag(), !evanescent),
                   size < near_cutoff_square || std::isnan(impedance) ? 0.0 : impedance});
}

std::optional<RefinedMode> Refinement::climb(const Seed& seed, const Guess& guess, double margin) {
  std::optional<RefinedMode> best = solve_on(0, seed, guess);
  int stalls = 0;
  int reached = 0;
  for (int rung = 1; best; ++rung) {
    std::optional<RefinedMode> finer = solve_on(rung, seed, guess_from(best->mode, guess));
    if (!finer) break;
    reached = rung;
    compare(*finer, *best, plan_.sharp ? graded_safety : smooth_safety);
    // The corner error and the smooth one can cancel in the change, but only below the smooth one.
    const double hidden = plan_.sharp ? 0.0 : plan_.accuracy() * std::pow(0.1, rung - 1);
    add_loss_error(*finer, hidden + finer->mode.loss_error);
    const double left = excess(*finer);
    if (rung > 1 && left > 0.7 * excess(*best)) ++stalls;
    finer->excess = left;
    best = std::move(finer);
    const bool drowned = relative_noise(best->mode) > plan_.tolerances.large_part &&
                         std::abs(best->mode.square()) >= near_cutoff_square && rung > 1;
    if (left <= margin || stalls == 3 || drowned) break;
  }
  const bool short_of_full =
      in_full_ && reached > 0 && scrutiny_on(reached, seed) == Scrutiny::reported;
  ladder_.last_rung(seed.mode) = short_of_full ? 1 : std::max(reached, 1);
  if (!short_of_full) return best;
  for (int rung = 0; rung <= reached; ++rung)
    taken_[ladder_.automatic(seed.identity.mirrors, rung)].pop_back();
  return climb(seed, guess, margin);
}

// The user's grid is judged against the automatic solution, which is far more accurate as a rule.
std::optional<RefinedMode> Refinement::on_requested_grids(const Seed& seed, const Guess& guess) {
  const std::optional<RefinedMode> reference = climb(seed, guess, plan_.settings.grid ? 1.0 : 0.5);
  if (!reference) return std::nullopt;
  std::optional<RefinedMode> best;
  for (int rung = 0; !best || !best->converged(); ++rung) {
    std::optional<RefinedMode> next = solve(ladder_.requested(seed.identity.mirrors, rung), seed,
                                            guess_from(reference->mode, guess),
                                            in_full_ ? Scrutiny::in_full : Scrutiny::reported);
    if (!next) break;
    compare(*next, *reference, {1.0, 1.0, 1.0});
    add_loss_error(*next, next->mode.loss_error);
    next->uncertainty.alpha += reference->uncertainty.alpha;
    next->uncertainty.beta += reference->uncertainty.beta;
    next->uncertainty.impedance += reference->uncertainty.impedance;
    // A fixed grid is held only to a tolerance that the user states.
    next->excess = plan_.settings.grid && !plan_.settings.tolerance ? 0.0 : excess(*next);
    best = std::move(next);
  }
  return best;
}

std::optional<RefinedMode> Refinement::refine(const Seed& seed, const Guess& guess) {
  return plan_.has_requested_grid() ? on_requested_grids(seed, guess) : climb(seed, guess, 1.0);
}

}  // namespace cryoguide

#include "sweep/follower.hpp"

#include <algorithm>

#include "modes/quasi_static.hpp"
#include "sweep/blend.hpp"

namespace cryoguide {
namespace {

// Steps, in the logarithm of the frequency or temperature. Close modes can trade fields within a
// long step, and two that change places may have met in an avoided crossing.
constexpr double shortest_step = 1e-4;
constexpr double crossing_step = 5e-3;
constexpr double usual_step = 0.2;
constexpr double longest_step = 1.2;
// How far the fields turn in a step, as 1 − overlap: for the longest step, for a longer one, and at
// most.
constexpr double slight_turn = 1e-3;
constexpr double small_turn = 0.03;
constexpr double largest_turn = 0.1;
constexpr double largest_miss = 0.2;  // of n² from its prediction
// Evanescent modes of a loaded guide can cross with one and the same field, so that only their
// slopes tell them apart. A slope may miss its prediction by this share.
constexpr double largest_kink = 0.07;
// The budget of one path. Past it, steps are taken at their usual length with no second try.
constexpr int most_path_solves = 400;
constexpr size_t most_paths = 256;  // one that is forgotten is walked again in the same steps

// A guide's n² is nearly linear in 1/f², and a line's is nearly a power of f.
Complex extrapolated(const Guess& guess, Complex dispersion, double frequency_ratio) {
  if (guess.identity.quasi_tem)
    return guess.square * std::pow(frequency_ratio, dispersion / guess.square);
  return guess.square + dispersion * (1 - 1 / (frequency_ratio * frequency_ratio)) / 2.0;
}

bool order_changes(const std::vector<Guess>& from, const std::vector<Guess>& to) {
  for (size_t a = 0; a < from.size(); ++a) {
    for (size_t b = 0; b < a; ++b) {
      if (from[a].identity.mirrors == from[b].identity.mirrors &&
          (from[a].square - from[b].square).real() * (to[a].square - to[b].square).real() <
              -1e-12 * std::norm(to[a].square)) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

Follower::Follower(const Problem& problem, const Conditions& origin,
                   const std::vector<RefinedMode>& modes, MeshCache& cache, MeshSolver solver)
    : problem_(problem),
      origin_(origin),
      cache_(cache),
      solver_(std::move(solver)),
      temperatures_{false,
                    origin.frequency,
                    {problem.extremes.front().temperature, problem.extremes.back().temperature},
                    {},
                    {usual_step, usual_step}} {
  Step& first = temperatures_.steps[temperature_key(origin.temperature)];
  for (const RefinedMode& solved : modes) {
    meshes_[solved.guess.identity.group()] = cache.of(solved.guess.identity.group()).coarse;
    first.modes.push_back(solved.other ? solved.guess.updated(*solved.other) : solved.guess);
    first.dispersion.push_back(solved.other ? solved.other->dispersion : not_applicable);
  }
}

Follower::Step Follower::solve(const Conditions& at, const std::vector<Guess>& guesses) {
  Responses responses(problem_.layout(), at);
  Step step{guesses, std::vector<Complex>(guesses.size(), not_applicable)};
  for (const auto& [group, mesh] : meshes_) {
    std::vector<Guess> members;
    std::ranges::copy_if(guesses, std::back_inserter(members),
                         [of = group](const Guess& guess) { return guess.identity.group() == of; });
    const MeshSolver solver = choose_solver(problem_, responses, members, cache_, solver_);
    std::vector<Guess> taken;
    for (size_t k = 0; k < guesses.size(); ++k) {
      if (guesses[k].identity.group() != group) continue;
      const std::optional<Mode> mode = solver(mesh, responses, guesses[k], taken, Use::guess);
      if (!mode) continue;
      taken.push_back(step.modes[k] = guesses[k].updated(*mode));
      step.dispersion[k] = mode->dispersion;
    }
  }
  return step;
}

void Follower::advance(Path& path, bool upward) {
  const auto& [start, from] = upward ? *path.steps.rbegin() : *path.steps.begin();
  const bool clustered = std::ranges::any_of(from.modes, [](const Guess& guess) {
    return guess.cluster > 1 && !guess.identity.quasi_tem;
  });
  for (double& length = path.lengths[upward ? 1 : 0];; length /= 2) {
    const bool out_of_budget = ++path.solves > most_path_solves;
    if (out_of_budget) length = usual_step;
    double end = start * std::exp(upward ? length : -length);
    if (!path.by_frequency) end = start + (upward ? length : -length) * std::max(start, 1.0);
    const double limit = upward ? path.range.to : path.range.from;
    if ((limit - start) * (end - limit) > 0) end = limit;
    length = std::min(length, 2 * std::abs(end - start) / std::max(start, 1.0));

    std::vector<Guess> predicted = from.modes;
    for (size_t k = 0; k < predicted.size() && path.by_frequency; ++k) {
      if (std::isfinite(from.dispersion[k].real()))
        predicted[k].square = extrapolated(predicted[k], from.dispersion[k], end / start);
    }
    Step to = solve(path.by_frequency ? Conditions{end, path.other} : Conditions{path.other, end},
                    predicted);
    double turn = 0.0;
    double miss = 0.0;
    double kink = 0.0;
    for (size_t k = 0; k < predicted.size(); ++k) {
      const bool newly_lost =
          std::isnan(to.dispersion[k].real()) && !std::isnan(from.dispersion[k].real());
      turn = std::max(turn,
                      newly_lost ? 1.0 : 1 - overlap(from.modes[k].pattern, to.modes[k].pattern));
      miss = std::max(miss, std::abs(to.modes[k].square - predicted[k].square) /
                                (std::abs(to.modes[k].square) + 1));
      if (path.by_frequency && !problem_.near_ideal && !predicted[k].identity.quasi_tem &&
          std::min(from.modes[k].square.real(), to.modes[k].square.real()) < 0)
        kink = std::fmax(
            kink, std::abs(to.dispersion[k] - from.dispersion[k] * std::pow(start / end, 2)) /
                      (std::abs(to.dispersion[k]) + 1));
    }
    const bool may_have_met =
        !problem_.near_ideal && length > crossing_step && order_changes(from.modes, to.modes);
    if (!out_of_budget && length > shortest_step &&
        (turn > largest_turn || miss > largest_miss || kink > largest_kink || may_have_met))
      continue;
    length = std::clamp(turn < small_turn ? 2 * length : length, shortest_step,
                        turn < slight_turn && !clustered ? longest_step : usual_step);
    path.steps.emplace(end, std::move(to));
    return;
  }
}

std::vector<Guess> Follower::interpolate(Path& path, double position) {
  while (position > path.steps.rbegin()->first) advance(path, true);
  while (position < path.steps.begin()->first) advance(path, false);
  const auto above = path.steps.lower_bound(position);
  if (above->first == position) return above->second.modes;
  const auto below = std::prev(above);
  std::vector<Guess> guesses =
      (position - below->first < above->first - position ? below : above)->second.modes;
  for (size_t k = 0; k < guesses.size(); ++k) {
    guesses[k].square =
        blended_square(path.by_frequency, position, {below->first, below->second.modes[k].square},
                       {above->first, above->second.modes[k].square});
  }
  return guesses;
}

Follower::Path& Follower::frequency_path(double temperature) {
  const double key = temperature_key(temperature);
  if (const auto found = frequencies_.find(key); found != frequencies_.end()) return found->second;
  const std::vector<Guess> guesses = interpolate(temperatures_, key);
  const auto stepped = temperatures_.steps.find(key);
  Path path{true,
            temperature,
            {problem_.extremes.front().frequency, problem_.extremes.back().frequency},
            {},
            {usual_step, usual_step}};
  path.steps.emplace(origin_.frequency, stepped != temperatures_.steps.end()
                                            ? stepped->second
                                            : solve({origin_.frequency, temperature}, guesses));
  if (frequencies_.size() >= most_paths) frequencies_.clear();
  return frequencies_.emplace(key, std::move(path)).first->second;
}

std::vector<Guess> Follower::guesses(const Conditions& at) {
  return interpolate(frequency_path(at.temperature), at.frequency);
}

}  // namespace cryoguide

#include "modes/full_solver.hpp"

#include <algorithm>

#include "eigen/polish.hpp"

namespace cryoguide {
namespace {

// There n and −n nearly meet.
bool near_cutoff(const Guess& guess) { return std::abs(guess.square) < 1e-3; }

bool is_lone(const Guess& guess) { return guess.crowd == 1 && !near_cutoff(guess); }

}  // namespace

FullSolver::FullSolver(const Discretization& discretization)
    : discretization_(discretization),
      system_(discretization.problem),
      roots_(system_),
      null_spaces_(system_) {}

void FullSolver::set_point(const Response& response, Complex square) {
  system_.set_coefficients(discretization_.equations->coefficients(response), std::sqrt(square));
}

Complex FullSolver::sharpened(const Eigenpair& pair) const {
  const Eigen::VectorXcd forms = discretization_.problem.forms(pair.vector);
  const Complex n = nearest_zero(functional(system_.coefficients(), forms), pair.value);
  return std::isfinite(std::norm(n)) ? n : pair.value;
}

std::vector<Eigenpair> FullSolver::only_modes(const Response& response,
                                              std::vector<Eigenpair> pairs) const {
  std::erase_if(pairs, [&](const Eigenpair& pair) {
    return !std::isfinite(std::norm(pair.value)) ||
           !discretization_.equations->is_mode(response, pair.value);
  });
  return pairs;
}

Mode FullSolver::settle(const Response& response, Complex n, Eigen::VectorXcd vector,
                        const NullSpace& space) const {
  Mode mode = discretization_.complete(
      response, settle_root(discretization_.problem, system_.coefficients(), n, std::move(vector)));
  mode.next_singular_value = space.next;
  mode.singular_gap = space.next / space.smallest;
  return mode;
}

std::optional<Mode> FullSolver::confirm(const Response& response, Complex n, const Guess& guess) {
  NullSpace space = null_spaces_.at(n, guess.crowd);
  if (space.vectors.empty()) return std::nullopt;
  if (space.vectors.size() == 1) return settle(response, n, std::move(space.vectors[0]), space);

  // Any vector of a multiple root is a mode; the guess says which is meant.
  const Eigen::VectorXcd weights =
      best_combination(signatures(response, n, space), guess.signature);
  Eigen::VectorXcd combined = Eigen::VectorXcd::Zero(space.vectors[0].size());
  for (int k = 0; k < weights.size(); ++k) combined += weights[k] * space.vectors[k];
  if (!(combined.norm() > 0)) return std::nullopt;
  return settle(response, n, combined.normalized(), space);
}

std::optional<Mode> FullSolver::confirm_exact(const Response& response, Complex n,
                                              const Guess& guess) {
  std::optional<Mode> mode = confirm(response, n, guess);
  const bool exact = mode && (mode->singular_gap > 1e10 ||
                              std::abs(n * n - mode->square()) < mode->root.square_noise);
  return exact ? std::move(mode) : std::nullopt;
}

// Where the guess was the root to round-off, its factorization serves the SVD too.
std::optional<Mode> FullSolver::confirm_lone(const Response& response, const Eigenpair& pair,
                                             const Guess& guess) {
  const Complex shift = system_.factorized_at().value_or(pair.value);
  if (std::abs(shift - pair.value) < 1e-9 * std::abs(shift)) {
    if (std::optional<Mode> mode = confirm_exact(response, shift, guess)) return mode;
  }
  return confirm(response, sharpened(pair), guess);
}

std::optional<Mode> FullSolver::verify(const Response& response, const Guess& guess,
                                       const std::vector<Guess>& taken) {
  if (!is_lone(guess)) return std::nullopt;
  set_point(response, guess.square);
  std::optional<Mode> mode =
      confirm_exact(response, system_.factorize_beside(forward_root(guess.square)), guess);
  return mode && answers(*mode, guess, taken) ? std::move(mode) : std::nullopt;
}

std::optional<Mode> FullSolver::find(const Response& response, const Guess& guess,
                                     const std::vector<Guess>& taken, const Eigen::VectorXcd& start,
                                     bool by_svd) {
  set_point(response, guess.square);
  if (is_lone(guess)) {
    // The NEP finds a new root. One known from a coarser grid or a nearby point is only polished.
    const Complex n = forward_root(guess.square);
    std::optional<Eigenpair> pair;
    if (!by_svd && start.size() == 0) pair = roots_.refine(n);
    if (!pair) pair = polish_root(system_, n, start);
    if (pair && discretization_.equations->is_mode(response, pair->value)) {
      std::optional<Mode> mode = by_svd ? confirm_lone(response, *pair, guess)
                                        : settle(response, pair->value, pair->vector, {});
      if (mode && answers(*mode, guess, taken)) return mode;
    }
  }
  return find_in_crowd(response, guess, taken);
}

// Widens the search until the guessed field lies among the modes found.
std::optional<Mode> FullSolver::find_in_crowd(const Response& response, const Guess& guess,
                                              const std::vector<Guess>& taken) {
  for (int count = guess.crowd;; count *= 2) {
    const bool last_try = count >= guess.crowd + 8;
    const bool known_cluster = count == guess.crowd && count > 1 && !near_cutoff(guess);
    const std::vector<Eigenpair> pairs =
        only_modes(response, known_cluster ? roots_.cluster(forward_root(guess.square), count)
                                           : roots_.nearest(guess.square, count));
    std::vector<std::pair<double, const Eigenpair*>> matches;
    double covered = 0.0;
    for (const Eigenpair& pair : pairs) {
      const Signature signature = discretization_.signature(response, pair.value, pair.vector);
      matches.emplace_back(overlap(signature, guess.signature), &pair);
      covered += matches.back().first;
    }
    // At cutoff the eigensolver's vectors can lose their odd part, so only the SVD's can judge.
    const bool doubtful = near_cutoff(guess) && covered < same_mode_overlap;
    if (covered < same_mode_overlap && !last_try && !doubtful) continue;
    std::ranges::sort(matches, std::greater());
    const double least_match = doubtful && !last_try ? same_mode_overlap : 0.02;
    for (const auto& [match, pair] : matches) {
      const bool near = std::abs(pair->value * pair->value - guess.square) < 1e-2;
      if (match < 0.02 && !(doubtful && near)) continue;
      std::optional<Mode> mode = confirm(response, sharpened(*pair), guess);
      if (mode && overlap(mode->signature, guess.signature) > least_match &&
          !is_taken(*mode, taken)) {
        return mode;
      }
    }
    if (last_try) return std::nullopt;
  }
}

std::vector<Guess> FullSolver::survey(const Response& response, Complex target_square, int count) {
  set_point(response, target_square);
  std::vector<Guess> found;
  for (const Eigenpair& pair : only_modes(response, roots_.nearest(target_square, count))) {
    const Complex n = sharpened(pair);
    found.push_back({n * n, discretization_.signature(response, pair.value, pair.vector)});
  }
  return found;
}

std::vector<Signature> FullSolver::null_signatures(const Response& response, Complex square) {
  set_point(response, square);
  const Complex n = forward_root(square);
  return signatures(response, n, null_spaces_.at(n));
}

std::vector<Signature> FullSolver::signatures(const Response& response, Complex n,
                                              const NullSpace& space) const {
  std::vector<Signature> parts;
  parts.reserve(space.vectors.size());
  for (const Eigen::VectorXcd& vector : space.vectors) {
    parts.push_back(discretization_.signature(response, n, vector));
  }
  return parts;
}

}  // namespace cryoguide

#include "modes/mode_finder.hpp"

#include <algorithm>

#include "linalg/dense.hpp"
#include "linalg/polish.hpp"
#include "modes/absorber.hpp"
#include "modes/degenerate.hpp"
#include "modes/ideal_guesses.hpp"

namespace cryoguide {
namespace {

// Below this |n²| a guess may be off by more than its own size, and only a search is safe.
constexpr double near_cutoff_guess = 1e-3;
// Below this |n| a search's vector is too coarse in its smaller part to improve the root.
constexpr double at_cutoff = 3e-4;
// The factors at a shift this near the root, in n², give its null vector too.
constexpr double at_the_root = 1e-12;
// A vector that leaves more than this is no root's, as when a chosen linear solver is inexact.
constexpr double largest_residual = 1e-7;
// At cutoff, the noise in n² leaves a residual of about twice that noise over |n|.
constexpr double cutoff_margin = 10.0;
// A search widens until one field has most of the guess in it, or all together have, or up to so
// many more roots than the cluster has. The best is then taken, unless it has less than the last.
constexpr double majority = 0.5;
constexpr int widest_search = 8;
constexpr int widest_line_search = 64;  // a line can lie deep among the modes of its box
constexpr double least_likeness = 0.02;
// Two evanescent modes can have nearly one field. Their n² tells them apart if one is so many times
// nearer the guess.
constexpr double clearly_nearer = 3.0;
// Degenerate modes closer than this in kc² are parted more by the mesh than by their walls. They
// are taken as one multiple root.
constexpr double unresolved_split = 1e-8;

// The singular value that a root so close to this one would leave.
double null_level_for(const Problem& problem, const Response& response, const Guess& guess,
                      const Root& root) {
  if (guess.degeneracy == 1 || guess.identity.quasi_tem) return 0.0;
  const double scale = problem.near_ideal
                           ? std::abs(response.permittivity(problem.layout(), 0)[0] - root.square())
                           : std::max(std::abs(root.square()), 1.0);
  return unresolved_split * scale *
         std::fmin(2 * std::numeric_limits<double>::epsilon() / root.square_noise, 1.0);
}

}  // namespace

ModeFinder::ModeFinder(Discretization& discretization)
    : discretization_(discretization),
      equations_(discretization.equations()),
      system_(equations_.problem()),
      roots_(system_),
      null_spaces_(system_) {}

void ModeFinder::set_point(const Response& response, Complex square) {
  system_.set_coefficients(equations_.coefficients(response), std::sqrt(square));
}

std::optional<Mode> ModeFinder::find(Responses& responses, const Guess& guess,
                                     std::span<const Guess> taken, Effort effort,
                                     const Eigenpair* start) {
  const auto find_for = [&](const Guess& wanted) {
    const Search search{responses.for_wave(wanted.square), wanted, taken, effort};
    set_point(*search.response, wanted.square);
    std::optional<Mode> mode;
    if (wanted.cluster == 1 && std::abs(wanted.square) > near_cutoff_guess)
      mode = find_simple(search, start);
    return mode ? std::move(mode) : find_in_cluster(search);
  };
  std::optional<Mode> mode = find_for(guess);
  // Whether the wave leaks through a thin wall was judged from the guess.
  if (mode && mode->response != responses.for_wave(mode->square()))
    return find_for(guess.updated(*mode));
  return mode;
}

std::optional<Mode> ModeFinder::find_simple(const Search& search, const Eigenpair* start) {
  Eigenpair guess{forward_root(search.guess.square),
                  start != nullptr ? start->vector : system_.irregular_vector()};
  if (start != nullptr) equations_.problem().scale_odd(guess.vector, guess.value / start->value);
  const auto accepted = [&](const std::optional<Mode>& mode) {
    return mode && answers(*mode, search.guess, search.taken);
  };
  if (search.effort == Effort::null_vector) {
    std::optional<Mode> mode = from_space(
        search, null_spaces_.at(beside(guess.value, at_the_root / 8)), Method::continued);
    if (accepted(mode) && mode->root.residual < at_the_root) return mode;
  }
  std::optional<Eigenpair> pair =
      search.effort == Effort::nep ? roots_.solve_nep(guess) : std::nullopt;
  const Method method = pair ? Method::nep : Method::continued;
  if (!pair) pair = polish_root(system_, std::move(guess));
  if (!pair || !equations_.is_mode(*search.response, pair->value)) return std::nullopt;
  std::optional<Mode> mode =
      search.effort != Effort::polish
          ? confirm(search, *pair, method)
          : discretization_.mode_of(
                search.guess.identity, search.response,
                {settle_root(equations_.problem(), system_.coefficients(), std::move(*pair)),
                 method});
  return accepted(mode) ? std::move(mode) : std::nullopt;
}

std::optional<Mode> ModeFinder::find_in_cluster(const Search& search) {
  const Guess& guess = search.guess;
  std::vector<std::pair<double, const Candidate*>> matches;
  const auto covered = [&] {
    matches.clear();
    double sum = 0.0;
    for (const Candidate& candidate : latest_.second)
      sum += matches.emplace_back(overlap(candidate.pattern, guess.pattern), &candidate).first;
    std::ranges::stable_sort(matches, std::greater(),
                             [](const auto& match) { return match.first; });
    return sum > same_mode_overlap || (sum > 0 && matches.front().first > majority);
  };
  if (latest_.first != search.response) latest_ = {search.response, {}};
  bool exhausted = false;
  for (int count = guess.cluster;
       !covered() && !exhausted &&
       count <= 2 * guess.cluster + (guess.identity.quasi_tem ? widest_line_search : widest_search);
       count *= 2) {
    latest_.second = candidates(*search.response, guess.square, count);
    exhausted =
        discretization_.space->layout().surroundings().any() && std::ssize(latest_.second) < count;
    std::erase_if(latest_.second, std::mem_fn(&Candidate::of_absorber));
    // A search can miss a copy of a multiple root, and at cutoff its vectors can lose their odd
    // part.
    if ((guess.degeneracy == 1 && std::abs(guess.square) > near_cutoff_guess) || covered())
      continue;
    for (int k = 0; k < guess.cluster && k < std::ssize(latest_.second); ++k) {
      std::optional<Mode> mode = from_candidate(search, latest_.second[k]);
      if (mode && answers(*mode, guess, search.taken)) return mode;
    }
  }
  const auto miss = [&](int k) {
    return std::abs(matches[k].second->root.square() - guess.square);
  };
  if (matches.size() > 1 && matches[1].first > same_mode_overlap &&
      clearly_nearer * miss(1) < miss(0))
    std::swap(matches[0], matches[1]);
  for (const auto& [match, candidate] : matches) {
    if (match < least_likeness) break;
    if (std::optional<Mode> mode = among_equals(search, *candidate)) return mode;
    if (search.effort == Effort::polish && guess.degeneracy == 1 &&
        std::abs(guess.square) > near_cutoff_guess && candidate->root.residual < at_the_root) {
      Mode mode =
          discretization_.mode_of(guess.identity, search.response, {candidate->root, Method::eps});
      if (!is_taken(mode, search.taken)) return mode;
      continue;
    }
    std::optional<Mode> mode = from_candidate(search, *candidate);
    if (mode && overlap(mode->pattern, guess.pattern) > least_likeness &&
        !is_taken(*mode, search.taken))
      return mode;
  }
  return std::nullopt;
}

std::optional<Mode> ModeFinder::from_candidate(const Search& search, const Candidate& candidate) {
  const std::optional<Eigenpair> pair =
      search.effort == Effort::nep && std::abs(candidate.root.value) > at_cutoff
          ? roots_.solve_nep(candidate.root)
          : std::nullopt;
  return confirm(search, pair.value_or(candidate.root), pair ? Method::nep : Method::eps);
}

// Nothing unless other modes have the candidate's velocity within the tolerance.
std::optional<Mode> ModeFinder::among_equals(const Search& search, const Candidate& candidate) {
  NullSpace equals{candidate.root.value, {}};
  Complex spread;
  for (const Candidate& other : latest_.second) {
    const Complex apart = other.root.square() - candidate.root.square();
    if (!(search.guess.identity.quasi_tem || discretization_.problem.has_hidden_symmetry()) ||
        std::abs(apart) >=
            discretization_.problem.same_velocity * std::abs(candidate.root.square()))
      continue;
    spread = {std::max(spread.real(), std::abs(apart.real())),
              std::max(spread.imag(), std::abs(apart.imag()))};
    equals.vectors.conservativeResize(other.root.vector.size(), equals.vectors.cols() + 1);
    equals.vectors.rightCols<1>() = other.root.vector / system_.norm(other.root.vector);
    equations_.problem().scale_odd(equals.vectors.col(equals.vectors.cols() - 1),
                                   equals.at / other.root.value);
  }
  std::optional<Mode> mode =
      equals.vectors.cols() > 1 ? from_space(search, equals, Method::eps) : std::nullopt;
  if (!mode) return mode;
  mode->root.square_error = std::abs(spread) / 2;
  mode->root.loss_error =
      mode->square().imag() == 0 ? 0.0 : spread.imag() / (2 * std::abs(mode->square().imag()));
  return mode;
}

Root ModeFinder::settled(Eigenpair pair) const {
  const Eigenpair given = std::abs(pair.value) < at_cutoff ? pair : Eigenpair{};
  Root root = settle_root(equations_.problem(), system_.coefficients(), std::move(pair));
  if (given.value != 0.0) move_root(equations_.problem(), given.value, root);
  return root;
}

std::optional<Mode> ModeFinder::confirm(const Search& search, const Eigenpair& pair,
                                        Method method) {
  const Root root = settled(pair);
  const Complex shift = system_.factorized_at().value_or(0.0);
  const double near =
      std::max(at_the_root * std::max(std::abs(root.square()), 1.0), root.square_noise);
  const bool reusable = shift != 0.0 && std::abs(shift * shift - root.square()) < near;
  const double level =
      null_level_for(discretization_.problem, *search.response, search.guess, root);
  NullSpace null = null_spaces_.at(reusable ? shift : root.value, level);
  if (level > 0 && std::abs(root.value) > at_cutoff) null_spaces_.add_if_missed(root, null);
  std::optional<Mode> mode = from_space(search, null, method);
  if (!mode) return mode;
  // A section far smaller than the wavelength has other singular values at round-off. They are no
  // modes: a line's root is multiple only if its static matrices say so.
  if (search.guess.identity.quasi_tem && search.guess.degeneracy == 1) {
    mode->root.multiplicity = 1;
    mode->root.split = false;
  }
  double allowed = std::max(largest_residual, level);
  if (Root& found = mode->root; std::abs(found.value) < at_cutoff) {
    found.square_noise = std::max(found.square_noise, root.square_noise);
    allowed = std::max(allowed, cutoff_margin * found.square_noise / std::abs(found.value));
  }
  return mode->root.residual < allowed ? std::move(mode) : std::nullopt;
}

std::optional<Mode> ModeFinder::from_space(const Search& search, const NullSpace& null,
                                           Method method) {
  const Guess& guess = search.guess;
  if (null.vectors.cols() == 0) return std::nullopt;
  Eigen::VectorXcd weights = Eigen::VectorXcd::Ones(1);
  std::vector<Eigen::MatrixXcd> parts;
  if (null.vectors.cols() > 1) {
    // Of the parts that are not taken, the guess says which is meant, and which vector in it.
    parts = parts_of_null_space(discretization_, *search.response, guess.identity, null);
    const Eigen::MatrixXcd patterns = patterns_of(*search.response, null);
    // A guess drifts as it is followed, so among the modes of ideal walls the name decides.
    const Problem& problem = discretization_.problem;
    const std::optional<IdealMode> named =
        problem.near_ideal ? problem.ideal.find(guess.identity.name) : std::nullopt;
    const Pattern meant =
        named ? ideal_pattern(problem, *named, search.response->k0 * null.at) : guess.pattern;
    double best = -unbounded;
    for (const Eigen::MatrixXcd& part : parts) {
      const Eigen::VectorXcd nearest =
          part.cols() == 1 ? part : product(part, best_combination(product(patterns, part), meant));
      const Pattern pattern = product(patterns, nearest);
      const bool free = std::ranges::none_of(search.taken, [&](const Guess& other) {
        return overlap(other.pattern, pattern) > same_mode_overlap;
      });
      const double likeness = overlap(pattern, guess.pattern) - (free ? 0.0 : 1.0);
      if (likeness > std::exchange(best, std::max(best, likeness))) weights = nearest;
    }
    if (!std::isnormal(weights.norm())) return std::nullopt;
  }
  Root root = settle_root(equations_.problem(), system_.coefficients(),
                          {null.at, product(null.vectors, weights.normalized())});
  return discretization_.mode_of(guess.identity, search.response,
                                 {std::move(root), method, null.smallest, null.next,
                                  static_cast<int>(null.vectors.cols()), parts.size() > 1});
}

std::vector<ModeFinder::Candidate> ModeFinder::candidates(const Response& response,
                                                          Complex target_square, int count) {
  std::vector<Candidate> found;
  const Space& space = *discretization_.space;
  const bool open = space.layout().surroundings().any();
  for (Eigenpair& pair : roots_.nearest(target_square, count, open)) {
    if (!equations_.is_mode(response, pair.value)) continue;
    const NodalFields fields = equations_.fields(response, pair);
    Candidate& candidate =
        found.emplace_back(Candidate{settled(std::move(pair)), discretization_.pattern(fields)});
    candidate.of_absorber =
        open && belongs_to_absorber(space, response, fields, candidate.root.square(),
                                    drift_of(equations_, response, candidate.root));
  }
  return found;
}

std::vector<Guess> ModeFinder::survey(const Response& response, Complex target_square, int count) {
  set_point(response, target_square);
  std::vector<Guess> found;
  for (Candidate& candidate : candidates(response, target_square, count)) {
    found.push_back({{.mirrors = discretization_.space->mirrors},
                     candidate.root.square(),
                     std::move(candidate.pattern),
                     1,
                     1,
                     candidate.of_absorber});
  }
  return found;
}

Eigen::MatrixXcd ModeFinder::null_patterns(const Response& response, Complex square) {
  set_point(response, square);
  return patterns_of(response, null_spaces_.at(forward_root(square)));
}

Eigen::MatrixXcd ModeFinder::patterns_of(const Response& response, const NullSpace& null) {
  Eigen::MatrixXcd patterns;
  for (int k = 0; k < null.vectors.cols(); ++k) {
    const Pattern pattern =
        discretization_.pattern(equations_.fields(response, {null.at, null.vectors.col(k)}));
    patterns.conservativeResize(pattern.size(), k + 1);
    patterns.col(k) = pattern;
  }
  return patterns;
}

}  // namespace cryoguide

#include "modes/mode_search.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "modes/ideal_guesses.hpp"
#include "modes/line_guesses.hpp"
#include "modes/mode_finder.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

// The first mesh may misplace a root by this share of its distance from where the search starts.
constexpr double sharp_misplacement = 0.05;
constexpr double smooth_misplacement = 1e-6;
constexpr double split_by_mesh = 1e-3;       // and so part the two polarizations of a disc's mode
constexpr double same_surveyed_root = 1e-7;  // in n²: the Krylov tolerance, with room
constexpr double new_field = 0.05;  // of a unit pattern, outside the span of the known ones
constexpr int spare_roots = 32;     // of a class, beyond twice the count, before giving up
// The search starts above the slowest wave by this share of the box's own n², or of its
// permittivity.
constexpr double headroom = 0.05;
// A box this much below its first cutoff, in n², has no modes among those of its lines.
constexpr double small_box = 1e3;
constexpr double plasmon_headroom = 1.5;  // those of gaps and wires are slower than a flat face's
constexpr double preferred = 1.05;  // an earlier pattern wins unless a later is this much larger

// The narrowest stretch between edges, other than through a conductor's thickness.
double narrowest_gap(const Layout& layout) {
  double narrowest = unbounded;
  if (const Atlas* atlas = layout.atlas()) {
    for (int k = 0; const Atlas::Page& page : atlas->pages) {
      if (layout.medium({2 * k++, 0}).role == Role::dielectric)
        narrowest = std::min(narrowest, 2 * std::ranges::min(page.lengths));
    }
    return narrowest;
  }
  for (const int axis : {0, 1}) {
    for (int s = 0; s < layout.segments(axis); ++s) {
      bool thickness = false;
      for (int across = 0; across < layout.segments(1 - axis); ++across) {
        thickness =
            thickness || (layout.medium(oriented(axis, s, across)).role != Role::dielectric &&
                          layout.length(axis, s) < layout.length(1 - axis, across));
      }
      if (!thickness) narrowest = std::min(narrowest, layout.length(axis, s));
    }
  }
  return narrowest;
}

// Above Re n² of every mode. Conductors slow a wave beyond the densest dielectric, by the ratio of
// their own reactance to that of the narrowest gap.
double slowest_square(const Problem& problem, const Response& response) {
  const Layout& layout = problem.layout();
  double permittivity = 1.0;
  double reactance = 0.0;
  for (size_t m = 0; m < layout.media().size(); ++m) {
    const Medium& medium = layout.media()[m];
    for (const Complex value : field_permittivity(medium))
      permittivity = std::max(permittivity, value.real());
    if (medium.role == Role::resolved) {
      reactance = std::max(
          reactance,
          2 * medium.material
                  ->sheet_impedance(response.at, layout.surfaces()[surface_of_medium(m)].thickness)
                  .imag());
    }
  }
  for (const Complex impedance : response.impedance)
    reactance = std::max(reactance, impedance.imag());
  const double x = reactance / eta0;
  // A plasmon on a negative permittivity m has n² = ε m/(ε + m).
  for (const double densest = permittivity; const Medium& medium : layout.media()) {
    const double metal = field_permittivity(medium)[2].real();
    if (metal < -densest)
      permittivity = std::max(permittivity, plasmon_headroom * densest * metal / (densest + metal));
  }
  return permittivity *
         (1 + 4 * permittivity * x * x + 4 * x / (response.k0 * narrowest_gap(layout)));
}

// Takes from a unit pattern its parts along an orthonormal list, and returns the size of the rest.
double remove_known(Pattern& pattern, const std::vector<Pattern>& known) {
  pattern.normalize();
  for (const Pattern& other : known) pattern -= other.dot(pattern) * other;
  return pattern.norm();
}

// An orthogonal, repeatable basis of a multiple root: the parts of ideal modes that lie in it.
std::vector<Pattern> aligned_basis(const std::vector<Pattern>& space,
                                   std::vector<Pattern> candidates) {
  for (Pattern& candidate : candidates) {
    Pattern outside = candidate;
    remove_known(outside, space);
    candidate = candidate.normalized() - outside;
  }
  for (const Pattern& part : space)
    candidates.emplace_back(new_field * new_field * part);  // a last resort
  std::vector<Pattern> basis;
  while (basis.size() < space.size()) {
    const Pattern* best = &candidates.front();
    for (const Pattern& candidate : candidates)
      best = candidate.norm() > preferred * best->norm() ? &candidate : best;
    basis.push_back(best->normalized());
    for (Pattern& candidate : candidates) candidate -= basis.back().dot(candidate) * basis.back();
  }
  return basis;
}

class ModeSearch {
 public:
  ModeSearch(const Problem& problem, const Response& response, const std::vector<Guess>& lines,
             int count, MeshCache& cache)
      : problem_(problem), response_(response), lines_(lines), count_(count), cache_(cache) {
    const double box = std::pow(
        pi / (response.k0 * std::max(problem.layout().size(0), problem.layout().size(1))), 2);
    const double slowest = slowest_square(problem, response);
    start_ =
        slowest + headroom * box * (box > small_box * slowest ? 1.0 : std::min(1.0, slowest / box));
    if (const std::optional<double> near = problem.request.near_index) start_ = *near * *near;
    only_lines_ = count <= std::ssize(lines) && !problem.request.near_index &&
                  box > small_box * std::max(slowest, -lines.back().square.real());
    for (const SymmetryClass mirrors : problem.symmetry_classes()) classes_.push_back({mirrors});
  }

  std::vector<Guess> run() {
    if (only_lines_) return lines_;
    // A class is searched further until its last root falls after the first `count` of them all.
    for (bool widened = true; widened;) {
      widened = false;
      for (Class& one : classes_) {
        if (one.exhausted || !may_be_among(one.lowest) || one.asked > 2 * count_ + spare_roots)
          continue;
        widen(one);
        widened = true;
      }
    }
    std::vector<Guess> found;
    std::ranges::copy_if(lines_, std::back_inserter(found),
                         [this](const Guess& line) { return may_be_among(order_of(line)); });
    for (const Class& one : classes_) add_roots(one, found);
    sort_by_propagation(found,
                        [this](const Guess& guess) { return problem_.order_of(guess.square); });
    return found;
  }

 private:
  struct Class {
    SymmetryClass mirrors;
    int asked = 0;
    bool exhausted = false;     // the search has come to the continuum of open space
    double lowest = unbounded;  // in the order of modes, of the roots seen
    std::vector<Guess> roots{};
  };

  ModeFinder& finder(SymmetryClass mirrors) const {
    const MeshCache::Meshes& meshes = cache_.of({mirrors});
    return (problem_.needs_refinement ? meshes.fine : meshes.coarse)->finder();
  }

  double order_of(const Guess& guess) const { return problem_.order_of(guess.square).real(); }

  bool may_be_among(double order) const {
    std::vector<double> all;
    for (const Guess& line : lines_) all.push_back(order_of(line));
    for (const Class& one : classes_) {
      for (const Guess& root : one.roots) all.push_back(order_of(root));
    }
    if (std::ssize(all) < count_) return true;
    std::ranges::nth_element(all, all.begin() + count_ - 1, std::greater());
    const double last = all[count_ - 1];
    return order >= last - (problem_.needs_refinement ? sharp_misplacement : smooth_misplacement) *
                               std::abs(problem_.order_of(start_).real() - last);
  }

  // The lines' own modes are known already, and those of the space behind a wall are not the box's.
  void widen(Class& one) {
    std::vector<Pattern> known;
    for (const Guess& line : lines_) {
      if (Pattern part = line.pattern;
          line.identity.mirrors == one.mirrors && remove_known(part, known) > new_field)
        known.push_back(part.normalized());
    }
    one.asked = std::max(2 * one.asked, count_ / static_cast<int>(classes_.size()) + 2);
    const int wanted = one.asked + static_cast<int>(known.size());
    one.roots = finder(one.mirrors).survey(response_, start_, wanted);
    one.exhausted = problem_.layout().surroundings().any() && std::ssize(one.roots) < wanted;
    std::erase_if(one.roots, [&](const Guess& root) {
      Pattern part = root.pattern;
      if (root.of_absorber || std::pow(remove_known(part, known), 2) >= 0.5) return false;
      for (Guess& line : lines_) {  // its static n² may be far from the index that is asked for
        if (problem_.request.near_index && line.identity.mirrors == one.mirrors &&
            overlap(line.pattern, root.pattern) > 0.5)
          line.square = root.square;
      }
      return true;
    });
    for (const Guess& root : one.roots) one.lowest = std::min(one.lowest, order_of(root));
    std::erase_if(one.roots, [this](const Guess& root) {
      const bool of_other_kind = leaks(problem_.layout().surroundings().channels, response_.k0,
                                       root.square.real()) != response_.radiates();
      return root.of_absorber || of_other_kind || problem_.probes.share_outside(root.pattern) > 0.5;
    });
  }

  // Krylov methods can miss a copy of a multiple root, so the SVD has the last word on their
  // number.
  void add_roots(const Class& one, std::vector<Guess>& found) const {
    std::vector<Guess> pending = one.roots;
    std::erase_if(pending, [this](const Guess& root) { return !may_be_among(order_of(root)); });
    while (!pending.empty()) {
      const Complex square = pending.front().square;
      const double apart = std::max(
          same_surveyed_root * std::max(std::abs(square), 1.0),
          problem_.has_hidden_symmetry() ? split_by_mesh * std::abs(start_ - square) : 0.0);
      const auto is_copy = [&](const Guess& root) {
        return std::abs(root.square - square) <= apart;
      };
      const auto copies =
          std::stable_partition(pending.begin(), pending.end(), std::not_fn(is_copy));
      std::vector<Pattern> space;  // orthonormal
      const auto add = [&](Pattern part) {
        if (remove_known(part, space) > new_field) space.push_back(part.normalized());
      };
      const Eigen::MatrixXcd null = finder(one.mirrors).null_patterns(response_, square);
      for (int k = 0; k < null.cols(); ++k) add(null.col(k));
      // In a vast open section, it may fail to part roots that the survey has parted.
      const auto is_mistaken = [&](Guess root) {
        return !is_copy(root) && remove_known(root.pattern, space) < new_field;
      };
      if (space.size() > 1 && std::ranges::any_of(one.roots, is_mistaken)) space.clear();
      for (auto copy = copies; copy != pending.end(); ++copy) add(copy->pattern);
      pending.erase(copies, pending.end());
      if (space.size() > 1) {
        std::vector<Pattern> ideal;
        for (const IdealMode& mode : resembling_modes(problem_, one.mirrors, count_)) {
          ideal.push_back(ideal_pattern(problem_, mode, response_.k0 * forward_root(square)));
        }
        space = aligned_basis(space, std::move(ideal));
      }
      const int multiplicity = static_cast<int>(space.size());
      for (Pattern& pattern : space)
        found.push_back(
            {{.mirrors = one.mirrors}, square, std::move(pattern), multiplicity, multiplicity});
    }
  }

  const Problem& problem_;
  const Response& response_;
  std::vector<Guess> lines_;
  int count_;
  MeshCache& cache_;
  double start_;  // n²
  bool only_lines_;
  std::vector<Class> classes_;
};

// Bound modes are sought apart from those that leak, as the absorbing layer would crowd them with
// roots of its own. Leaky modes have no order, so they are sought only around a near_index.
std::vector<Guess> search_open(const Problem& problem, const Response& response,
                               const std::vector<Guess>& lines, int count, MeshCache& cache) {
  const std::optional<double> near = problem.request.near_index;
  Response kind = response;
  kind.stretch = near ? Response(problem.layout(), response.at, *near * *near).stretch : 1.0;
  std::vector<Guess> found = ModeSearch(problem, kind, lines, count, cache).run();
  if (near && response.radiates() && std::ssize(found) < count) {
    kind.stretch = kind.radiates() ? 1.0 : absorbing_stretch;
    const auto is_searched = [](const Guess& guess) { return !guess.identity.quasi_tem; };
    const int missing = count - static_cast<int>(std::ranges::count_if(found, is_searched));
    std::ranges::copy_if(ModeSearch(problem, kind, lines, missing, cache).run(),
                         std::back_inserter(found), is_searched);
    sort_by_propagation(found, [&](const Guess& guess) { return problem.order_of(guess.square); });
  }
  if (std::ssize(found) >= count) return found;
  throw InputError(fmt::format(
      "modes: between these open walls the search found {} of the {} asked for; {}a mode that "
      "leaks or is barely bound is found from a near_index close to its own",
      found.size(), count, found.empty() ? "" : "ask for fewer, or "));
}

}  // namespace

std::vector<Guess> search_modes(const Problem& problem, const Response& response,
                                const std::vector<Guess>& lines, int count, MeshCache& cache) {
  if (count == 0) return {};
  if (problem.layout().surroundings().any())
    return search_open(problem, response, lines, count, cache);
  std::vector<Guess> found = ModeSearch(problem, response, lines, count, cache).run();
  if (std::ssize(found) < count)
    throw Failure(fmt::format("the search found {} of the first {} modes{}", found.size(), count,
                              blame_on_options()));
  return found;
}

}  // namespace cryoguide

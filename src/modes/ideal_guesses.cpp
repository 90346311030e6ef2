#include "modes/ideal_guesses.hpp"

#include "linalg/root.hpp"

namespace cryoguide {
namespace {

constexpr double close_cutoffs = 1e-6;  // in kc²: closer modes are solved as a cluster in any case
constexpr double same_cutoff = 1e-12;
// A square guide's walls mix TE20 and TE02 into their sum and difference, which are equally like
// both. So each guess leans this far toward one of those.
constexpr double lean_to_twin = 0.02;
constexpr int spare_ideal_modes = 10;  // beyond twice the count: loading reorders the modes

constexpr double least_phase = 12.0;   // rad across the box; a mesh for less would save nothing
constexpr double longest_chain = 1.5;  // in kc², of modes that each may mix with the next

// How far apart two ideal modes can be, in kc², and still mix or change places.
double reach(const Problem& problem, const Response& response, const IdealMode& mode) {
  return 2 * problem.ideal.wall_shift(response, mode.cutoff_square()) +
         close_cutoffs * mode.cutoff_square();
}

// Modes that may mix share their meshes, and so does a chain of such modes.
std::array<int, 2> slowness_of(const Problem& problem, const Response& response,
                               const IdealMode& mode) {
  const auto slowness = [&](std::array<double, 2> wavenumbers) {
    std::array<int, 2> steps{};
    for (const int axis : {0, 1}) {
      const double needed = std::max(wavenumbers[axis], least_phase / problem.layout().size(axis));
      steps[axis] =
          std::max(static_cast<int>(2 * std::log2(problem.waves.wavenumbers[axis] / needed)), 0);
    }
    return steps;
  };
  if (problem.has_requested_mesh() || problem.layout().is_round() ||
      slowness({}) == std::array{0, 0})
    return {};
  std::array<double, 2> fastest{};
  double reached = 0.0;  // kc² of the chain's last mode
  for (const IdealMode& other : problem.ideal.modes_up_to(longest_chain * mode.cutoff_square())) {
    if (problem.ideal.symmetry_class(other) != problem.ideal.symmetry_class(mode)) continue;
    if (other.cutoff_square() - reached > reach(problem, response, other)) {
      if (reached >= mode.cutoff_square()) return slowness(fastest);
      fastest = {};
    }
    reached = other.cutoff_square();
    for (const int axis : {0, 1}) fastest[axis] = std::max(fastest[axis], other.wavenumbers[axis]);
  }
  return longest_chain * mode.cutoff_square() - reached >
                 longest_chain * reach(problem, response, mode)
             ? slowness(fastest)
             : std::array{0, 0};
}

}  // namespace

Pattern ideal_pattern(const Problem& problem, const IdealMode& mode, Complex beta) {
  return problem.probes.of_function(
      [&](Complex point) { return problem.ideal.electric_field(mode, beta, point); });
}

Guess ideal_guess(const Problem& problem, const Response& response, const IdealMode& mode) {
  const double k0 = response.k0;
  const Complex square =
      response.permittivity(problem.layout(), 0)[0] - mode.cutoff_square() / (k0 * k0);
  Guess guess{{mode.name, problem.ideal.symmetry_class(mode)},
              square,
              ideal_pattern(problem, mode, k0 * forward_root(square)),
              0,
              0};
  guess.identity.slower = slowness_of(problem, response, mode);
  const double within = reach(problem, response, mode);
  for (const IdealMode& other : problem.ideal.modes_up_to(mode.cutoff_square() + within)) {
    if (problem.ideal.symmetry_class(other) != guess.identity.mirrors) continue;
    const double apart = std::abs(other.cutoff_square() - mode.cutoff_square());
    guess.cluster += apart < within ? 1 : 0;
    if (apart >= same_cutoff * mode.cutoff_square()) continue;
    ++guess.degeneracy;
    if (other.name.family != mode.name.family || other.name.m == mode.name.m) continue;
    guess.pattern += std::copysign(lean_to_twin, mode.name.m - other.name.m) *
                     guess.pattern.norm() *
                     ideal_pattern(problem, other, k0 * forward_root(square)).normalized();
  }
  return guess;
}

std::vector<Guess> first_ideal_guesses(const Problem& problem, const Response& response,
                                       int count) {
  std::vector<Guess> guesses;
  if (count == 0) return guesses;
  if (const std::optional<double> wanted = problem.near_cutoff_square()) {
    for (const IdealMode& mode : problem.ideal.modes_near(*wanted, count))
      guesses.push_back(ideal_guess(problem, response, mode));
    return guesses;
  }
  const IdealMode last = problem.ideal.nth_mode(count);
  for (const IdealMode& mode :
       problem.ideal.modes_up_to(last.cutoff_square() + reach(problem, response, last))) {
    guesses.push_back(ideal_guess(problem, response, mode));
  }
  return guesses;
}

std::vector<IdealMode> resembling_modes(const Problem& problem, SymmetryClass mirrors, int count) {
  std::vector<IdealMode> modes = problem.ideal.modes_up_to(
      problem.ideal.nth_mode(2 * count + spare_ideal_modes).cutoff_square());
  std::erase_if(
      modes, [&](const IdealMode& mode) { return problem.ideal.symmetry_class(mode) != mirrors; });
  return modes;
}

}  // namespace cryoguide

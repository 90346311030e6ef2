#include "modes/wall_corners.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

// A wave's error goes as kc to the power 2p + 2 at degree p, and a loss is a derivative of kc. So
// it errs about so many times more than γ does.
constexpr double wave_error_in_loss = 12.0;
// The field goes as Zs r ln r at a corner. So the walls' shift of γ errs as |Zs|/η0 (kr)², for the
// least r that is resolved. On random guides, two meshes hid up to a quarter of this multiple.
constexpr double corner_error_in_shift = 0.02;
// Unlike walls turn that error from the reactance into a loss that may be far smaller. It came to
// 20 times as much.
constexpr double unlike_walls = 40.0;
// A graded mesh is finest elsewhere, so this stands for its kr.
constexpr double usual_resolution = 0.07;
// Those two guesses are usually far too high, and may take only this share of a tolerance.
constexpr double guessed_share = 0.3;

// Against far finer meshes on random guides, a peak was off by up to 0.06 of |Zs|/η0, and an
// impedance by 0.7 of ε|Zs|²/η0².
constexpr double screened_peak = 0.15;
constexpr double screened_impedance = 1.1;

// Zs/η0 of the wall that has the largest.
double largest_wall_impedance(const Mode& mode) {
  double largest = 0.0;
  for (const Side side : all_sides)
    largest = std::max(largest, magnitude(mode.response->impedance[side]) / eta0);
  return largest;
}

// Whether two walls that meet have different impedances, neither of them zero.
bool has_unlike_walls(const Mode& mode) {
  const auto& impedance = mode.response->impedance;
  for (const Side side : {left, right}) {
    for (const Side end : {bottom, top}) {
      if (impedance[side] * impedance[end] != 0.0 && impedance[side] != impedance[end]) return true;
    }
  }
  return false;
}

// The least distance from a corner that the mesh resolves, in m.
double corner_resolution(const Mesh& mesh) {
  double least = unbounded;
  for (const Block& block : mesh.blocks) {
    const auto along = [&](int axis) {
      return block.length(axis) / std::pow(block.degree[axis], 2);
    };
    least = std::min(least, std::max(along(0), along(1)));
  }
  return least;
}

// Relative, of the walls' shift of γ.
double error_of_shift(const Problem& problem, const Mode& mode) {
  if (problem.section.round) return 0.0;
  const double scale = corner_error_in_shift * largest_wall_impedance(mode);
  if (!problem.needs_refinement)
    return scale * std::pow(problem.waves.greatest() * corner_resolution(mode.space->mesh), 2);
  return std::min(scale * usual_resolution * usual_resolution,
                  guessed_share * problem.tolerances.large_part);
}

}  // namespace

void add_hidden_corner_error(const Problem& problem, const Mode& mode, ModeResult& row) {
  if (problem.needs_refinement && mode.identity.quasi_tem) return;
  double& large = mode.propagates() ? row.beta_error : row.alpha_error;
  double& small = mode.propagates() ? row.alpha_error : row.beta_error;
  const double shift =
      problem.ideal.wall_shift(*mode.response, std::pow(problem.waves.greatest(), 2)) /
      (2 * std::pow(mode.response->k0, 2) * magnitude(mode.square()));
  double in_shift = error_of_shift(problem, mode);
  double in_small = in_shift;
  if (!problem.needs_refinement) {
    if (has_unlike_walls(mode))
      in_small += std::min(unlike_walls * in_shift, guessed_share * problem.tolerances.small_part);
    in_small += problem.waves.error + (shift > 0 ? wave_error_in_loss * large : 0.0);
    // The walls shift the large part too, and that shift has the relative error of the small part.
    in_shift = std::max(in_shift, std::min(small, problem.tolerances.small_part));
  }
  if (small > 0) small += in_small;
  large += std::min(shift, 1.0) * in_shift;
}

void add_screened_corner_error(const Problem& problem, const Mode& mode, ModeResult& row) {
  const double size = largest_wall_impedance(mode);
  const double square = problem.permittivities().to * size * size;
  const bool has_wall_current = !mode.identity.quasi_tem && !problem.section.round;
  const double impedance =
      has_wall_current ? screened_impedance * weakness_of_current(row) * square : 0.0;
  // A region's interface makes a corner with a wall too.
  const double peak = problem.section.regions.empty() ? 0.0 : screened_peak * size;
  add_errors(errors_with({.impedance = impedance, .peak = impedance + peak}), row);
}

}  // namespace cryoguide

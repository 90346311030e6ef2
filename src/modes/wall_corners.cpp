#include "modes/wall_corners.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

// A wave's error goes as kc to the power 2p + 2 at degree p, and a loss is a derivative of kc. So
// it errs about so many times more than γ does.
constexpr double wave_error_in_loss = 12.0;

// Against far finer meshes on random guides, a peak was off by up to 0.06 of |Zs|/η0, and an
// impedance by 0.7 of ε|Zs|²/η0².
constexpr double screened_peak = 0.15;
constexpr double screened_impedance = 1.1;

}  // namespace

void add_hidden_corner_error(const Problem& problem, const Mode& mode, ModeResult& row) {
  double& large = mode.propagates() ? row.beta_error : row.alpha_error;
  double& small = mode.propagates() ? row.alpha_error : row.beta_error;
  if (!(small > 0)) return;
  // The walls shift the large part too, and that shift has the relative error of the small part.
  const double shift =
      problem.ideal.wall_shift(*mode.response, std::pow(problem.waves.greatest(), 2)) /
      (2 * std::pow(mode.response->k0, 2) * magnitude(mode.square()));
  const double in_large = std::min(shift, 1.0) * std::min(small, problem.tolerances.small_part);
  small += problem.waves.error + (shift > 0 ? wave_error_in_loss * large : 0.0);
  large += in_large;
}

void add_screened_corner_error(const Problem& problem, const Mode& mode, ModeResult& row) {
  double size = 0.0;
  for (const Side side : all_sides)
    size = std::max(size, magnitude(mode.response->impedance[side]) / eta0);
  const double square = problem.permittivities().to * size * size;
  const bool has_wall_current = !mode.identity.quasi_tem && !problem.section.round;
  const double impedance =
      has_wall_current ? screened_impedance * weakness_of_current(row) * square : 0.0;
  // A region's interface makes a corner with a wall too.
  const double peak = problem.section.regions.empty() ? 0.0 : screened_peak * size;
  add_errors(errors_with({.impedance = impedance, .peak = impedance + peak}), row);
}

}  // namespace cryoguide

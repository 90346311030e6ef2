#include "modes/report.hpp"

#include <algorithm>

#include "modes/errors.hpp"
#include "modes/plotting_grid.hpp"
#include "post/field_output.hpp"
#include "post/integrals.hpp"
#include "post/model_error.hpp"
#include "post/peaks.hpp"

namespace cryoguide {
namespace {

constexpr double peak_search_error = 1e-6;  // what the search between the points leaves

// γ is stationary in the field, and what is measured of the field moves so many times more.
constexpr double first_order_share = 4.0;

// In a loaded guide, two meshes can agree on a peak that is off by this much.
constexpr double loaded_peak_error = 1e-4;
// Where a wall meets another, or an interface, the field changes within the wall's screening depth,
// which no mesh sees. Against far finer meshes on random guides, a peak was off by up to 0.06 of
// |Zs|/η0, and an impedance by 0.95 of Rs|Zs|/η0².
constexpr double wall_corner_peak = 0.15;
constexpr double wall_corner_impedance = 1.5;
constexpr double reactive_share = 0.01;  // of |Zs|, which counts as Rs there

// Zs/η0 of the wall that has the largest.
Complex largest_wall_impedance(const Mode& mode) {
  return std::ranges::max(std::span(mode.response->impedance).first(all_sides.size()), {},
                          magnitude) /
         eta0;
}

void add_peaks_with_error(const Problem& problem, const RefinedMode& solved, ModeResult& row) {
  add_peaks(*solved.mode, row);
  if (row.peaks_indicative || !solved.other) return;
  ModeResult other;
  add_peaks(*solved.other, other);
  double change = 0.0;
  for (const auto column : peak_columns)
    change = std::fmax(change, std::abs(other.*column / row.*column - 1));
  row.peak_error =
      enrichment_safety(problem).peak * change + peak_search_error + row.impedance_error;
  if (!problem.section.regions.empty())
    row.peak_error +=
        loaded_peak_error + wall_corner_peak * magnitude(largest_wall_impedance(*solved.mode));
}

// Takes a bound on the two parts of γ. Returns the larger of their relative errors.
double add_conductor_error(Complex in_gamma, double in_loss, ModeResult& row) {
  const double in_alpha = row.alpha > 0 ? in_gamma.real() / row.alpha : 0.0;
  const double in_beta = in_gamma.imag() / std::abs(row.beta);
  add_errors(errors_with({.alpha = in_alpha,
                          .beta = in_beta,
                          .impedance = 2 * in_beta,
                          .loss = in_loss,
                          .participation = 2 * in_beta}),
             row);
  return std::max(in_alpha, in_beta);
}

void add_conductor_errors(const Problem& problem, const Mode& mode, ModeResult& row) {
  if (has_surface_model_error(*problem.geometry)) {
    const Complex error = error_in_gamma(mode, surface_power_error(mode, integrate(mode)));
    const double in_loss = row.alpha_wall > 0 ? error.real() / row.alpha_wall : 0.0;
    if (error != 0.0 && add_conductor_error(error, in_loss, row) > notable_model_error)
      row.warn(uneven_surface_warning(problem.layout(), problem.extremes));
  }
  if (const double in_loss = roughness_loss_error(problem.layout(), mode.response->at); in_loss > 0)
    add_conductor_error(error_in_gamma(mode, roughness_power_error(mode)), in_loss, row);
}

void add_wall_corner_error(const Mode& mode, ModeResult& row) {
  double square = 0.0;
  for (const Side side : all_sides) {
    const Complex impedance = mode.response->impedance[side] / eta0;
    square = std::max(
        square, (impedance.real() + reactive_share * magnitude(impedance)) * magnitude(impedance));
  }
  add_errors(errors_with({.impedance = wall_corner_impedance * weakness_of_current(row) * square}),
             row);
}

void add_bridge_error(const Mode& mode, ModeResult& row) {
  const double error = bridge_model_error(mode);
  Errors errors = Errors::Constant(first_order_share * error);
  errors[for_beta] = error;
  add_errors(errors, row);
  if (first_order_share * error > notable_model_error) {
    row.warn(
        "the way to ground of a region with ground = true matters at this frequency, and the "
        "stated errors include that; draw its vias as a conductor that reaches a wall");
  }
}

// The field in the absorbing layer is left out of the power and the energies. What the materials
// take of it there counts as radiation.
void add_absorber_error(const Mode& mode, ModeResult& row) {
  if (!mode.response->radiates()) return;
  const double share = first_order_share * share_in_absorber(*mode.space, mode.fields);
  const double in_radiation = share * (row.alpha - row.alpha_radiation) /
                              std::max(row.alpha_radiation, least_share * row.alpha);
  add_errors(
      errors_with(
          {.impedance = share, .loss = std::fmax(share, in_radiation), .participation = share}),
      row);
}

}  // namespace

ModeResult report(const Problem& problem, const RefinedMode& solved) {
  ModeResult row = solved.row;
  if (!solved.mode) return row;
  if (solved.converged()) row.status = solved.mode->propagates() ? Status::ok : Status::evanescent;
  const FoundRoot& root = solved.mode->root;
  if (problem.same_velocity > 0 &&
      (solved.mode->identity.quasi_tem ? root.split
                                       : root.multiplicity > 1 && problem.has_hidden_symmetry())) {
    row.warn(
        "several modes have one velocity within the tolerance, so their rows are orthogonal "
        "combinations of them");
  }
  row.excess = std::min(solved.excess(), excess_of(problem, *solved.mode, row).maxCoeff());
  if (problem.needs_refinement && solved.mode->propagates()) {
    add_conductor_errors(problem, *solved.mode, row);
    add_bridge_error(*solved.mode, row);
    add_absorber_error(*solved.mode, row);
  }
  if (!solved.mode->identity.quasi_tem && !problem.section.round)
    add_wall_corner_error(*solved.mode, row);
  warn_of_lost_roughness(problem.layout(), problem.extremes, row);
  if (!std::isnan(row.group_velocity)) add_peaks_with_error(problem, solved, row);
  return row;
}

Fields report_fields(const Problem& problem, const Mode& mode, const FieldGrid& grid) {
  const auto points = [&](int axis) {
    if (grid.kind == FieldGrid::Kind::uniform)
      return even_points({0.0, problem.layout().size(axis)}, grid.intervals[axis]);
    // The points of patches lie on no grid.
    const bool own = grid.kind == FieldGrid::Kind::solver && !problem.section.is_shaped();
    return own ? solver_points(*mode.space, axis) : plotting_points(problem, axis);
  };
  return sample_fields(mode, problem.section, {points(0), points(1)});
}

}  // namespace cryoguide

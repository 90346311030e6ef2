#include "modes/report.hpp"

#include <algorithm>

#include "modes/errors.hpp"
#include "modes/plotting_grid.hpp"
#include "modes/wall_corners.hpp"
#include "post/backing_error.hpp"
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
// On a curved interface, by this times the root of β's error: a field errs as the root of an
// energy.
constexpr double curved_peak_error = 20.0;
// Times its change between two meshes: a value at one point converges less evenly than an integral.
constexpr double peak_safety = 5.0;
constexpr double peak_safety_of_lines = 2.5;  // their meshes are graded to where the peaks are

void add_peaks_with_error(const Problem& problem, const RefinedMode& solved, ModeResult& row) {
  add_peaks(*solved.mode, row);
  if (row.peaks_indicative || !solved.other) return;
  ModeResult other;
  add_peaks(*solved.other, other);
  double change = 0.0;
  for (const auto column : peak_columns)
    change = std::fmax(change, std::abs(other.*column / row.*column - 1));
  const double safety = solved.mode->identity.quasi_tem && problem.needs_refinement
                            ? peak_safety_of_lines
                            : peak_safety;
  row.peak_error = safety * change + peak_search_error + row.impedance_error;
  if (problem.section.regions.empty()) return;
  row.peak_error += loaded_peak_error;
  if (problem.section.is_shaped() && !solved.mode->identity.quasi_tem)
    row.peak_error = std::max(row.peak_error, curved_peak_error * std::sqrt(solved.row.beta_error));
}

// Takes bounds on the complex power, and on the parts of the loss. Returns the larger of the
// relative errors of α and β.
double add_conductor_error(const Mode& mode, Complex in_power, double in_loss, ModeResult& row) {
  const Complex in_gamma = error_in_gamma(mode, in_power);
  const double in_alpha = row.alpha > 0 ? in_gamma.real() / row.alpha : 0.0;
  const double in_beta = row.beta != 0 ? in_gamma.imag() / std::abs(row.beta) : 0.0;
  const double in_fields = 2 * (mode.propagates() ? in_beta : in_alpha);
  add_errors(errors_with({.alpha = in_alpha,
                          .beta = in_beta,
                          .impedance = in_fields,
                          .loss = std::max(in_loss, in_alpha),
                          .participation = in_fields}),
             row);
  return std::max(in_alpha, in_beta);
}

// That power, in W/m, as a share of the conductors' loss.
double share_of_conductor_loss(const Mode& mode, double power, const ModeResult& row) {
  const double alpha = std::max(row.alpha_wall, least_share * row.alpha);
  return alpha > 0 ? power / (2 * complex_power(mode).real() * alpha) : 0.0;
}

void add_conductor_errors(const Problem& problem, const Mode& mode, ModeResult& row) {
  if (has_surface_model_error(*problem.geometry)) {
    const Integrals sums = integrate(mode);
    const Complex error = surface_power_error(mode, sums);
    double reactive = 0.0;
    for (const Complex power : sums.surface_power) reactive += std::abs(power.imag());
    const double in_loss =
        std::fmax(share_of_conductor_loss(mode, error.real(), row), error.imag() / reactive);
    if (error != 0.0 && add_conductor_error(mode, error, in_loss, row) > notable_model_error)
      row.warn(uneven_surface_warning(problem.layout(), problem.extremes));
  }
  if (const double in_loss = roughness_loss_error(problem.layout(), mode.response->at); in_loss > 0)
    add_conductor_error(mode, roughness_power_error(mode), in_loss, row);
}

void add_backing_error(const Mode& mode, ModeResult& row) {
  const auto [power, in_current] = backing_error(mode);
  if (power == 0.0) return;
  const double in_loss = in_current + share_of_conductor_loss(mode, power.real(), row);
  if (add_conductor_error(mode, power, in_loss, row) > notable_model_error)
    row.warn(backing_warning);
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
  add_backing_error(*solved.mode, row);
  warn_of_lost_roughness(problem.layout(), problem.extremes, row);
  if (!std::isnan(row.group_velocity)) add_peaks_with_error(problem, solved, row);
  add_screened_corner_error(problem, *solved.mode, row);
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

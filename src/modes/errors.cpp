#include "modes/errors.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

// Enriching a graded mesh leaves about a fifth of its change in γ. On random lines it left up to
// 1.15 of the change in a loss or a kinetic inductance.
constexpr Safety graded_safety{0.5, 1.2, 0.5};
// The errors of a line's L and C add in its impedance and cancel in γ, but not alike on two meshes.
constexpr double uncancelled_in_lines = 0.1;
constexpr double usual_corner_gain = 0.2;
// In a smooth section the corners of impedance walls leave an error in 1/p², of which one more
// degree removes only the share 2/p.
constexpr Safety smooth_safety{.large_part = 5.0, .small_part = 7.0, .impedance = 1.5};
// For an impedance, where a section is only nearly symmetric: one more degree may then add only a
// function of the wrong parity.
constexpr double unmirrored_safety = 1.5;

// No mesh fixes γ to a relative accuracy at cutoff, so below this |n²| the tolerance holds for γ².
constexpr double near_cutoff_square = 1e-3;
constexpr double negligible_part = 1e-17;  // of |γ|: round-off
// Radiation has the round-off of all of γ. It scatters by up to so many times that estimate, and
// its change between two meshes can come to so many times that scatter, with the drift's.
constexpr double noise_in_radiation = 3.0;
constexpr double negligible_radiation_noises = 5.0;
// Beside sharp edges, the trace of phase on an evanescent mode is held to this share of α's error.
constexpr double evanescent_phase = 1e-3;
// Below this, two meshes often agree by chance on what is measured of the fields.
constexpr double least_field_error = 5e-7;
constexpr double largest_error = 1e3;  // relative; stated for a value that is all error

constexpr std::array error_columns{&ModeResult::alpha_error,         &ModeResult::beta_error,
                                   &ModeResult::impedance_error,     &ModeResult::loss_error,
                                   &ModeResult::participation_error, &ModeResult::peak_error};

double relative_noise(const FoundRoot& root) {
  const double noise = root.square_noise + root.square_error;
  return 4e-16 + noise / (2 * std::max(std::abs(root.square()), noise));
}

// A value that only the other row lacks counts as wholly uncertain.
double change_of(double value, double other, double floor = 0.0) {
  if (std::isnan(value) || value == other) return 0.0;
  return std::isnan(other)
             ? 1.0
             : std::min(std::abs(value - other) / std::max(std::abs(value), floor), largest_error);
}

template <typename List>
double largest_change(const List& values, const List& others, double floor) {
  double largest = 0.0;
  for (size_t k = 0; k < values.size(); ++k) {
    largest = std::max(largest,
                       change_of(values[k], k < others.size() ? others[k] : not_applicable, floor));
  }
  return largest;
}

}  // namespace

Errors errors_of(const ModeResult& row) {
  return Errors::NullaryExpr([&](Eigen::Index k) { return row.*error_columns[k]; });
}

void set_errors(const Errors& errors, ModeResult& row) {
  for (size_t k = 0; k < error_columns.size(); ++k) {
    const bool exact = (k == for_alpha && row.alpha == 0) || (k == for_beta && row.beta == 0);
    if (!exact && !std::isnan(row.*error_columns[k]))
      row.*error_columns[k] = std::min(errors[static_cast<int>(k)], largest_error);
  }
}

Errors tolerances_for(const Tolerances& tolerances, const ModeResult& row) {
  const auto [large, small, impedance, shares] = tolerances;
  const bool evanescent = row.status == Status::evanescent;
  return errors_with({.alpha = evanescent ? large : small,
                      .beta = evanescent ? small : large,
                      .impedance = impedance,
                      .loss = shares,
                      .participation = shares,
                      .peak = unbounded});
}

double whole_of(const ModeResult& row, double ModeResult::*column) {
  const double impedance = magnitude({row.z0_real, row.z0_imag});
  const double loss = row.resistance / impedance + row.conductance * impedance;
  if (column == &ModeResult::resistance) return loss * impedance;
  if (column == &ModeResult::conductance) return loss / impedance;
  return column == &ModeResult::kinetic_inductance ? row.inductance : row.alpha;
}

Safety enrichment_safety(const Problem& problem) {
  if (!problem.needs_refinement) {
    Safety safety = smooth_safety;
    if (problem.layout().halved() != std::array{true, true}) safety.impedance *= unmirrored_safety;
    return safety;
  }
  double gain = usual_corner_gain;
  for (const Corner& corner : problem.geometry->corners)
    gain = std::max(gain, Refinement::gain_at(corner));
  const double slower = gain / (1 - gain) / (usual_corner_gain / (1 - usual_corner_gain));
  return {slower * graded_safety.large_part, slower * graded_safety.small_part,
          slower * graded_safety.impedance, problem.line_count() > 0 ? uncancelled_in_lines : 0.0};
}

void estimate_errors(const FoundRoot& root, const ModeResult& other, const Safety& safety,
                     ModeResult& row) {
  const double noise = relative_noise(root);
  const double size = std::hypot(row.alpha, row.beta);
  // Each part has the relative error of the whole at least, in case the meshes happen to agree on
  // it.
  double change = 0.0;
  for (const auto column : impedance_columns)
    change = std::max(change, change_of(row.*column, other.*column));
  const double shared =
      std::min(std::max(std::hypot(row.alpha - other.alpha, row.beta - other.beta) / size,
                        safety.uncancelled * change * std::sqrt(row.path_drive)),
               1.0);
  const auto error_of_part = [&](double value, double on_other) {
    if (value == 0 && on_other == 0) return 0.0;
    const bool large = std::abs(value) >= size / std::numbers::sqrt2;
    return (large ? safety.large_part : safety.small_part) *
               std::max(change_of(value, on_other), shared) +
           noise + (large ? 0.0 : root.loss_error);
  };
  row.alpha_error = error_of_part(row.alpha, other.alpha);
  row.beta_error = error_of_part(row.beta, other.beta);

  const double of_vector = 2 * (root.vector_error + noise) + least_field_error;
  // An impedance goes as a power of γ.
  const double of_gamma = std::abs(row.beta) > row.alpha ? row.beta_error : row.alpha_error;
  row.impedance_error =
      std::max(safety.impedance * change, of_gamma) + of_vector + root.current_error;
  if (std::isnan(row.alpha_wall)) return;  // no power flows

  change = std::max(largest_change(row.wall_loss_share, other.wall_loss_share, least_share),
                    largest_change(row.region_loss_share, other.region_loss_share, least_share));
  for (const auto column : loss_columns) {
    change = std::max(change,
                      change_of(row.*column, other.*column, least_share * whole_of(row, column)));
  }
  row.loss_error =
      std::max(safety.small_part * change + of_vector + root.share_error + root.current_error,
               row.alpha_error);
  if (std::ranges::any_of(row.region_participation,
                          [](double value) { return !std::isnan(value); })) {
    row.participation_error =
        safety.small_part * largest_change(row.region_participation, other.region_participation,
                                           least_participation) +
        of_vector + root.share_error;
  }
}

ErrorKinds excess_of(const Problem& problem, const Mode& mode, const ModeResult& row) {
  const Tolerances& tolerances = problem.tolerances;
  const bool evanescent = !mode.propagates();
  const bool near_cutoff = std::abs(mode.square()) < near_cutoff_square;
  const double size = std::hypot(row.alpha, row.beta);
  const double round_off =
      mode.response->radiates()
          ? std::max(least_radiation, negligible_radiation_noises * radiation_noise(mode.root))
          : negligible_part;
  const double negligible =
      size * (evanescent && problem.needs_refinement ? evanescent_phase * tolerances.large_part
                                                     : round_off);
  const auto of_part = [&](double value, double error, bool large) {
    const double tolerance = large ? tolerances.large_part : tolerances.small_part;
    const double uncertainty = error * std::abs(value);
    if (uncertainty == 0) return 0.0;
    if (!near_cutoff) return uncertainty / std::max(tolerance * std::abs(value), negligible);
    return uncertainty * std::max(size, uncertainty) /
           (std::pow(mode.response->k0, 2) * tolerance * near_cutoff_square);
  };
  const double of_alpha = of_part(row.alpha, row.alpha_error, evanescent);
  const double of_beta = of_part(row.beta, row.beta_error, !evanescent);
  ErrorKinds excess{evanescent ? of_alpha : of_beta, evanescent ? of_beta : of_alpha, 0.0};
  if (near_cutoff) return excess;
  // What the path barely drives is a small difference of the conductors' voltages or currents.
  const double slack = 1 / std::sqrt(row.path_drive);
  excess[in_fields] =
      std::fmax(excess[in_fields], row.impedance_error / (slack * tolerances.impedance));
  const double of_loss = row.alpha > negligible
                             ? row.loss_error / std::max(slack * tolerances.shares,
                                                         negligible / (least_share * row.alpha))
                             : 0.0;
  excess[in_shares] =
      std::fmax(0.0, std::fmax(of_loss, row.participation_error / tolerances.shares));
  return excess;
}

double radiation_noise(const FoundRoot& root) { return noise_in_radiation * relative_noise(root); }

bool drowned_in_round_off(const Problem& problem, const Mode& mode) {
  return relative_noise(mode.root) > problem.tolerances.large_part &&
         std::abs(mode.square()) >= near_cutoff_square;
}

}  // namespace cryoguide

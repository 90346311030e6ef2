#include "modes/safeguard.hpp"

#include <algorithm>

#include "modes/indicator.hpp"
#include "post/voltage_error.hpp"

namespace cryoguide {
namespace {

// Multiples of the indicators' sum: for γ, which is stationary, for its small part, and for the
// rest. Random lines erred by up to 0.8 of that, where a column's own change had cancelled.
constexpr double indicated_in_gamma = 0.4;
constexpr double indicated_in_small_part = 1.0;
constexpr double indicated_in_fields = 4.0;
// And for the share of one line's mode that an error mixes into another's, more at a close
// velocity.
constexpr double mixing_of_lines = 0.5;
constexpr double mixing_of_close_lines = 2.0;
// Those are usually far too high. So they are refined for only beyond this many tolerances in the
// part that is solved, and raise an error only up to the last figure.
constexpr double indicated_slack = 4.0;
constexpr double indicated_slack_without_corners = 1.5;  // there they are less so
constexpr double most_indicated_excess = 0.6;
// Mixing moves the impedances of close lines by up to 0.6 of the sum over their gap in n². Random
// lines came to 35 times the sum; at gaps under 1%, the errors of L and C cancelled.
constexpr double indicated_in_close_lines = 40.0;
// The error in a conductor's skin swings in sign with the degree and the frequency, so one time in
// seven two meshes agree better than they are right. It comes up to this multiple of its indicator.
constexpr double indicated_in_skin = 1.0;
// A guide's forward current comes from H on the walls, and errs by up to this times the sum's root.
// With corners the sum is mostly theirs, and the second figure holds, up to the cap.
constexpr double indicated_in_wall_current = 0.07;
constexpr double indicated_in_wall_current_with_corners = 0.02;

// Several lines mix, which matters most to the loss of the one that the mode barely drives.
double mixed_into_shares(const RefinedMode& solved) {
  const ModeResult& row = solved.row;
  double largest = 0.0;
  for (size_t k = 0; k < row.region_loss_share.size(); ++k) {
    if (std::isnan(row.region_participation[k]) && row.region_loss_share[k] > 0)
      largest = std::max(largest, 1 / std::sqrt(std::max(row.region_loss_share[k], least_share)));
  }
  return largest * (solved.guess.cluster > 1 ? mixing_of_close_lines : mixing_of_lines);
}

// A guide's voltage and current are taken along lines, which is less accurate than an energy.
double error_at_terminals(const RefinedMode& solved, double sum, bool smooth, double most) {
  const Mode& mode = *solved.mode;
  const double root =
      std::isnan(solved.row.z_pi) ? 0.0 : std::sqrt(sum) * weakness_of_current(solved.row);
  return std::max(smooth ? indicated_in_wall_current * root
                         : std::min(indicated_in_wall_current_with_corners * root, most),
                  std::isnan(solved.row.z_pv) ? 0.0 : voltage_error(mode, *mode.identity.path));
}

Errors errors_for(const RefinedMode& solved, const ErrorKinds& sums) {
  const Mode& mode = *solved.mode;
  // An error in the energies acts as one in the frequency, which moves γ far more near cutoff.
  const double steepness = std::max(magnitude(1.0 + mode.dispersion / (2.0 * mode.square())), 1.0);
  const double large = indicated_in_gamma * sums[in_fields] * steepness;
  const double small = indicated_in_small_part * sums[in_loss] +
                       indicated_in_gamma * sums[in_fields] * (steepness - 1);
  const double shares = indicated_in_fields * sums[in_shares];
  const double impedance = indicated_in_fields * sums[in_fields] / std::sqrt(solved.row.path_drive);
  return errors_with({.alpha = mode.propagates() ? small : large,
                      .beta = mode.propagates() ? large : small,
                      .impedance = std::max(impedance, large),
                      .loss = std::max(shares, impedance),
                      .participation = shares});
}

}  // namespace

void raise_to_indicated_errors(const Problem& problem, RefinedMode& solved) {
  const Mode& mode = *solved.mode;
  auto [sums, in_skin] = indicated_errors(problem, mode);
  if (problem.line_count() > 1)
    sums[in_shares] = std::max(sums[in_shares], mixed_into_shares(solved) * sums[in_fields]);
  ModeResult indicated = solved.row;
  set_errors(errors_for(solved, sums), indicated);
  const ErrorKinds excesses = excess_of(problem, mode, indicated);
  const double most = problem.settings.margin * most_indicated_excess;
  const Errors everywhere = errors_for(solved, sums * (most / excesses).min(1.0));

  const bool smooth = problem.geometry->corners.empty();
  Errors special = Errors::Zero();
  special[mode.propagates() ? for_alpha : for_beta] = indicated_in_skin * in_skin[in_loss];
  special[for_loss] = indicated_in_skin * in_skin[in_shares];
  if (!mode.identity.quasi_tem && mode.identity.path) {
    special[for_impedance] =
        error_at_terminals(solved, sums[in_fields], smooth, most * problem.tolerances.impedance);
  } else if (mode.identity.quasi_tem && solved.guess.cluster > 1) {
    special[for_impedance] =
        indicated_in_close_lines * sums[in_fields] / std::sqrt(solved.row.path_drive);
    special[for_loss] = std::max(special[for_loss], special[for_impedance]);  // R and G go as it
  }
  set_errors(errors_of(solved.row).max(everywhere).max(special), solved.row);
  const double slack = (smooth ? indicated_slack_without_corners : indicated_slack) *
                       static_cast<double>(problem.layout().images().size());
  solved.excesses = excess_of(problem, mode, solved.row).max(excesses / slack);
}

}  // namespace cryoguide

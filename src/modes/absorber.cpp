#include "modes/absorber.hpp"

#include "modes/errors.hpp"
#include "post/integrals.hpp"

namespace cryoguide {
namespace {

// Shares of the field in the layer. A mode that is bound may reach far, close to where it leaks.
constexpr double most_of_bound_mode = 0.9;
constexpr double most_of_leaky_mode = 0.5;
// With less there, the drift may be a coarse mesh's error beside a weak leak.
constexpr double telling_share = 0.02;
constexpr double most_drift = 0.3;  // of Im n²; the layer's own modes have 2 or more

}  // namespace

Complex drift_of(const ModeOperator& equations, const Response& response, const Root& root) {
  const Coefficients slopes = equations.stretch_slopes(response);
  return square_shift(root, equations.coefficients(response), Coefficients(slopes.size()), slopes);
}

bool belongs_to_absorber(const Space& space, const Response& response, const NodalFields& fields,
                         Complex square, Complex drift) {
  if (!space.layout().surroundings().any()) return false;
  const double share = share_in_absorber(space, fields);
  if (!leaks(space.layout().surroundings().channels, response.k0, square.real()))
    return share > most_of_bound_mode;
  return share > most_of_leaky_mode ||
         (share > telling_share && std::abs(drift) > most_drift * std::abs(square.imag()));
}

void add_drift_errors(const Mode& mode, ModeResult& row) {
  const double in_gamma = std::abs(mode.drift) / (2 * std::abs(mode.square()));
  const double in_loss =
      mode.response->radiates() && row.alpha > 0
          ? (in_gamma + radiation_noise(mode.root)) * std::hypot(row.alpha, row.beta) / row.alpha
          : 0.0;
  const double radiated =
      std::fmax(row.alpha_radiation, least_share * row.alpha + std::numeric_limits<double>::min());
  add_errors(
      errors_with({.alpha = in_loss, .beta = in_gamma, .loss = in_loss * row.alpha / radiated}),
      row);
}

}  // namespace cryoguide

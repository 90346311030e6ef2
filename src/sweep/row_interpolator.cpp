#include "sweep/row_interpolator.hpp"

#include <algorithm>

#include "post/describe.hpp"
#include "sweep/blend.hpp"
#include "sweep/row_sample.hpp"

namespace cryoguide {
namespace {

constexpr size_t most_knots = 2000;  // bounds the memory of a long sweep that will not interpolate
constexpr double interpolated_share = 0.033;  // of each tolerance, for the last term
constexpr double largest_term = 1e-4;         // whatever the tolerance, so that curves stay smooth
constexpr Interval peak_terms{1e-6, 3e-5};    // the search for a peak itself leaves about the first
constexpr double term_margin = 6.0;  // on random guides an error came to 4.4 times that bound
// A guide's current has a kink where that in a wall changes sign. It came to 17 times the bound.
constexpr double wall_current_margin = 24.0;
constexpr double peak_margin = 100.0;  // a kink can cancel a peak's terms; it left 33 times

}  // namespace

RowInterpolator::RowInterpolator(const Problem& problem, const Identity& identity,
                                 bool by_frequency)
    : problem_(problem), identity_(identity), by_frequency_(by_frequency) {}

double RowInterpolator::across(const Conditions& at) const {
  return by_frequency_ ? temperature_key(at.temperature) : at.frequency;
}

// Every column is close to a power of a line's frequency, or near a guide's cutoff of |γ|.
double RowInterpolator::position(const Conditions& at, Complex gamma) const {
  if (!by_frequency_) return at.temperature;
  return std::log(identity_.quasi_tem ? at.frequency : std::norm(gamma));
}

// Where γ is solved, its interpolation is only a check.
Errors RowInterpolator::allowed_errors(const ModeResult& row) const {
  const Tolerances& tolerances = problem_.tolerances;
  const double of_fields = std::min(interpolated_share * tolerances.impedance, largest_term);
  Errors allowed = Errors::Constant(of_fields);
  if (row.method == Method::quasi_static)
    allowed.head<2>() = std::min(of_fields, interpolated_share * tolerances.large_part);
  if (!row.peaks_indicative)
    allowed[for_peak] = std::clamp(of_fields, peak_terms.from, peak_terms.to);
  return allowed;
}

void RowInterpolator::add(const Conditions& at, const RefinedMode& solved, const ModeResult& row) {
  if (!solved.mode) return;
  const bool new_mesh = !knots_.empty() && knots_.begin()->second.space != solved.mode->space;
  if (line_ != across(at) || new_mesh) knots_.clear();
  line_ = across(at);
  if (knots_.size() >= most_knots || std::isnan(along(at))) return;
  const Errors allowed = allowed_errors(row);
  Sample sample{position(at, {row.alpha, row.beta}),
                Eigen::ArrayXd::Constant(1, std::log(at.frequency)),
                {{allowed[for_beta], steepest_fall * allowed[for_beta]}},
                row.method == Method::quasi_static ? "static" : ""};
  add_to_sample(row, allowed, sample);
  knots_[along(at)] = {row, std::move(sample), solved.mode->space, solved.mode->square()};
}

std::optional<ModeResult> RowInterpolator::row_at(const Conditions& at,
                                                  ReducedSolver& solver) const {
  const auto next = knots_.lower_bound(along(at));
  if (across(at) != line_ || next == knots_.begin() || next == knots_.end()) return std::nullopt;
  const auto& [below_at, below] = *std::prev(next);
  const auto& [above_at, above] = *next;
  if (knots_.size() < fewest_samples || below.sample.kind != above.sample.kind ||
      above.row.status == Status::unconverged)
    return std::nullopt;

  const Complex square =
      blended_square(by_frequency_, along(at), {below_at, below.square}, {above_at, above.square});
  std::optional<FoundRoot> root;
  ModeResult solved;
  if (above.row.method != Method::quasi_static) {
    const Response response(problem_.layout(), at, square);
    root = solver.trusted_root(above.space.get(), identity_.serial, response, square);
    if (!root) return std::nullopt;
    solved = describe_root(problem_.layout(), identity_, response, *root);
  }
  const std::optional<Interpolated> found =
      interpolate_before(knots_, next, position(at, {solved.alpha, solved.beta}));
  if (!found) return std::nullopt;
  const double* values = found->values.data() + 1;
  ModeResult row = read_row(above.row, values);
  Errors own = term_margin * allowed_errors(above.row);
  own[for_peak] *= peak_margin / term_margin;
  if (root) {
    const auto agrees = [&](double interpolated, double exact) {
      return std::abs(interpolated - exact) <= own[for_beta] / term_margin * std::abs(exact);
    };
    if (!agrees(std::exp(found->values[0]), at.frequency) || !agrees(row.alpha, solved.alpha) ||
        !agrees(row.beta, solved.beta))
      return std::nullopt;
    for (const auto column : {&ModeResult::alpha, &ModeResult::beta, &ModeResult::residual,
                              &ModeResult::cutoff_frequency})
      row.*column = solved.*column;
    own.head<2>() = root->square_error / (2 * std::norm(root->value));
    own[row.status == Status::evanescent ? for_beta : for_alpha] += root->loss_error;
  }
  complete_row(above.row, at.frequency, row);
  set_errors(errors_of(below.row).max(errors_of(above.row)) + own, row);
  if (!identity_.quasi_tem && !problem_.near_ideal && !std::isnan(row.z_pi)) {
    row.impedance_error =
        std::max(row.impedance_error, wall_current_margin / term_margin * own[for_impedance]);
  }
  row.excess = std::max(below.row.excess, above.row.excess) +
               (own / tolerances_for(problem_.tolerances, row)).maxCoeff();
  return row.excess <= 1 ? std::optional(std::move(row)) : std::nullopt;
}

}  // namespace cryoguide

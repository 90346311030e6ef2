#include "sweep/row_interpolator.hpp"

#include <algorithm>
#include <boost/container/static_vector.hpp>

#include "modes/errors.hpp"
#include "post/describe.hpp"
#include "sweep/blend.hpp"

namespace cryoguide {
namespace {

constexpr size_t most_knots = 2000;  // bounds the memory of a long sweep that will not interpolate
constexpr double interpolated_share = 0.1;  // of the tolerance on a γ that is not solved
// The terms of a smooth function fall quickly, but one that falls by more than this does so by
// chance.
constexpr double steepest_fall = 30.0;
// A peak has a kink where it moves to another place. Distant samples give small terms even there,
// so only those within so many intervals count. The search for a peak itself leaves about 1e-6.
constexpr double peak_reach = 6.0;
constexpr Interval peak_terms{1e-6, 5e-6};

constexpr std::array error_columns{&ModeResult::alpha_error,         &ModeResult::beta_error,
                                   &ModeResult::impedance_error,     &ModeResult::loss_error,
                                   &ModeResult::participation_error, &ModeResult::peak_error};

// For a value that is held to the absolute error of `floor` where it is smaller.
TermBounds smooth_bounds(double allowed, double value, double floor) {
  allowed = std::log1p(allowed * std::fmax(1.0, floor / std::abs(value)));
  return {allowed, steepest_fall * allowed};
}

TermBounds peak_bounds(double allowed, bool indicative) {
  if (!indicative) allowed = std::clamp(allowed, peak_terms.from, peak_terms.to);
  return {allowed, allowed, peak_reach};
}

template <typename Row, typename Visit>
void for_loss_shares(Row& row, const Visit& visit) {
  for (auto& share : row.wall_loss_share) visit(share);
  for (auto& share : row.region_loss_share) visit(share);
}

double sum_of_shares(const ModeResult& row) {
  double sum = 0.0;
  for_loss_shares(row, [&](double share) { sum += share; });
  return sum;
}

// Visits all that comes from the fields but the peaks, each with the floor of its size.
template <typename Row, typename Visit>
void for_field_columns(Row& row, const Visit& visit) {
  for (const auto column : impedance_columns) visit(row.*column, 0.0);
  for (const auto column : loss_columns) visit(row.*column, least_share * whole_of(row, column));
  for (auto& share : row.region_participation) visit(share, least_participation);
  for_loss_shares(row, [&](auto& share) { visit(share, least_share); });
}

char sign_of(double value) {
  if (!std::isfinite(value)) return ' ';
  return value == 0 ? '0' : (value > 0 ? '+' : '-');
}

bool has_logarithm(char sign) { return sign == '+' || sign == '-'; }

// Gives the columns back, in the order in which they were stored.
class ColumnReader {
 public:
  ColumnReader(const std::string& signs, const Eigen::ArrayXd& logarithms)
      : sign_(signs.data()), logarithm_(logarithms.data()) {}

  double next() {
    const char sign = *sign_++;
    if (!has_logarithm(sign)) return sign == '0' ? 0.0 : not_applicable;
    return (sign == '+' ? 1.0 : -1.0) * std::exp(*logarithm_++);
  }

 private:
  const char* sign_;
  const double* logarithm_;
};

// The parts of a whole are interpolated apart, and must still add up to it.
void restore_sums(double shares, ModeResult& row) {
  if (const double parts = row.alpha_wall + row.alpha_dielectric; parts > 0) {
    row.alpha_wall = row.alpha * (row.alpha_wall / parts);
    row.alpha_dielectric = row.alpha * (row.alpha_dielectric / parts);
  }
  if (std::abs(shares - 1) < 1e-14) {
    for_loss_shares(row, [sum = sum_of_shares(row)](double& share) { share /= sum; });
  }
}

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
double RowInterpolator::allowed_gamma_error(const Kind& kind) const {
  const double of_fields = allowed_vector_error(problem_.tolerances);
  return kind.quasi_static
             ? std::min(of_fields, interpolated_share * problem_.tolerances.large_part)
             : of_fields;
}

void RowInterpolator::add(const Conditions& at, const RefinedMode& solved, const ModeResult& row) {
  if (!solved.mode) return;
  const bool new_mesh = !knots_.empty() && knots_.begin()->second.kind.space != solved.mode->space;
  if (line_ != across(at) || new_mesh) knots_.clear();
  line_ = across(at);
  if (knots_.size() >= most_knots || std::isnan(along(at))) return;
  Kind kind{solved.mode->space, row.method == Method::quasi_static,
            row.unknowns,       row.status,
            row.power_limit,    row.peaks_indicative,
            row.warning,        {}};
  std::vector<double> logarithms;
  std::vector<TermBounds> bounds;
  const auto store = [&](double value, TermBounds bound) {
    kind.signs += sign_of(value);
    if (!has_logarithm(kind.signs.back())) return;
    logarithms.push_back(std::log(std::abs(value)));
    bounds.push_back(bound);
  };
  const double allowed = allowed_vector_error(problem_.tolerances);
  for (const double value : {at.frequency, row.alpha, row.beta})
    store(value, smooth_bounds(allowed_gamma_error(kind), value, 0.0));
  for_field_columns(
      row, [&](double value, double floor) { store(value, smooth_bounds(allowed, value, floor)); });
  for (const auto column : peak_columns)
    store(row.*column, peak_bounds(allowed, row.peaks_indicative));

  Knot& knot =
      knots_[along(at)] = {std::move(kind),
                           {position(at, {row.alpha, row.beta}),
                            Eigen::ArrayXd::Map(logarithms.data(), std::ssize(logarithms))},
                           std::move(bounds),
                           solved.mode->square(),
                           {},
                           solved.excess(),
                           sum_of_shares(row),
                           row.region_loss_share.size()};
  std::ranges::transform(error_columns, knot.errors.begin(),
                         [&](auto column) { return row.*column; });
}

std::optional<Eigen::ArrayXd> RowInterpolator::logarithms_at(Knots::const_iterator above,
                                                             double position) const {
  const Knot& nearest = above->second;
  // Knots count for as long as they are of one kind and lead away from the point.
  const auto stencil = [&](auto knot, auto end, double direction) {
    boost::container::static_vector<const Sample*, widest_stencil> samples;
    for (double last = position; knot != end && samples.size() < widest_stencil; ++knot) {
      const Sample& sample = knot->second.sample;
      if (!(direction * (sample.position - last) > 0) || knot->second.kind != nearest.kind) break;
      last = sample.position;
      samples.push_back(&sample);
    }
    return samples;
  };
  const double upward = nearest.sample.position - position;
  const auto before = stencil(std::make_reverse_iterator(above), knots_.rend(), -upward);
  const auto after = stencil(above, knots_.end(), upward);
  if (before.empty() || after.empty()) return std::nullopt;
  return interpolate_within({before.data(), before.size()}, {after.data(), after.size()}, position,
                            nearest.bounds);
}

// The mesh's errors are the larger of the two neighbours'. False if the sum passes a tolerance.
bool RowInterpolator::add_errors(const Knot& below, const Knot& above, const FoundRoot& root,
                                 ModeResult& row) const {
  const Tolerances& tolerances = problem_.tolerances;
  const double in_large = root.square_error / (2 * std::norm(root.value));
  const double in_small = in_large + root.loss_error;
  const double of_fields = allowed_vector_error(tolerances);
  const bool evanescent = row.status == Status::evanescent;
  const std::array own{evanescent ? in_large : in_small,
                       evanescent ? in_small : in_large,
                       of_fields,
                       of_fields,
                       of_fields,
                       2 * peak_terms.to};
  for (size_t k = 0; k < own.size(); ++k) {
    const double of_mesh = std::max(below.errors[k], above.errors[k]);
    row.*error_columns[k] = of_mesh == 0 ? 0.0 : of_mesh + own[k];
  }
  return std::max(below.excess, above.excess) +
             std::max({in_large / tolerances.large_part, in_small / tolerances.small_part,
                       of_fields / tolerances.impedance}) <=
         1;
}

std::optional<ModeResult> RowInterpolator::row_at(const Conditions& at,
                                                  ReducedSolver& solver) const {
  const auto next = knots_.lower_bound(along(at));
  if (across(at) != line_ || next == knots_.begin() || next == knots_.end()) return std::nullopt;
  const auto& [below_at, below] = *std::prev(next);
  const auto& [above_at, above] = *next;
  const Kind& kind = above.kind;
  if (knots_.size() < fewest_samples || below.kind != kind || kind.status == Status::unconverged)
    return std::nullopt;

  const Complex square =
      blended_square(by_frequency_, along(at), {below_at, below.square}, {above_at, above.square});
  const Response response(problem_.layout(), at, square);
  const double allowed = allowed_vector_error(problem_.tolerances);
  FoundRoot unsolved{{{forward_root(square), {}}, {}, not_applicable}};
  unsolved.square_error = 2 * allowed_gamma_error(kind) * std::abs(square);
  const std::optional<FoundRoot> root =
      kind.quasi_static ? unsolved
                        : solver.trusted_root(kind.space.get(), identity_.serial, response, square);
  if (!root) return std::nullopt;
  ModeResult row = describe_root(problem_.layout(), identity_, response, *root);
  const std::optional<Eigen::ArrayXd> logarithms =
      logarithms_at(next, position(at, {row.alpha, row.beta}));
  if (!logarithms) return std::nullopt;
  ColumnReader columns(kind.signs, *logarithms);
  if (!(std::abs(columns.next() / at.frequency - 1) <= allowed)) return std::nullopt;
  for (double* part : {&row.alpha, &row.beta}) {
    const double interpolated = columns.next();
    if (kind.quasi_static) *part = interpolated;
    if (!(std::abs(interpolated - *part) <= allowed * std::abs(*part))) return std::nullopt;
  }

  row.method = Method::interpolated;
  row.unknowns = kind.unknowns;
  row.status = kind.status;
  row.power_limit = kind.power_limit;
  row.peaks_indicative = kind.peaks_indicative;
  row.warning = kind.warning;
  row.region_loss_share.resize(above.regions);
  row.region_participation.resize(above.regions);
  for_field_columns(row, [&](double& value, double /*floor*/) { value = columns.next(); });
  for (const auto column : peak_columns) row.*column = columns.next();
  restore_sums(above.shares, row);
  if (!std::isnan(row.group_velocity)) add_dependent_columns(at.frequency, row);
  if (!add_errors(below, above, *root, row)) return std::nullopt;
  return row;
}

}  // namespace cryoguide

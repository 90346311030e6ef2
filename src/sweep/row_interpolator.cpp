#include "sweep/row_interpolator.hpp"

#include <algorithm>
#include <boost/container/static_vector.hpp>

namespace cryoguide {
namespace {

constexpr size_t most_knots = 2000;
constexpr double vanishing_share = 1e-3;  // smaller parts of a whole get this one's error

constexpr std::array integrals{&ModeResult::group_velocity, &ModeResult::wave_impedance,
                               &ModeResult::z_pv,           &ModeResult::z_pi,
                               &ModeResult::z_vi,           &ModeResult::resistance,
                               &ModeResult::inductance,     &ModeResult::kinetic_inductance,
                               &ModeResult::conductance,    &ModeResult::capacitance,
                               &ModeResult::alpha_wall,     &ModeResult::alpha_dielectric};
constexpr std::array peaks{&ModeResult::peak_electric_field, &ModeResult::peak_magnetic_field,
                           &ModeResult::peak_current_density, &ModeResult::max_power};

// The terms of a smooth function fall quickly, but one that falls over 30 times does so by chance.
TermBounds smooth_bounds(double allowed, double share) {
  allowed = std::log1p(allowed * std::fmax(1.0, vanishing_share / std::abs(share)));
  return {allowed, 30 * allowed};
}

// A peak has a kink where it moves to another place. Distant samples give small terms even there,
// so they are left out. The search for a peak itself leaves about 1e-6.
TermBounds peak_bounds(double allowed) {
  allowed = std::clamp(allowed, 1e-6, 5e-6);
  return {allowed, allowed, 6.0};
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

// How much of the loss or of the inductance a column stands for; 1 for a column that is no part.
// A path that does not suit the mode gives a voltage of round-off, so impedances vanish below 1 Ω.
double share_of_whole(const ModeResult& row, double ModeResult::*column) {
  using Row = ModeResult;
  if (column == &Row::z_pv || column == &Row::z_vi) return row.*column * vanishing_share;
  if (column == &Row::resistance) return row.resistance / (2 * row.alpha * row.z_pi);
  if (column == &Row::conductance) return row.conductance * row.z_pi / (2 * row.alpha);
  if (column == &Row::kinetic_inductance) return row.kinetic_inductance / row.inductance;
  if (column == &Row::alpha_wall || column == &Row::alpha_dielectric)
    return row.*column / row.alpha;
  return 1.0;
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

RowInterpolator::RowInterpolator(const Plan& plan, const Seed& seed)
    : plan_(plan), seed_(seed), by_frequency_(plan.series.frequencies.size() > 1) {}

double RowInterpolator::across(const Conditions& at) const {
  if (!by_frequency_) return at.frequency;
  return std::isnan(at.temperature) ? -1.0 : at.temperature;
}

// Near cutoff and at low frequency, every column is close to a power of |γ|.
double RowInterpolator::position(const Conditions& at, Complex gamma) const {
  return by_frequency_ ? std::log(std::norm(gamma)) : at.temperature;
}

void RowInterpolator::add(const Conditions& at, const RefinedMode& refined, const ModeResult& row) {
  if (line_ != across(at)) knots_.clear();
  line_ = across(at);
  if (knots_.size() >= most_knots || std::isnan(along(at))) return;
  Kind kind{refined.level, row.status, row.power_limit, {}};
  std::vector<double> logarithms;
  std::vector<TermBounds> bounds;
  const auto store = [&](double value, TermBounds bound) {
    kind.signs += sign_of(value);
    if (!has_logarithm(kind.signs.back())) return;
    logarithms.push_back(std::log(std::abs(value)));
    bounds.push_back(bound);
  };
  const double allowed = plan_.tolerances.reduced_vector();
  for (const double value : {at.frequency, row.alpha, row.beta})
    store(value, smooth_bounds(allowed, 1.0));
  for (const auto column : integrals)
    store(row.*column, smooth_bounds(allowed, share_of_whole(row, column)));
  for (const auto column : peaks) store(row.*column, peak_bounds(allowed));
  for_loss_shares(row, [&](double share) { store(share, smooth_bounds(allowed, share)); });

  knots_[along(at)] = {std::move(kind),
                       {position(at, refined.headline.gamma),
                        Eigen::ArrayXd::Map(logarithms.data(), std::ssize(logarithms))},
                       std::move(bounds),
                       refined.mode.square(),
                       row.alpha_error,
                       row.beta_error,
                       row.impedance_error,
                       refined.excess,
                       sum_of_shares(row),
                       row.region_loss_share.size()};
}

Complex RowInterpolator::square_between(Knots::const_iterator above, const Conditions& at) const {
  const auto below = std::prev(above);
  const auto measure = [&](double value) { return by_frequency_ ? 1 / (value * value) : value; };
  const double share = (measure(along(at)) - measure(below->first)) /
                       (measure(above->first) - measure(below->first));
  return (1 - share) * below->second.square + share * above->second.square;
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

// The grid's errors are the larger of the two neighbours'. False if the sum passes a tolerance.
bool RowInterpolator::add_errors(const Knot& below, const Knot& above, const SolvedRoot& solved,
                                 ModeResult& row) const {
  const Tolerances& tolerances = plan_.tolerances;
  const double in_large = solved.square_error() / (2 * std::norm(solved.root.value));
  const double in_small = in_large + solved.loss_error;
  const double in_impedance = tolerances.reduced_vector();
  const auto sum = [](double value, double one, double other, double own) {
    return value == 0 ? 0.0 : std::max(one, other) + own;
  };
  const bool evanescent = row.status == Status::evanescent;
  row.alpha_error =
      sum(row.alpha, below.alpha_error, above.alpha_error, evanescent ? in_large : in_small);
  row.beta_error =
      sum(row.beta, below.beta_error, above.beta_error, evanescent ? in_small : in_large);
  row.impedance_error = sum(row.z_pv, below.impedance_error, above.impedance_error, in_impedance);
  return std::max(below.excess, above.excess) +
             std::max({in_large / tolerances.large_part, in_small / tolerances.small_part,
                       in_impedance / tolerances.impedance}) <=
         1;
}

std::optional<ModeResult> RowInterpolator::row_at(const Response& response) const {
  const Conditions& at = response.at;
  const auto next = knots_.lower_bound(along(at));
  if (across(at) != line_ || next == knots_.begin() || next == knots_.end()) return std::nullopt;
  const Knot& below = std::prev(next)->second;
  const Knot& above = next->second;
  const Kind& kind = above.kind;
  if (knots_.size() < fewest_samples || below.kind != kind || kind.status == Status::unconverged) {
    return std::nullopt;
  }

  const std::optional<SolvedRoot> solved =
      kind.level->trusted_root(seed_.mode, response, square_between(next, at));
  if (!solved) return std::nullopt;
  const Complex gamma = gamma_of(response, solved->root.value);
  const std::optional<Eigen::ArrayXd> logarithms = logarithms_at(next, position(at, gamma));
  if (!logarithms) return std::nullopt;
  ColumnReader columns(kind.signs, *logarithms);
  for (const double value : {at.frequency, gamma.real(), gamma.imag()}) {
    const double miss = std::abs(columns.next() - value);
    if (!(miss <= plan_.tolerances.reduced_vector() * std::abs(value))) return std::nullopt;
  }

  ModeResult row =
      kind.level->analysis(seed_.mode, seed_.identity).describe_root(response, solved->root, gamma);
  row.status = kind.status;
  row.power_limit = kind.power_limit;
  row.region_loss_share.resize(above.regions);
  for (const auto column : integrals) row.*column = columns.next();
  for (const auto column : peaks) row.*column = columns.next();
  for_loss_shares(row, [&](double& share) { share = columns.next(); });
  restore_sums(above.shares, row);
  if (!std::isnan(row.group_velocity)) add_wave_columns(at.frequency, row);
  if (!add_errors(below, above, *solved, row)) return std::nullopt;
  return row;
}

}  // namespace cryoguide

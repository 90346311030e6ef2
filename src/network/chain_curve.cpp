#include "network/chain_curve.hpp"

#include <algorithm>
#include <numeric>

namespace cryoguide {
namespace {

constexpr std::size_t fewest_chain_samples = 5;
constexpr std::size_t most_chain_samples = 36;
constexpr double fit_share = 1e-2;  // of the accuracy: how closely the fit follows its samples
// The modes' round-off moves S as this shift in frequency would.
constexpr double solver_noise = 1e-10;
constexpr double fit_safety = 3.0;  // the largest miss may lie between the places that were tried
constexpr double lossless_below = 1e-10;
constexpr double finest_fit = 1e-8;      // the solver's own noise is not far below
constexpr double absorbed_share = 0.03;  // of the power that a chain absorbs; a fit errs by less
constexpr std::array trial_places{0.23, 0.47, 0.79};  // in each gap; uneven, against aliasing

// The entries of S share their poles, so each sample tells more than one equation's worth.
template <typename Part>
RationalFit fit_of(const ChainSamples& samples, double accuracy, const Part& part) {
  SampledS values;
  for (const auto& [frequency, result] : samples) values[frequency] = std::invoke(part, result);
  return {values, fit_share * accuracy, (3 * samples.size()) / 4};
}

// The squares of the ports' indices, which are smooth through cutoff, and their impedances.
RationalFit fit_of_ports(const ChainSamples& samples) {
  constexpr double accuracy = 1e-10;
  SampledS values;
  for (const auto& [frequency, result] : samples) {
    Eigen::MatrixXcd& both = values[frequency] = Eigen::Matrix2cd::Zero();
    for (int k = 0; const ChainResult::Port& port : result.ports) {
      both(0, k) = port.gamma * port.gamma / std::pow(vacuum_wavenumber(frequency), 2);
      both(1, k++) = std::isnan(port.impedance.real()) ? 0.0 : port.impedance / eta0;
    }
  }
  return {values, accuracy, samples.size() / 2};
}

// Between the ports that carry power.
Eigen::Matrix2cd absorbed_by(const ChainResult& result) {
  Eigen::Matrix2cd live = Eigen::Matrix2cd::Zero();
  for (const int port : {0, 1}) live(port, port) = result.ports[port].propagates ? 1.0 : 0.0;
  const Eigen::Matrix2cd s = live * result.s * live;
  return live - s.adjoint() * s;
}

Eigen::Array22d held_to(const Eigen::Matrix2cd& s, double accuracy) {
  return allowed_in_s(accuracy, std::abs(s(1, 0)));
}

// Finer, where a small loss would otherwise be lost in the fit's error.
double accuracy_for(const ChainSamples& samples, double accuracy) {
  for (const auto& [frequency, result] : samples) {
    const double lost = absorbed_by(result).norm();
    if (lost > lossless_below) accuracy = std::min(accuracy, absorbed_share * lost);
  }
  return std::max(accuracy, finest_fit);
}

// The difference from the fit, over what is allowed.
double excess_at(const RationalFit& fit, double frequency, const Eigen::Matrix2cd& s,
                 double accuracy) {
  const Eigen::Matrix2cd fitted = fit.value(frequency);
  const double noise = (fit.value(frequency * (1 + solver_noise)) - fitted).norm();
  const double excess = ((s - fitted).array().abs() / (held_to(s, accuracy) + noise)).maxCoeff();
  return std::isnan(excess) ? HUGE_VAL : excess;
}

// A resonance that matters, with no sample within its width.
std::optional<double> unsampled_pole(const RationalFit& fit, const ChainSamples& samples,
                                     double accuracy) {
  for (const auto& [pole, residue] : fit.poles()) {
    const double reach = std::max(2 * std::abs(pole.imag()), solver_noise * std::abs(pole));
    const auto above = samples.lower_bound(pole.real());
    if (above == samples.begin() || above == samples.end() ||
        residue < accuracy * std::abs(pole.imag()))
      continue;
    if (std::min(above->first - pole.real(), pole.real() - std::prev(above)->first) > reach)
      return pole.real();
  }
  return std::nullopt;
}

// Where two fits differ most, and their excess there. If they are alike, it is the widest gap.
std::pair<double, double> least_sure(const RationalFit& fit, const RationalFit& earlier,
                                     const ChainSamples& samples, double accuracy) {
  std::array<double, 3> worst{};  // its weight, frequency and excess
  const double whole = samples.rbegin()->first - samples.begin()->first;
  for (auto low = samples.begin(), high = std::next(low); high != samples.end(); ++low, ++high) {
    for (const double place : trial_places) {
      const double frequency = std::lerp(low->first, high->first, place);
      const double excess = excess_at(fit, frequency, earlier.value(frequency), accuracy);
      const double room = std::min(frequency - low->first, high->first - frequency) / whole;
      worst = std::max(worst, {excess + room, frequency, excess});
    }
  }
  return {worst[1], worst[2]};
}

bool holds_cutoff(const ChainSamples& samples) {
  const ChainResult& first = samples.begin()->second;
  return std::ranges::any_of(samples, [&](const auto& sample) {
    return !std::ranges::equal(sample.second.ports, first.ports, {}, &ChainResult::Port::propagates,
                               &ChainResult::Port::propagates);
  });
}

}  // namespace

ChainCurve::ChainCurve(ChainSamples samples, double accuracy)
    : samples_(std::move(samples)),
      accuracy_(accuracy),
      s_(fit_of(samples_, accuracy, &ChainResult::s)),
      coarser_(fit_of(samples_, accuracy, &ChainResult::on_coarser_mesh)),
      ports_(fit_of_ports(samples_)) {
  for (const auto& [frequency, result] : samples_) {
    is_lossless_ = is_lossless_ && absorbed_by(result).norm() < lossless_below;
    const Eigen::Array22d rest =
        result.errors - error_over_change * (result.s - result.on_coarser_mesh).cwiseAbs();
    other_errors_[frequency] = rest.max(0.0) / sensitivity(frequency, result.s);
  }
  const std::vector<Pole> coarser_poles = coarser_.poles();
  for (const Pole& pole : s_.poles()) {
    double shift = HUGE_VAL;
    for (const Pole& other : coarser_poles)
      shift = std::min(shift, std::abs(other.frequency - pole.frequency));
    const double half_width = std::abs(pole.frequency.imag());
    const double centre = pole.frequency.real();
    // Only a narrow pole within the span has been sampled, and so is known to be one.
    if (centre > span().from && centre < span().to &&
        half_width < span().length() / most_chain_samples && pole.residue > accuracy * half_width &&
        std::isfinite(shift))
      shifts_.emplace_back(pole.frequency, error_over_change * shift);
  }
}

// Errors are large where the stored energy is, and so is the slope of S.
Eigen::Array22d ChainCurve::sensitivity(double frequency, const Eigen::Matrix2cd& s) const {
  return s.array().abs() + accuracy_ +
         (s_.value(frequency * (1 + solver_noise)) - s).array().abs() / solver_noise;
}

ChainPoint ChainCurve::at(double frequency) const {
  const auto above = frequency < span().to ? samples_.upper_bound(std::max(frequency, span().from))
                                           : std::prev(samples_.end());
  const auto below = std::prev(above);
  ChainPoint point{(above->first - frequency < frequency - below->first ? above : below)->second};
  point.s = s_.value(frequency);
  point.on_coarser_mesh = coarser_.value(frequency);
  const Eigen::Array22d rest = other_errors_.at(below->first).max(other_errors_.at(above->first));
  point.errors = error_over_change * (point.s - point.on_coarser_mesh).array().abs() +
                 rest * sensitivity(frequency, point.s) + fit_safety * held_to(point.s, accuracy_);
  // A fit must add no loss or gain to a chain that has none, since a high Q would show it.
  if (is_lossless_) point.s += point.s * absorbed_by(point) / 2;
  for (const auto& [pole, shift] : shifts_)
    point.drift = std::max(point.drift, shift * std::abs((1.0 / (frequency - pole)).real()));

  const Eigen::Matrix2cd ports = ports_.value(frequency);
  for (int k = 0; ChainResult::Port & port : point.ports) {
    port.gamma = vacuum_wavenumber(frequency) *
                 std::sqrt(Complex(ports(0, k).real(), std::abs(ports(0, k).imag())));
    if (!std::isnan(port.impedance.real())) port.impedance = eta0 * ports(1, k);
    ++k;
  }
  return point;
}

std::optional<ChainCurve> sample_chain(const std::function<ChainResult(double)>& solve,
                                       Interval span, double accuracy, ChainSamples& samples) {
  // A solve that refines the mesh makes the others stale.
  const auto add = [&](double frequency) {
    for (std::optional next = frequency; next;) {
      const int level = (samples[*next] = solve(*next)).level;
      const auto stale =
          std::ranges::find_if(samples, [&](const auto& it) { return it.second.level != level; });
      next = stale != samples.end() ? std::optional(stale->first) : std::nullopt;
    }
  };
  // The middle is first, since a filter's fields are strongest there and so set the mesh.
  for (const double place : {trial_places[1], 1.0, 0.0, trial_places[2], trial_places[0]}) {
    const double frequency = std::lerp(span.from, span.to, place);
    const bool is_end = place == 0.0 || place == 1.0;
    if (is_end ? !samples.contains(frequency) : samples.size() < fewest_chain_samples)
      add(frequency);
  }
  accuracy = accuracy_for(samples, accuracy);
  ChainSamples fewer = samples;
  fewer.erase(std::next(fewer.begin(), std::ssize(fewer) / 2));
  RationalFit earlier = fit_of(fewer, accuracy, &ChainResult::s);
  for (bool foretold = false; !holds_cutoff(samples);) {
    RationalFit fit = fit_of(samples, accuracy, &ChainResult::s);
    const auto [doubtful, excess] = least_sure(fit, earlier, samples, accuracy);
    const std::optional<double> pole =
        excess <= 1 / fit_share ? unsampled_pole(fit, samples, accuracy) : std::nullopt;
    if (foretold && excess <= 1 && !pole) return ChainCurve(samples, accuracy);
    if (samples.size() >= most_chain_samples) break;
    const double frequency = pole.value_or(doubtful);
    add(frequency);
    foretold = excess_at(fit, frequency, samples[frequency].s, accuracy) <= 1;
    earlier = std::move(fit);
  }
  return std::nullopt;
}

}  // namespace cryoguide

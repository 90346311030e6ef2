#include "network/resonance_search.hpp"

#include <algorithm>
#include <deque>

#include "support/host.hpp"

namespace cryoguide {
namespace {

constexpr std::array<std::size_t, 4> sample_counts{9, 15, 23, 33};
constexpr double uneven_split = 0.463;  // even samples of a long line's S would alias
constexpr int deepest_halving = 14;
constexpr double phase_noise = 1e-13;  // round-off moves S as this shift in frequency would

constexpr double least_q = 5.0;
// Below it, a pole of uncertain width may be one of interpolation.
constexpr double doubtful_q = 1e3;
constexpr double most_q = 1e11;  // a narrower mode is lost in round-off
// Of the circle that S draws, which is at most 2 for a lone mode. The poles with which a fit mimics
// a delay have far larger ones.
constexpr Interval diameters{1e-6, 30.0};
constexpr double widest_lone_diameter = 2.5;
constexpr double neighbourhood = 3.0;  // in half widths
// A mismatched line's ripple is of overlapping poles too, but of more than any filter has.
constexpr int most_overlapping_found = 24;
constexpr int most_overlapping_tried = 200;
constexpr double clear_of_noise = 100.0;

constexpr double window_widths = 2.0;    // in half widths, on each side of a pole
constexpr double first_window = 1e-3;    // of the span that a pole was first seen in
constexpr double farthest_guess = 30.0;  // in windows: how far off a narrow pole may have been seen
constexpr int most_windows = 6;
constexpr double largest_drift = 0.01;  // relative; no error of a line moves a resonance so far
constexpr double same_pole = 0.02;      // of the half width
constexpr std::size_t most_resonances = 1000;

double half_width(const Pole& pole) {
  return std::max(std::abs(pole.frequency.imag()), pole.frequency.real() / (2 * most_q));
}

// As those of a filter or a ripple do: with a large residue, or among others of its own width.
bool overlaps(const Pole& pole, const std::vector<Pole>& all, double diameter) {
  const auto is_near = [&](const Pole& other) {
    return std::abs(other.frequency.real() - pole.frequency.real()) <
               neighbourhood * half_width(pole) &&
           neighbourhood * half_width(other) > half_width(pole) &&
           half_width(other) < neighbourhood * half_width(pole);
  };
  return diameter > widest_lone_diameter || std::ranges::count_if(all, is_near) > 2;
}

// Loaded, internal and coupling, as 1/Q. The zero of det S lies at the half width of the inner
// loss less that of the ports, and the pole at their sum.
Eigen::Array3d dampings_of(const RationalFit& fit, const Pole& pole) {
  const Complex zero = fit.zero_of(pole).value_or(Complex(not_applicable, not_applicable));
  const double width = pole.frequency.imag();
  const bool belongs = std::abs(zero - pole.frequency.real()) < window_widths * width;
  const double offset = belongs ? zero.imag() : not_applicable;
  return Eigen::Array3d(2 * width, width + offset, width - offset) / pole.frequency.real();
}

}  // namespace

class ResonanceSearch::InSpan {
 public:
  InSpan(ResonanceSearch& whole, const SearchedCurve& curve, Interval span)
      : whole_(whole), curve_(curve), span_(span) {}

  void run() {
    std::deque<std::pair<SampledS, int>> parts{{ends_of(span_), 0}};
    for (; !parts.empty(); parts.pop_front()) {
      if (whole_.budget_ <= 0 || whole_.found_.size() >= most_resonances) {
        whole_.is_complete_ = false;
        return;
      }
      auto& [samples, depth] = parts.front();
      const RationalFit fit = fitted(samples);
      if (fit.error() <= noise_in(samples) || depth == deepest_halving) {
        const std::vector<Pole> poles = fit.poles();
        for (const Pole& pole : poles) consider(pole, poles, span_of(samples));
        continue;
      }
      const auto middle = std::next(samples.begin(), std::ssize(samples) / 2);
      parts.emplace_back(SampledS(samples.begin(), std::next(middle)), depth + 1);
      parts.emplace_back(SampledS(middle, samples.end()), depth + 1);
    }
  }

 private:
  static Interval span_of(const SampledS& samples) {
    return {samples.begin()->first, samples.rbegin()->first};
  }

  void add_sample(SampledS& samples, double frequency) {
    allow_interruption();
    --whole_.budget_;
    samples[frequency] = curve_.s(frequency);
  }

  SampledS ends_of(Interval span) {
    SampledS samples;
    for (const double end : {span.from, span.to}) add_sample(samples, end);
    return samples;
  }

  void split_widest_gap(SampledS& samples) {
    Interval widest;
    for (double last = samples.begin()->first; const auto& [frequency, s] : samples) {
      const Interval gap{std::exchange(last, frequency), frequency};
      if (gap.length() > widest.length()) widest = gap;
    }
    add_sample(samples, widest.from + uneven_split * widest.length());
  }

  double noise_in(const SampledS& samples) const {
    double steepest = 0.0;  // f dS/df
    for (auto low = samples.begin(), high = std::next(low); high != samples.end(); ++low, ++high) {
      steepest = std::max(
          steepest, (high->second - low->second).norm() * high->first / (high->first - low->first));
    }
    return curve_.roughness + phase_noise * steepest;
  }

  // Over half of the samples are left to judge it by.
  RationalFit fit_through(const SampledS& samples) const {
    return {samples, noise_in(samples), samples.size() / 2 - 1};
  }

  // Adds samples until the fit is good, or there are the most that one fit takes.
  RationalFit fitted(SampledS& samples) {
    for (const auto* count = std::ranges::lower_bound(
             sample_counts, std::min(samples.size(), sample_counts.back()));
         ; ++count) {
      for (std::size_t k = samples.size(); k < *count; ++k) split_widest_gap(samples);
      RationalFit fit = fit_through(samples);
      if (fit.error() <= noise_in(samples) || *count == sample_counts.back()) return fit;
    }
  }

  bool is_plausible(const Pole& pole) const {
    const double diameter = pole.residue / half_width(pole);
    return pole.frequency.real() > 2 * least_q * half_width(pole) &&
           half_width(pole) < span_.length() / 2 && diameter > diameters.from;
  }

  std::optional<Pole> nearest_pole(const RationalFit& fit, Complex guess) const {
    std::optional<Pole> nearest;
    for (const Pole& pole : fit.poles()) {
      if (is_plausible(pole) &&
          (!nearest || std::abs(pole.frequency - guess) < std::abs(nearest->frequency - guess)))
        nearest = pole;
    }
    return nearest;
  }

  bool is_known(const Pole& pole) const {
    return std::ranges::any_of(whole_.found_, [&](const Found& found) {
      const Resonance& known = found.resonance;
      const Complex at = known.frequency * Complex(1.0, 1 / (2 * known.q_loaded));
      return std::abs(pole.frequency - at) < 2 * same_pole * at.imag();
    });
  }

  // A true pole stays where it is when the samples close in on it.
  void consider(Pole pole, const std::vector<Pole>& seen_with, Interval seen_in) {
    const double first_half = half_width(pole);
    const double centre = pole.frequency.real();
    const double doubt = first_window * seen_in.length();
    const double least_diameter = pole.residue / std::max(first_half, doubt);
    if (!is_plausible(pole) || least_diameter > diameters.to || first_half > seen_in.length() ||
        centre < seen_in.from - std::max(first_half, doubt) ||
        centre > seen_in.to + std::max(first_half, doubt))
      return;
    if (overlaps(pole, seen_with, least_diameter)) {
      if (whole_.is_ripple()) return;
      ++whole_.overlapping_tried_;
    }
    double moved = doubt;
    for (int k = 0; k < most_windows && !is_known(pole); ++k) {
      const bool is_close = moved <= window_widths * half_width(pole);
      const double reach = std::max(moved, window_widths * half_width(pole));
      const Interval window{std::max(pole.frequency.real() - reach, span_.from),
                            std::min(pole.frequency.real() + reach, span_.to)};
      if (window.length() < reach / 2) return;
      SampledS samples = ends_of(window);
      const RationalFit fit = fitted(samples);
      const std::optional<Pole> next = nearest_pole(fit, pole.frequency);
      if (!next) return;
      moved = std::abs(next->frequency - pole.frequency);
      if (moved > (is_close ? 1.0 : farthest_guess) * reach) return;
      pole = *next;
      if (is_close && moved < same_pole * half_width(pole)) return list(pole, fit, samples);
    }
  }

  void list(const Pole& pole, const RationalFit& fit, const SampledS& samples) {
    const double frequency = pole.frequency.real();
    const double diameter = pole.residue / half_width(pole);
    const double noise = std::max(fit.error(), noise_in(samples));
    if (pole.frequency.imag() <= 0 || frequency < span_.from || frequency > span_.to ||
        diameter < clear_of_noise * noise || diameter > diameters.to || is_known(pole))
      return;
    const Eigen::Array3d dampings = dampings_of(fit, pole);
    const double resolution = dampings[0] * noise / diameter;
    double frequency_error = resolution;
    Eigen::Array3d errors = Eigen::Array3d::Constant(resolution);
    for (const SearchedCurve::Variant& variant : curve_.variants) {
      // This share leaves the resonance within its width.
      const double share = variant.is_divisible ? std::min(1.0, dampings[0] / largest_drift) : 1.0;
      SampledS changed;
      for (const auto& [at, s] : samples) changed[at] = variant.s(at, share);
      const RationalFit other_fit = fit_through(changed);
      const Pole other = nearest_pole(other_fit, pole.frequency).value_or(Pole{not_applicable});
      frequency_error += std::abs(other.frequency.real() / frequency - 1) / share;
      errors += (dampings_of(other_fit, other) - dampings).abs() / share;
    }
    if (!(errors[0] < dampings[0]) && dampings[0] > 1 / doubtful_q) return;
    Resonance found{frequency,      1 / dampings[0], not_applicable,
                    not_applicable, frequency_error, errors[0] / dampings[0]};
    for (const int k : {1, 2}) {
      if (!(dampings[k] > std::max(errors[k], clear_of_noise * resolution))) continue;
      (k == 1 ? found.q_internal : found.q_coupling) = 1 / dampings[k];
      found.q_error = std::max(found.q_error, errors[k] / dampings[k]);
    }
    whole_.found_.push_back({found, overlaps(pole, fit.poles(), diameter)});
    if (whole_.found_.back().overlaps) ++whole_.overlapping_found_;
  }

  ResonanceSearch& whole_;
  const SearchedCurve& curve_;
  Interval span_;
};

bool ResonanceSearch::is_ripple() const {
  return overlapping_found_ > most_overlapping_found || overlapping_tried_ > most_overlapping_tried;
}

void ResonanceSearch::search(const SearchedCurve& curve, Interval span) {
  if (span.length() > span.to / most_q) InSpan(*this, curve, span).run();
}

Resonances ResonanceSearch::result() const {
  Resonances all{{}, is_complete_};
  for (const auto& [resonance, overlaps] : found_) {
    if (!overlaps || !is_ripple()) all.found.push_back(resonance);
  }
  std::ranges::sort(all.found, {}, &Resonance::frequency);
  return all;
}

}  // namespace cryoguide

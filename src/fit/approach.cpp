#include "fit/approach.hpp"

#include <algorithm>
#include <map>

#include "sweep/blend.hpp"

namespace cryoguide {
namespace {

constexpr double least_misfit = 1e-9;  // relative, or of S; below it a misfit is round-off
// In radians and nepers. Within it, the plain difference of two waves leads the right way.
constexpr double near_wave = 0.7;

// The data that give one S-parameter at one frequency: an angle, or real and imaginary parts.
struct WaveData {
  int real = -1;
  int imag = -1;
  int degrees = -1;

  bool is_whole() const { return degrees >= 0 || (real >= 0 && imag >= 0); }
  Complex in(const Eigen::VectorXd& values) const {
    return degrees >= 0 ? std::polar(1.0, values[degrees] * pi / 180.0)
                        : Complex(values[real], values[imag]);
  }
};

using Trace = std::vector<WaveData>;  // by rising frequency

// Reflections pass through nulls, where the phase means little, so they serve only by themselves.
std::vector<Trace> wave_traces(const Measurements& measured) {
  if (!measured.is_scattering()) return {};
  const bool transmits = std::ranges::any_of(measured.quantities, [](const MeasuredQuantity& it) {
    return it.part && it.part->row != it.part->column;
  });
  std::map<std::tuple<int, int, double>, std::map<double, WaveData>> found;
  for (int i = 0; i < std::ssize(measured.data); ++i) {
    const auto& part = measured.quantities[measured.data[i].quantity].part;
    if (!part || (transmits && part->row == part->column)) continue;
    const Conditions& at = measured.points[measured.data[i].point].at;
    WaveData& wave =
        found[{part->row, part->column, temperature_key(at.temperature)}][at.frequency];
    if (part->form == ScatteringPart::Form::real) wave.real = i;
    if (part->form == ScatteringPart::Form::imag) wave.imag = i;
    if (part->form == ScatteringPart::Form::degrees) wave.degrees = i;
  }
  std::vector<Trace> traces;
  for (const auto& [key, waves] : found) {
    Trace trace;
    for (const auto& [frequency, wave] : waves) {
      if (wave.is_whole()) trace.push_back(wave);
    }
    if (trace.size() > 2) traces.push_back(std::move(trace));
  }
  return traces;
}

// ln(predicted/measured) along a trace, with the phase followed from one frequency to the next.
Eigen::VectorXcd log_ratios(const Trace& trace, const Eigen::VectorXd& predicted,
                            const Eigen::VectorXd& measured) {
  Eigen::VectorXcd logs(trace.size());
  double phase = 0.0;
  for (int k = 0; k < logs.size(); ++k) {
    const Complex ratio = trace[k].in(predicted) / trace[k].in(measured);
    const bool usable = std::isnormal(std::abs(ratio));
    if (usable) phase += std::remainder(std::arg(ratio) - phase, 2.0 * pi);
    logs[k] = {usable ? std::log(std::abs(ratio)) : 0.0, phase};
  }
  return logs;
}

// The number of whole turns is not known, so the mean phase is left out and its slope decides.
Eigen::VectorXd wave_misfits(const std::vector<Trace>& traces, const Eigen::VectorXd& predicted,
                             const Eigen::VectorXd& measured) {
  std::vector<double> misfits;
  for (const Trace& trace : traces) {
    const Eigen::VectorXcd logs = log_ratios(trace, predicted, measured);
    const double mean_phase = logs.imag().mean();
    for (const Complex log : logs)
      misfits.insert(misfits.end(), {log.real(), log.imag() - mean_phase});
  }
  return Eigen::Map<Eigen::VectorXd>(misfits.data(), std::ssize(misfits));
}

}  // namespace

Residuals approach_residuals(const Measurements& measured, const Eigen::VectorXd& first) {
  const Eigen::VectorXd values = measured.values();
  const std::vector<Trace> traces = wave_traces(measured);
  if (std::ranges::any_of(traces, [&](const Trace& trace) {
        return log_ratios(trace, first, values).cwiseAbs().maxCoeff() > near_wave;
      })) {
    const Eigen::VectorXd at_first = wave_misfits(traces, first, values);
    const double size = std::max(at_first.norm() / std::sqrt(at_first.size()), least_misfit);
    return [=](const Eigen::VectorXd& predicted) -> Eigen::VectorXd {
      return wave_misfits(traces, predicted, values) / size;
    };
  }

  // A ratio's logarithm serves where the first prediction has the sign of the datum.
  const std::vector<std::vector<int>> groups = measured.by_quantity();
  std::vector<bool> by_ratio(groups.size());
  for (int q = 0; q < std::ssize(groups); ++q) {
    by_ratio[q] = measured.is_relative(q) &&
                  std::ranges::all_of(groups[q], [&](int i) { return first[i] / values[i] > 0.0; });
  }
  const auto misfits = [&measured, values, by_ratio](const Eigen::VectorXd& predicted) {
    Eigen::VectorXd result = measured.difference(predicted, values);
    for (int i = 0; i < result.size(); ++i) {
      if (by_ratio[measured.data[i].quantity]) result[i] = std::log(predicted[i] / values[i]);
    }
    return result;
  };
  const Eigen::VectorXd at_first = misfits(first).cwiseAbs();
  Eigen::VectorXd sizes(values.size());
  for (int q = 0; q < std::ssize(groups); ++q) {
    const bool is_pure = by_ratio[q] || measured.quantities[q].part;
    const double unit = is_pure ? 1.0 : values(groups[q]).cwiseAbs().maxCoeff();
    const double size = std::max(median_of(at_first(groups[q])), least_misfit * unit);
    sizes(groups[q]).setConstant(size > 0.0 ? size : 1.0);
  }
  return [=](const Eigen::VectorXd& predicted) -> Eigen::VectorXd {
    return misfits(predicted).cwiseQuotient(sizes).unaryExpr(
        [](double misfit) { return std::asinh(misfit); });
  };
}

}  // namespace cryoguide

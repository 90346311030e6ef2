#include "fit/noise.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

constexpr double least_level = 1e-10;         // of the values; the solver's round-off is about this
constexpr double settled_change = 0.1;        // in a level; weights this close give the same fit
constexpr double least_freedom = 0.9;         // data beyond those that the parameters use up
constexpr double unlikely_deviate = 3.1;      // a normal deviate passes this once in a thousand
constexpr double trend_deviate = 2.6;         // and this, once in two hundred
constexpr double wildest_level = 0.5;         // relative; a larger misfit is not noise
constexpr double least_shown_variance = 0.5;  // over σ²; a trend well within sigma does no harm
constexpr double least_trend = 0.5;           // correlation of neighbouring residuals

// The cube root of χ²/ν is nearly normal (Wilson and Hilferty, 1931).
bool is_unlikely(double reduced_chi_square, double freedom) {
  const double variance = 2.0 / (9.0 * freedom);
  return std::cbrt(reduced_chi_square) > 1.0 - variance + unlikely_deviate * std::sqrt(variance);
}

// Von Neumann's ratio of successive differences, on values that are softly clipped at their median
// size so that a few large ones do not hide the rest.
bool has_trend(const Eigen::VectorXd& residuals) {
  const Eigen::VectorXd clipped = (residuals / median_of(residuals.cwiseAbs())).array().tanh();
  const Eigen::Index pairs = clipped.size() - 1;
  const double correlation = 1.0 - (clipped.tail(pairs) - clipped.head(pairs)).squaredNorm() /
                                       (2.0 * clipped.squaredNorm());
  return correlation > std::max(least_trend, trend_deviate / std::sqrt(pairs));
}

}  // namespace

Noise::Noise(const Measurements& measured, const Eigen::VectorXd& predicted)
    : measured_(measured), groups_(measured.by_quantity()), sigmas_(predicted.size()) {
  for (int i = 0; i < sigmas_.size(); ++i) sigmas_[i] = measured.data[i].sigma;
  update(predicted, Eigen::VectorXd::Zero(predicted.size()));
}

// The real part of an S-parameter takes the imaginary part's data with it, if neither has a sigma.
std::vector<int> Noise::of_one_level(int quantity) const {
  const auto is_bare_part = [&](int q) {
    const auto& part = measured_.quantities[q].part;
    return part && part->form <= ScatteringPart::Form::imag &&
           std::isnan(measured_.data[groups_[q][0]].sigma);
  };
  std::vector<int> group = groups_[quantity];
  const ScatteringPart own = measured_.quantities[quantity].part.value_or(ScatteringPart{});
  for (int q = 0; q < std::ssize(groups_) && is_bare_part(quantity); ++q) {
    const ScatteringPart other = measured_.quantities[q].part.value_or(ScatteringPart{});
    if (q == quantity || !is_bare_part(q) || other.row != own.row || other.column != own.column)
      continue;
    if (own.form == ScatteringPart::Form::imag) return {};
    group.insert(group.end(), groups_[q].begin(), groups_[q].end());
  }
  return group;
}

bool Noise::update(const Eigen::VectorXd& predicted, const Eigen::VectorXd& leverages) {
  const Eigen::VectorXd values = measured_.values();
  const Eigen::VectorXd misfits = measured_.difference(predicted, values);
  bool moved = false;
  double stated_sum = 0.0;
  double stated_freedom = 0.0;
  unknown_.clear();
  is_wild_ = false;
  for (int q = 0; q < std::ssize(groups_); ++q) {
    const std::vector<int> group = of_one_level(q);
    if (group.empty()) continue;
    const double freedom = static_cast<double>(group.size()) - leverages(group).sum();
    if (!std::isnan(measured_.data[group[0]].sigma)) {
      stated_sum += misfits(group).cwiseQuotient(sigmas_(group)).squaredNorm();
      stated_freedom += freedom;
      continue;
    }
    if (freedom < least_freedom) {
      unknown_.push_back(measured_.quantities[q].name);
      continue;
    }
    // Relative to the measured value alone, a datum that came out low would weigh more.
    Eigen::VectorXd sizes = values(group).cwiseAbs();
    if (measured_.is_relative(q)) {
      sizes = predicted(group).cwiseAbs().cwiseMax(sizes / 2).cwiseMin(sizes * 2);
    } else {
      const bool has_size = !measured_.quantities[q].part && sizes.maxCoeff() > 0.0;
      sizes.setConstant(has_size ? sizes.maxCoeff() : 1.0);
    }
    const double level = misfits(group).cwiseQuotient(sizes).norm() / std::sqrt(freedom);
    is_wild_ = is_wild_ || level > wildest_level;
    const Eigen::VectorXd next = sizes * std::max(level, least_level);
    moved = moved || ((next.array() / sigmas_(group).array() - 1.0).abs() > settled_change).any();
    sigmas_(group) = next;
  }
  chi_square_ = {};
  if (stated_freedom >= least_freedom) {
    const double reduced = stated_sum / stated_freedom;
    chi_square_ = {reduced, is_unlikely(reduced, stated_freedom)};
  }
  return moved;
}

Residuals Noise::residuals() const {
  return [&measured = measured_, values = measured_.values(),
          sigmas = sigmas_](const Eigen::VectorXd& predicted) -> Eigen::VectorXd {
    return measured.difference(predicted, values).cwiseQuotient(sigmas);
  };
}

std::vector<std::string> Noise::with_trends(const Prediction& prediction) const {
  const Eigen::VectorXd all = residuals()(prediction.values);
  const Eigen::VectorXd errors = prediction.errors.rowwise().norm().cwiseQuotient(sigmas_);
  std::vector<std::string> names;
  for (int q = 0; q < std::ssize(groups_); ++q) {
    const Eigen::VectorXd own = all(groups_[q]);
    const bool shows = own.squaredNorm() > least_shown_variance * own.size() &&
                       own.norm() > errors(groups_[q]).norm();
    if (shows && has_trend(own)) names.push_back(measured_.quantities[q].name);
  }
  return names;
}

}  // namespace cryoguide

#include "sweep/local_polynomials.hpp"

#include <algorithm>
#include <array>

#include "support/constants.hpp"

namespace cryoguide {
namespace {

using Samples = std::span<const Sample* const>;

constexpr double fastest_decay = 30.0;  // a term smaller still than the last is so by chance
constexpr double least_spacing = 0.08;  // of a sample's distance; closer ones magnify noise

class NewtonSeries {
 public:
  NewtonSeries(double position, const Eigen::ArrayXd& allowed)
      : position_(position),
        allowed_(allowed),
        differences_(allowed.size(), widest_stencil),
        sums_(allowed.size()),
        terms_(allowed.size()),
        result_(Eigen::ArrayXd::Constant(allowed.size(), not_applicable)),
        open_(allowed.size()) {}

  // Takes samples in order of distance. True once every function has its value.
  bool sum_over(Samples before, Samples after) {
    count_ = 0;
    product_ = 1.0;
    sums_.setZero();
    terms_.setZero();
    std::array<Samples, 2> sides{before, after};
    std::array<double, 2> reached{};
    const auto take = [&](int side) {
      const Sample& sample = *sides[side].front();
      const double away = distance(sample);
      sides[side] = sides[side].subspan(1);
      if (away - reached[side] < least_spacing * away) return;
      reached[side] = away;
      add(sample);
    };
    take(0);
    take(1);
    while (open_ > 0 && count_ < widest_stencil && !(sides[0].empty() && sides[1].empty())) {
      const bool second = sides[0].empty() ||
                          (!sides[1].empty() && distance(*sides[1][0]) < distance(*sides[0][0]));
      take(second ? 1 : 0);
    }
    return open_ == 0;
  }

  Eigen::ArrayXd take_result() { return std::move(result_); }

 private:
  double distance(const Sample& sample) const { return std::abs(sample.position - position_); }

  void add(const Sample& sample) {
    auto difference = differences_.col(count_);
    difference = sample.values;
    for (int j = 0; j < count_; ++j) {
      difference = (difference - differences_.col(j)) * (1 / (sample.position - nodes_[j]));
    }
    nodes_[count_++] = sample.position;
    for (int f = 0; f < sums_.size(); ++f) {
      const double term = difference[f] * product_;
      const double error = std::max(std::abs(term), std::abs(terms_[f]) / fastest_decay);
      terms_[f] = term;
      sums_[f] += term;
      if (count_ >= fewest_samples && error <= allowed_[f] && std::isnan(result_[f])) {
        result_[f] = sums_[f];
        --open_;
      }
    }
    product_ *= position_ - sample.position;
  }

  double position_;
  const Eigen::ArrayXd& allowed_;
  std::array<double, widest_stencil> nodes_{};
  int count_ = 0;
  double product_ = 1.0;         // of the distances to the nodes
  Eigen::ArrayXXd differences_;  // divided, by function and order
  Eigen::ArrayXd sums_;
  Eigen::ArrayXd terms_;   // the last of each sum
  Eigen::ArrayXd result_;  // NaN until a function's sum has settled
  Eigen::Index open_;
};

}  // namespace

std::optional<Eigen::ArrayXd> interpolate_within(Samples before, Samples after, double position,
                                                 const Eigen::ArrayXd& allowed) {
  NewtonSeries series(position, allowed);
  if (series.sum_over(before, after) || series.sum_over(before, after.first(1)) ||
      series.sum_over(before.first(1), after)) {
    return series.take_result();
  }
  return std::nullopt;
}

}  // namespace cryoguide

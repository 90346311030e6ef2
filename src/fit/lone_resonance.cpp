#include "fit/lone_resonance.hpp"

#include <Eigen/QR>
#include <algorithm>

#include "fit/fit.hpp"
#include "sweep/blend.hpp"

namespace cryoguide {
namespace {

constexpr std::size_t fewest_points = 12;
constexpr double least_lone_q = 100.0;    // a broader resonance is found by a plain fit
constexpr double most_unexplained = 0.3;  // of the variance

// Near one pole, a real part, an imaginary part and a power all have the form
// a + b f + (c + d u)/(1 + u²), with u = (f − f0)/half width. Other forms are left out.
Measurements line_shapes(const Measurements& measured, double temperature) {
  using Form = ScatteringPart::Form;
  Measurements shapes{{}, measured.points, {}};
  for (const std::vector<int>& group : measured.by_quantity()) {
    const auto& part = measured.quantities[measured.data[group[0]].quantity].part;
    if (!part || part->form == Form::degrees) continue;
    const std::size_t before = shapes.data.size();
    for (const int i : group) {
      const auto [point, quantity, value, sigma] = measured.data[i];
      if (temperature_key(measured.points[point].at.temperature) != temperature_key(temperature))
        continue;
      const double power = part->form == Form::db ? std::pow(10.0, value / 10.0) : value * value;
      shapes.data.push_back({point, static_cast<int>(shapes.quantities.size()),
                             part->form <= Form::imag ? value : power});
    }
    if (shapes.data.size() < before + fewest_points) {
      shapes.data.resize(before);
    } else {
      shapes.quantities.push_back({"", "", "", ScatteringPart{.form = Form::magnitude}});
    }
  }
  return shapes;
}

// Of the frequency and the half width. The four coefficients of each curve follow from them.
class LineShapeModel final : public FitModel {
 public:
  explicit LineShapeModel(const Measurements& shapes)
      : groups_(shapes.by_quantity()), values_(shapes.values()), frequencies_(values_.size()) {
    for (int i = 0; i < values_.size(); ++i)
      frequencies_[i] = shapes.points[shapes.data[i].point].at.frequency;
  }

  void settle(const Eigen::VectorXd& /*parameters*/) override {}

  std::vector<Prediction> predict(const std::vector<Eigen::VectorXd>& parameters) override {
    std::vector<Prediction> predictions;
    predictions.reserve(parameters.size());
    for (const Eigen::VectorXd& pole : parameters)
      predictions.push_back({curves(pole[0], pole[1]), Eigen::MatrixX3d::Zero(values_.size(), 3)});
    return predictions;
  }

  /// The share of the variance that these leave.
  double unexplained(double frequency, double half_width) const {
    double variance = 0.0;
    for (const std::vector<int>& group : groups_)
      variance += (values_(group).array() - values_(group).mean()).square().sum();
    return (curves(frequency, half_width) - values_).squaredNorm() / variance;
  }

  /// At the datum that lies furthest from its curve's median, with the best of a ladder of widths.
  std::pair<double, double> first_guess() const {
    Eigen::VectorXd distances(values_.size());
    for (const std::vector<int>& group : groups_)
      distances(group) = (values_(group).array() - median_of(values_(group))).abs();
    const double centre =
        frequencies_[std::max_element(distances.begin(), distances.end()) - distances.begin()];
    constexpr int rungs = 24;  // down to a Q of over 1e8
    std::vector<double> widths(rungs);
    for (int k = 0; k < rungs; ++k) widths[k] = std::ldexp(2.0 * centre / least_lone_q, -k);
    return {centre,
            std::ranges::min(widths, {}, [&](double it) { return unexplained(centre, it); })};
  }

 private:
  Eigen::VectorXd curves(double frequency, double half_width) const {
    Eigen::VectorXd result(values_.size());
    for (const std::vector<int>& group : groups_) {
      const Eigen::ArrayXd u = (frequencies_(group).array() - frequency) / half_width;
      Eigen::MatrixXd terms(u.size(), 4);
      terms << Eigen::ArrayXd::Ones(u.size()), u / (1.0 + u.abs().maxCoeff()), 1.0 / (1.0 + u * u),
          u / (1.0 + u * u);
      const Eigen::VectorXd own = values_(group);
      result(group) = terms * terms.colPivHouseholderQr().solve(own);
    }
    return result;
  }

  std::vector<std::vector<int>> groups_;
  Eigen::VectorXd values_;
  Eigen::VectorXd frequencies_;
};

}  // namespace

std::optional<LoneResonance> find_lone_resonance(const Measurements& measured, double temperature) {
  const Measurements shapes = line_shapes(measured, temperature);
  if (shapes.data.empty()) return std::nullopt;
  LineShapeModel model(shapes);
  const auto [centre, width] = model.first_guess();
  const Bounds near{Dimension::frequency, 0.0, 2.0 * centre};
  const FitResult result = fit(model, {{"", near, {centre, width}}, {"", near, {width, width}}},
                               shapes, usual_fit_budget(2));
  const LoneResonance found{result.parameters[0].value, result.parameters[1].value,
                            result.parameters[0].standard_error};
  const bool is_clear = result.parameters[0].determined && result.parameters[1].determined &&
                        found.standard_error > 0.0 &&
                        model.unexplained(found.frequency, found.half_width) < most_unexplained;
  if (!is_clear || found.frequency < 2.0 * least_lone_q * found.half_width) return std::nullopt;
  return found;
}

}  // namespace cryoguide

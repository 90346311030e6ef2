// A circuit as the subject of a fit: its S-parameters, or its resonances.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "fit/lone_resonance.hpp"
#include "io/case/measured_data.hpp"
#include "junction/renormalization.hpp"
#include "model/section_materials.hpp"
#include "network/circuit_solver.hpp"
#include "network/circuit_variable.hpp"
#include "network/netlist.hpp"
#include "network/sampled_network.hpp"
#include "run/fit_subject.hpp"
#include "run/model_warnings.hpp"
#include "sweep/blend.hpp"

namespace cryoguide {
namespace {

// Resonances are sought this factor beyond the data, unless the case's own range passes them by the
// second.
constexpr double resonance_reach = 1.2;
constexpr double least_reach = 1.01;
constexpr double linear_slide = 3e-3;  // of a half width; such a step errs by 1e-5 in S
constexpr int most_slide_steps = 4;
constexpr int searched_points = 101;  // as many as make a solver prepare for a dense sweep

// The frequencies at which all its Touchstone blocks and tabulated materials are known.
Interval known_span(const CircuitDescription& circuit) {
  Interval span{frequency_bounds.least, frequency_bounds.most};
  const auto narrow = [&span](double from, double to) {
    span = {std::max(span.from, from), std::min(span.to, to)};
  };
  for (const CircuitElement& element : circuit.elements) {
    if (element.data)
      narrow(element.data->samples.front().frequency, element.data->samples.back().frequency);
  }
  for (std::size_t k = 0; k < circuit.sections.size(); ++k) {
    const Section section = section_of(circuit, k);
    for (const Material* material : materials_in(section))
      std::apply(narrow, material->frequency_range());
  }
  return span;
}

class CircuitSubject final : public FitSubject {
 public:
  CircuitSubject(CircuitDescription circuit, const FitRequest& request)
      : circuit_(std::move(circuit)) {
    if (request.length)
      throw PlacedError(request.place, "`length` is for one guide or line; a circuit has its own");
    measured =
        read_measurements(request, {}, circuit_.frequencies, circuit_.temperatures, warnings);
    add_lone_resonances();
    choose_frequencies(expand(std::exchange(circuit_.frequencies, {})));
    circuit_.frequency_place = request.data[0].place;
    temperatures_ = span(&Conditions::temperature);
    check_ports(circuit_.ports(), "the circuit");
    apply_reference(request, circuit_.ports());
    for (const CaseEntry& entry : request.free) {
      const CircuitVariable& variable = variables_.emplace_back(
          entry.read([&](const std::string& name) { return find_variable(circuit_, name); }));
      add_free(entry, variable.name, variable.bounds, variable.own(circuit_));
    }
  }

  // Parts that the free parameters leave alone are then solved once, and keep their meshes.
  void settle(const Eigen::VectorXd& values) override {
    auto solver = std::make_unique<CircuitSolver>(circuit_at(values), frequencies_, temperatures_,
                                                  settled_.get());
    settled_ = std::move(solver);
    predict_with(*settled_);
  }

  Prediction predict(const Eigen::VectorXd& values) override {
    const CircuitDescription circuit = circuit_at(values);
    CircuitSolver solver(circuit, frequencies_, temperatures_, settled_.get());
    Prediction prediction = predict_with(solver);
    Series conditions;
    conditions.frequencies = frequencies_;
    conditions.temperatures = temperatures_;
    add_circuit_warnings(prediction.warnings, circuit, conditions);
    return prediction;
  }

  MaterialCatalog materials_at(const Eigen::VectorXd& values) const override {
    return circuit_at(values).materials;
  }

 private:
  struct Slide {
    LoneResonance resonance;
    int datum = 0;  // of its frequency
  };

  // S tells nothing of a resonance that is many widths away, and changes too steeply near one. So
  // the circuit's curve is slid onto the measured one, and the distance is a datum of its own.
  void add_lone_resonances() {
    if (!measured.is_scattering()) return;
    std::map<double, MeasuredPoint> curves;
    for (const MeasuredPoint& point : measured.points)
      curves.try_emplace(temperature_key(point.at.temperature), point);
    const auto quantity = static_cast<int>(measured.quantities.size());
    for (auto& [key, point] : curves) {
      const std::optional<LoneResonance> found =
          find_lone_resonance(measured, point.at.temperature);
      if (!found) continue;
      if (slides_.empty()) measured.quantities.push_back(resonance_quantities[0]);
      slides_[key] = {*found, static_cast<int>(measured.data.size())};
      point.at.frequency = found->frequency;
      measured.data.push_back({static_cast<int>(measured.points.size()), quantity, found->frequency,
                               found->standard_error});
      measured.points.push_back(point);
    }
  }

  void choose_frequencies(std::vector<double> of_case) {
    for (const MeasuredPoint& point : measured.points) {
      if (!std::isnan(point.at.frequency)) frequencies_.push_back(point.at.frequency);
    }
    std::ranges::sort(frequencies_);
    frequencies_.erase(std::unique(frequencies_.begin(), frequencies_.end()), frequencies_.end());
    if (measured.is_scattering()) return;
    std::ranges::sort(of_case);
    const bool has_range = of_case.size() > 1 && of_case.front() < of_case.back();
    if (has_range &&
        (frequencies_.empty() || (frequencies_.front() >= of_case.front() * least_reach &&
                                  frequencies_.back() * least_reach <= of_case.back()))) {
      frequencies_ = std::move(of_case);
    } else if (frequencies_.empty()) {
      throw PlacedError(measured.points[0].place,
                        "say which resonance was measured: add a column resonant_frequency_hz, or "
                        "give the case a range of frequencies that holds just it");
    } else {
      const auto [lowest, highest] = std::ranges::minmax(frequencies_);
      const Interval known = known_span(circuit_);
      frequencies_ =
          expand({{std::clamp(known.from, lowest / resonance_reach, lowest),
                   std::clamp(known.to, highest, highest * resonance_reach), searched_points}});
    }
  }

  CircuitDescription circuit_at(const Eigen::VectorXd& values) const {
    CircuitDescription changed = circuit_;
    for (int j = 0; j < values.size(); ++j) variables_[j].set(changed, values[j]);
    return changed;
  }

  // The one that is nearest in frequency.
  const Resonance& resonance_of(const MeasuredPoint& point,
                                const std::vector<Resonance>& found) const {
    if (found.empty() || (found.size() > 1 && std::isnan(point.at.frequency))) {
      throw PlacedError(
          point.place,
          fmt::format("the circuit has {} resonances from {} to {}{}", found.size(),
                      format_quantity(frequencies_.front(), Dimension::frequency),
                      format_quantity(frequencies_.back(), Dimension::frequency),
                      found.empty()
                          ? ""
                          : "; add a column resonant_frequency_hz to say which was measured"));
    }
    return *std::ranges::min_element(found, {}, [&](const Resonance& it) {
      return std::abs(it.frequency - point.at.frequency);
    });
  }

  Prediction predict_with(CircuitSolver& solver) const {
    Prediction prediction = blank_prediction();
    std::vector<std::vector<int>> data_of_point(measured.points.size());
    for (int i = 0; i < std::ssize(measured.data); ++i)
      data_of_point[measured.data[i].point].push_back(i);
    std::map<double, std::vector<int>> curves;  // their data, by temperature
    for (const long k : solving_order()) {
      std::ranges::copy(
          data_of_point[k],
          std::back_inserter(curves[temperature_key(measured.points[k].at.temperature)]));
    }
    for (const auto& [key, data] : curves) {
      const auto slide = slides_.find(key);
      predict_resonances(solver, data, prediction);
      if (slide == slides_.end()) {
        predict_scattering(solver, data, 0.0, prediction);
      } else {
        predict_slid(solver, data, slide->second, prediction);
      }
    }
    return checked(std::move(prediction));
  }

  const MeasuredPoint& point_of(int datum) const {
    return measured.points[measured.data[datum].point];
  }
  const MeasuredQuantity& quantity_of(int datum) const {
    return measured.quantities[measured.data[datum].quantity];
  }

  void predict_resonances(CircuitSolver& solver, const std::vector<int>& data,
                          Prediction& prediction) const {
    if (std::ranges::all_of(data, [&](int i) { return quantity_of(i).part.has_value(); })) return;
    const Resonances search = solver.resonances({frequencies_.front(), frequencies_.back()},
                                                point_of(data[0]).at.temperature);
    if (!search.complete)
      prediction.warnings.emplace_back(
          "the search for resonances left out some frequencies, at the cutoff of a port or at its "
          "budget, and may have missed the measured one");
    for (const int i : data) {
      if (quantity_of(i).part) continue;
      const Resonance& found = resonance_of(point_of(i), search.found);
      const auto which =
          std::ranges::find(resonance_quantities, quantity_of(i).name, &MeasuredQuantity::name) -
          resonance_quantities.begin();
      prediction.values[i] =
          std::array{found.frequency, found.q_loaded, found.q_internal, found.q_coupling}.at(which);
      prediction.errors(i, 0) =
          prediction.values[i] * (which == 0 ? found.frequency_error : found.q_error);
    }
  }

  // At the data's frequencies plus `shift`. Returns the change of each datum for one more Hz.
  Eigen::VectorXd predict_scattering(CircuitSolver& solver, const std::vector<int>& data,
                                     double shift, Prediction& prediction) const {
    Eigen::VectorXd slopes = Eigen::VectorXd::Zero(prediction.values.size());
    CircuitResult result;
    const MeasuredPoint* solved = nullptr;
    for (const int i : data) {
      const auto& part = quantity_of(i).part;
      if (!part) continue;
      const MeasuredPoint& point = point_of(i);
      if (std::exchange(solved, &point) != &point) {
        result = solver.solve(
            {std::clamp(point.at.frequency + shift, frequencies_.front(), frequencies_.back()),
             point.at.temperature});
        refer_to(point.references, result);
        prediction.converged = prediction.converged && result.status != Status::unconverged;
        std::ranges::copy(result.warnings, std::back_inserter(prediction.warnings));
      }
      const Complex s = result.s(part->row, part->column);
      const Complex slope = result.slope(part->row, part->column);
      prediction.values[i] = part->of(s);
      slopes[i] = part->change_of(s, slope);
      // Most of a circuit's error is in its phase velocities, and acts as a shift in frequency.
      prediction.errors(i, 0) =
          part->change_of(s, std::polar(result.errors(part->row, part->column), std::arg(slope)));
    }
    return slopes;
  }

  // The two poles are laid on each other, and linear steps then give the closest match.
  void predict_slid(CircuitSolver& solver, const std::vector<int>& data, const Slide& slide,
                    Prediction& prediction) const {
    const auto& [resonance, datum] = slide;
    const double error = prediction.errors(datum, 0);
    for (int steps = 0; steps < most_slide_steps; ++steps) {
      const Eigen::VectorXd slopes = predict_scattering(
          solver, data, prediction.values[datum] - resonance.frequency, prediction)(data);
      const Eigen::VectorXd misfits =
          measured.difference(measured.values(), prediction.values)(data);
      const double step =
          std::tanh(slopes.dot(misfits) / (slopes.squaredNorm() * resonance.half_width));
      prediction.values(data) += step * resonance.half_width * slopes;
      prediction.values[datum] += step * resonance.half_width;
      if (std::abs(step) < linear_slide) break;
    }
    // The slide takes up the error in frequency.
    for (const int row : data) prediction.errors.row(row).setZero();
    prediction.errors(datum, 0) = error;
  }

  static void refer_to(const Eigen::VectorXcd& references, CircuitResult& result) {
    if (references.size() == 0) return;
    const Renormalized moved(result.s, result.references, references);
    result.s = moved.s;
    result.slope = moved.change(result.slope);
    result.errors = moved.bound(result.errors);
  }

  CircuitDescription circuit_;
  std::vector<CircuitVariable> variables_;
  std::vector<double> frequencies_;   // rising
  std::vector<double> temperatures_;  // the ends of their span
  std::map<double, Slide> slides_;    // by temperature
  std::unique_ptr<CircuitSolver> settled_;
};

}  // namespace

std::unique_ptr<FitSubject> circuit_subject(CircuitDescription circuit, const FitRequest& request) {
  return std::make_unique<CircuitSubject>(std::move(circuit), request);
}

}  // namespace cryoguide

#include "network/circuit_parts.hpp"

#include <algorithm>

#include "junction/renormalization.hpp"
#include "linalg/dense.hpp"
#include "network/measured_block.hpp"
#include "network/uniform_line.hpp"

namespace cryoguide {
namespace {

using ElementKind = CircuitElement::Kind;

// The model that `fits` among those in use, or else among the earlier ones, or else a new one.
template <typename Model, typename Fits, typename Make>
Model* shared_model(std::vector<std::shared_ptr<Model>>& in_use,
                    const std::vector<std::shared_ptr<Model>>& earlier, const Fits& fits,
                    const Make& make) {
  if (const auto own = std::ranges::find_if(in_use, fits); own != in_use.end()) return own->get();
  const auto known = std::ranges::find_if(earlier, fits);
  return in_use.emplace_back(known != earlier.end() ? *known : make()).get();
}

LineConstants constants_under(LineModel& line, const Conditions& at, const Deviation& deviation) {
  LineConstants constants = line.constants(at, deviation.nudge);
  if (deviation.line == &line) constants.deviate(deviation.error, deviation.share);
  return constants;
}

// In series between its two terminals, with the impedance numerator/denominator over the ports'.
Eigen::MatrixXcd lumped_scattering(const CircuitElement& element, double omega, double impedance) {
  Complex numerator = 0.0;
  Complex denominator = impedance;
  if (element.kind == ElementKind::resistor) numerator = element.value;
  if (element.kind == ElementKind::inductor) numerator = {0.0, omega * element.value};
  if (element.kind == ElementKind::capacitor) {
    numerator = 1.0;
    denominator *= Complex(0.0, omega * element.value);
  }
  const Complex reflected = numerator / (numerator + 2.0 * denominator);
  const Complex passed = 2.0 * denominator / (numerator + 2.0 * denominator);
  return Eigen::Matrix2cd{{reflected, passed}, {passed, reflected}};
}

}  // namespace

Eigen::MatrixXcd between_live_ports(Eigen::MatrixXcd s, const ChainResult& chain) {
  for (const int port : {0, 1}) {
    if (chain.ports[port].propagates) continue;
    s(0, 1) = s(1, 0) = 0.0;
    s(port, port) = 1.0;
  }
  return s;
}

CircuitParts::CircuitParts(const Netlist& netlist, const CircuitDescription& circuit,
                           const CircuitParts* earlier)
    : netlist_(netlist), impedance_(circuit.reference) {
  if (!circuit.is_chain()) impedance_ = impedance_.value_or(standard_impedance);
  const CircuitParts& known = earlier != nullptr ? *earlier : *this;
  const ChainModel::Use use{netlist.span, netlist.temperatures, impedance_, netlist.points,
                            circuit.is_searched() || !circuit.is_chain()};
  const auto line_of = [&](int section) {
    return shared_model(
        lines_, known.lines_,
        [&](const auto& line) { return are_equal(line->section(), netlist.sections[section]); },
        [&] { return std::make_shared<LineModel>(netlist.series(section), circuit.solver); });
  };
  for (const CircuitElement& element : netlist.elements) {
    Uses& uses = uses_.emplace_back();
    if (element.kind == ElementKind::line) uses.line = line_of(element.part);
    if (element.kind != ElementKind::chain) continue;
    const Chain& chain = netlist.chains[element.part];
    uses.chain = shared_model(
        chains_, known.chains_, [&](const auto& model) { return are_equal(model->chain(), chain); },
        [&] { return std::make_shared<ChainModel>(chain, use, circuit.solver); });
  }
}

ElementResult CircuitParts::evaluate_chain(std::size_t element, const Conditions& at,
                                           const Deviation& deviation) const {
  ChainModel* model = uses_[element].chain;
  ChainPoint chain = model->result(at, deviation.nudge, deviation.from_fits);
  const auto ends = std::ssize(netlist_.elements[element].nodes);
  // A line that is at no node goes on for ever, and so ends in its own impedance.
  const auto at_nodes = [&](const Eigen::MatrixXcd& s) -> Eigen::MatrixXcd {
    if (ends == 2) return s;
    const Complex given = impedance_.value_or(standard_impedance);
    return Renormalized(s, Eigen::Vector2cd(given, given),
                        Eigen::Vector2cd(given, chain.ports[1].impedance))
        .s.topLeftCorner(1, 1);
  };
  const Eigen::MatrixXcd s = at_nodes(chain.s);
  const Eigen::MatrixXcd change = at_nodes(chain.on_coarser_mesh) - s;
  ElementResult result{
      s,
      (chain.errors.topLeftCorner(ends, ends) - error_over_change * change.cwiseAbs())
          .cwiseMax(0.0),
      chain.warnings};
  // A plain blend of two lossless matrices absorbs power, which the last term gives back.
  if (deviation.chain == model)
    result.s += deviation.share * (change + (1 - deviation.share) / 2 *
                                                product(s, product(change.adjoint(), change)));
  result.chain = std::move(chain);
  return result;
}

ElementResult CircuitParts::evaluate(std::size_t index, const Conditions& at,
                                     const Deviation& deviation) const {
  const CircuitElement& element = netlist_.elements[index];
  if (element.kind == ElementKind::chain) return evaluate_chain(index, at, deviation);
  const double impedance = impedance_.value_or(standard_impedance);
  if (element.kind == ElementKind::line) {
    LineConstants line = constants_under(*uses_[index].line, at, deviation);
    return {line_scattering(line.series * (element.value / impedance),
                            line.shunt * (element.value * impedance)),
            {},
            std::move(line.warnings)};
  }
  if (element.kind == ElementKind::touchstone) {
    const auto [s, errors] = interpolate_samples(*element.data, at.frequency, deviation.nudge);
    const Renormalized block(s, element.data->samples.front().references,
                             Eigen::VectorXcd::Constant(s.rows(), impedance));
    return {block.s, block.bound(errors)};
  }
  return {lumped_scattering(element, angular_frequency(at.frequency * (1 + deviation.nudge)),
                            impedance)};
}

std::vector<Deviation> CircuitParts::deviations(std::size_t element) const {
  const Uses& uses = uses_[element];
  const bool is_coupled = netlist_.elements[element].nodes.size() > 2;
  std::vector<Deviation> found;
  if (uses.chain != nullptr) found.push_back({.error = line_error_count, .chain = uses.chain});
  for (int error = 0;
       uses.line != nullptr && error < (is_coupled ? line_error_count : of_mutual_inductance);
       ++error)
    found.push_back({.line = uses.line, .error = error});
  return found;
}

int CircuitParts::revision() const {
  int sum = 0;
  for (const auto& chain : chains_) sum += chain->revision();
  return sum;
}

}  // namespace cryoguide

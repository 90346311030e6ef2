#include "network/circuit_solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "linalg/dense.hpp"
#include "network/circuit_parts.hpp"
#include "network/circuit_resonances.hpp"
#include "network/passivity.hpp"
#include "network/wiring.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

constexpr double first_nudge = 1e-6;   // of the frequency, for a slope
constexpr double largest_step = 1e-3;  // in an element's S, over that nudge
constexpr double least_nudge = 1e-13;
constexpr double error_step = 1e-3;  // the share of a line's error that its effect is found from
constexpr double round_off_in_s = 1e-14;  // relative

}  // namespace

struct CircuitSolver::State {
  State(const CircuitDescription& circuit, const std::vector<double>& frequencies,
        const std::vector<double>& temperatures, const State* earlier)
      : netlist(circuit, frequencies, temperatures),
        parts(netlist, circuit, earlier != nullptr ? &earlier->parts : nullptr),
        wiring(netlist.elements, netlist.port_nodes),
        tolerance(circuit.solver.tolerance.value_or(default_s_tolerance)),
        is_chain(circuit.is_chain()),
        has_data(std::ranges::any_of(
            netlist.elements, [](const CircuitElement& it) { return it.data != nullptr; })) {}

  std::size_t size() const { return netlist.elements.size(); }
  Eigen::MatrixXcd slope_of(std::size_t element, const Conditions& at,
                            const Eigen::MatrixXcd& s) const;
  CircuitResult solve(const Conditions& at);
  void judge(const std::vector<ElementResult>& elements, std::size_t worst,
             CircuitResult& result) const;
  void check_physics(const ElementResult& first, CircuitResult& result) const;

  const Netlist netlist;
  const CircuitParts parts;
  Wiring wiring;
  const double tolerance;
  const bool is_chain;
  const bool has_data;  // a Touchstone block, which need not be reciprocal
};

Eigen::MatrixXcd CircuitSolver::State::slope_of(std::size_t element, const Conditions& at,
                                                const Eigen::MatrixXcd& s) const {
  for (double nudge = first_nudge;;) {
    const Eigen::MatrixXcd change = parts.evaluate(element, at, {.nudge = nudge}).s - s;
    const double step = change.cwiseAbs().maxCoeff();
    if (!(step > largest_step) || nudge < least_nudge) return change / (at.frequency * nudge);
    nudge *= largest_step / (10 * step);
  }
}

// A change δS of one element changes the circuit's by ãᵀ δS a, where a are the waves onto it, and ã
// those in the circuit of transposed elements. So a narrow resonance needs no difference across it.
CircuitResult CircuitSolver::State::solve(const Conditions& at) {
  std::vector<ElementResult> elements;
  Wiring::Blocks blocks;
  Wiring::Blocks transposed;
  for (std::size_t k = 0; k < size(); ++k) {
    blocks.push_back(elements.emplace_back(parts.evaluate(k, at)).s);
    transposed.emplace_back(blocks.back().transpose());
  }
  const Wiring::Waves waves = wiring.solve(blocks);
  const Wiring::Waves adjoint = has_data ? wiring.solve(transposed) : waves;

  CircuitResult result;
  result.frequency = at.frequency;
  result.s = waves.s;
  result.slope.setZero(waves.s.rows(), waves.s.cols());
  result.errors = round_off_in_s * waves.s.cwiseAbs();
  result.errors.diagonal().array() += round_off_in_s;
  // Elements that share a line or a chain share its errors, with their signs.
  std::map<std::tuple<const LineModel*, const ChainModel*, int>, Eigen::MatrixXcd> effects;
  std::vector<double> blame(size());       // the largest effect that each element has
  std::map<int, Wiring::Blocks> deviated;  // under each kind of error, in all parts at once
  double drift = 0.0;
  for (std::size_t k = 0; k < size(); ++k) {
    const Eigen::MatrixXcd onto = wiring.on_element(waves, k);
    const Eigen::MatrixXcd back = wiring.on_element(adjoint, k).transpose();
    result.slope += product(back, product(slope_of(k, at, blocks[k]), onto));
    if (elements[k].errors.size() > 0) {
      const Eigen::MatrixXd effect =
          back.cwiseAbs().lazyProduct(elements[k].errors.lazyProduct(onto.cwiseAbs()).eval());
      result.errors += effect;
      blame[k] = effect.maxCoeff();
    }
    if (const auto& chain = elements[k].chain) drift = std::max(drift, chain->drift);
    for (Deviation deviation : parts.deviations(k)) {
      deviation.share = error_step;
      const Eigen::MatrixXcd change = parts.evaluate(k, at, deviation).s - blocks[k];
      deviated.try_emplace(deviation.error, blocks).first->second[k] += change;
      const Eigen::MatrixXcd effect =
          product(back, product(change, onto)) *
          ((deviation.chain != nullptr ? error_over_change : 1.0) / error_step);
      effects.try_emplace({deviation.line, deviation.chain, deviation.error}, 0.0 * waves.s)
          .first->second += effect;
      blame[k] = std::max(blame[k], effect.cwiseAbs().maxCoeff());
    }
  }
  for (const auto& [source, effect] : effects) result.errors += effect.cwiseAbs();
  judge(elements, std::ranges::max_element(blame) - blame.begin(), result);

  // Those errors are of first order. They grow without bound where a resonance may drift as far as
  // this frequency, and the determinant's change is that drift over the distance.
  for (const auto& [kind, changed] : deviated)
    drift += std::abs(wiring.solve(changed).log_determinant - waves.log_determinant) / error_step;
  const Eigen::MatrixXd widest = result.s.array().abs() + 1.0;
  result.errors = drift < 1 ? widest.cwiseMin(result.errors / (1 - drift)).eval() : widest;
  check_physics(elements.front(), result);
  return result;
}

// Where S is steep, no mesh could hold it to the tolerance at a fixed frequency.
void CircuitSolver::State::judge(const std::vector<ElementResult>& elements, std::size_t worst,
                                 CircuitResult& result) const {
  const double steepness = result.frequency * result.slope.cwiseAbs().maxCoeff();
  bool converged = result.s.allFinite() && result.errors.maxCoeff() <= tolerance * (1 + steepness);
  for (const ElementResult& element : elements) {
    if (!element.chain) {
      add_once(result.warnings, element.warnings);
      continue;
    }
    // A block may miss the tolerance where the whole does not.
    if (is_chain) converged = converged && element.chain->converged;
    if (is_chain || element.chain->converged || !converged)
      add_once(result.warnings, element.warnings);
    result.modes = std::max(result.modes, element.chain->modes);
  }
  result.status = converged ? Status::ok : Status::unconverged;
  if (converged || !result.warnings.empty()) return;
  const CircuitElement& element = netlist.elements[worst];
  result.warnings.push_back(
      is_chain ? "between its solves, the chain's error passes the tolerance; add --sweep direct, "
                 "or loosen --tolerance"
               : fmt::format("the errors of the elements add up to more than the tolerance, and "
                             "that of {} is the largest; {}",
                             in_quotes(element.name),
                             element.data ? "its data are too sparse or noisy to interpolate"
                                          : "loosen --tolerance, or see each row's error"));
}

void CircuitSolver::State::check_physics(const ElementResult& first, CircuitResult& result) const {
  result.references.setConstant(result.s.rows(), parts.impedance().value_or(not_applicable));
  Eigen::MatrixXcd s = result.s;
  double allowed = 2 * tolerance;
  if (!parts.impedance() && first.chain) {
    result.gammas.resize(2);
    for (int k = 0; const ChainResult::Port& port : first.chain->ports) {
      result.references[k] = port.impedance;
      result.gammas[k++] = port.gamma;
      if (!port.propagates && result.status == Status::ok) result.status = Status::evanescent;
      if (port.propagates && std::isnan(port.impedance.real()))
        allowed += 2 * std::abs(port.gamma.real() / port.gamma.imag());
    }
    s = at_real_references(between_live_ports(s, *first.chain), result.references);
  }
  result.passivity_margin = passivity_margin(s);
  result.reciprocity_error = reciprocity_error(s);
  for (const auto& [fails, property] :
       {std::pair(result.passivity_margin < -allowed, "passive"),
        std::pair(result.reciprocity_error > allowed, "reciprocal")}) {
    if (!fails) continue;
    result.warnings.push_back(
        fmt::format("the circuit is not {}{}", property,
                    has_data ? "; 'cryoguide check' tells whether its Touchstone files are"
                             : ", as it must be"));
    if (!has_data) result.status = Status::unconverged;
  }
}

void check_circuit(const CircuitDescription& circuit, const std::vector<double>& frequencies,
                   const std::vector<double>& temperatures) {
  [[maybe_unused]] const Netlist checked(circuit, frequencies, temperatures);
}

CircuitSolver::CircuitSolver(const CircuitDescription& circuit,
                             const std::vector<double>& frequencies,
                             const std::vector<double>& temperatures, const CircuitSolver* earlier)
    : state_(std::make_unique<State>(circuit, frequencies, temperatures,
                                     earlier != nullptr ? earlier->state_.get() : nullptr)) {}

CircuitSolver::~CircuitSolver() = default;

// A slope is taken between two solves of a chain, which must be on one mesh.
CircuitResult CircuitSolver::solve(const Conditions& at) {
  for (;;) {
    const int revision = state_->parts.revision();
    CircuitResult result = state_->solve(at);
    if (state_->parts.revision() == revision) return result;
  }
}

Resonances CircuitSolver::resonances(Interval frequencies, double temperature) {
  return find_resonances(state_->netlist, state_->parts, state_->wiring, frequencies, temperature);
}

}  // namespace cryoguide

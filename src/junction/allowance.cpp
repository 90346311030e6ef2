#include "junction/allowance.hpp"

#include "junction/s_tolerance.hpp"

namespace cryoguide {
namespace {

// Of the waves that cancel in a null. The error allowed falls no further there, since no mesh could
// settle its depth.
constexpr double deepest_null = 0.03;
constexpr double loss_share = 100.0;  // in tolerances; the bases leave a twentieth of that
constexpr double least_loss = 1e-11;  // round-off in S hides less

// The greatest Rs/|Zs| of a conductor.
double lossiest_phase(const ChainBases& bases, const Cascade& cascade) {
  double greatest = least_loss;
  const auto add = [&greatest](Complex admittance) {
    greatest = std::max(greatest, admittance.imag() / std::abs(admittance));
  };
  for (size_t section = 0; section < bases.forms.size(); ++section) {
    for (int y = 0; const Complex admittance : cascade.modes[section].admittances) {
      if (bases.forms[section].is_of_conductor(y++)) add(admittance);
    }
  }
  for (const JunctionModel& junction : bases.junctions) {
    for (const JunctionForms::Face& face : junction.forms.faces) add(face.admittance(cascade.at));
  }
  return greatest;
}

}  // namespace

Renormalized referred(const Cascade& cascade, std::optional<double> reference) {
  return {cascade.s, Eigen::Vector2cd(cascade.ports[0].impedance, cascade.ports[1].impedance),
          Eigen::Vector2cd::Constant(reference.value_or(not_applicable))};
}

Eigen::Matrix2d Allowance::in_s(const ChainLayout& chain, const Cascade& cascade) const {
  const Renormalized at_ports = referred(cascade, reference);
  const double coupling = std::abs(at_ports.s(1, 0));
  const double in_null =
      deepest_null * cascade.coupling_scale(chain) * std::abs(at_ports.after.diagonal().prod());
  const bool is_blocked = coupling == 0.0;
  return allowed_in_s(tolerance, is_blocked ? 1.0 : std::max(coupling, in_null))
      .cwiseMax(shift * at_ports.bound(cascade.steepness(chain)));
}

Eigen::Matrix2d Allowance::in_modal_s(const ChainLayout& chain, const Cascade& cascade) const {
  const Eigen::Matrix2d allowed = in_s(chain, cascade);
  return allowed / referred(cascade, reference).bound(allowed).cwiseQuotient(allowed).maxCoeff();
}

// Beyond an evanescent port no power leaves, and a wave that comes in there has none to lose.
Eigen::Vector2d Allowance::in_conductors(const ChainBases& bases, const Cascade& cascade) const {
  Eigen::Vector2d carries;
  for (const int port : {0, 1}) {
    const Complex gamma = cascade.ports[port].gamma;
    carries[port] = std::abs(gamma.imag()) > gamma.real() / 2 ? 1.0 : 0.0;
  }
  const Eigen::Vector2d lost =
      (1 - (cascade.s.cwiseAbs2().transpose() * carries).array()).abs().max(least_loss);
  return loss_share * tolerance / lossiest_phase(bases, cascade) * lost;
}

}  // namespace cryoguide

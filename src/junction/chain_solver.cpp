#include "junction/chain_solver.hpp"

#include <fmt/format.h>

#include "junction/common_mesh.hpp"
#include "junction/matching.hpp"
#include "mesh/treatment.hpp"
#include "modes/problem.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

constexpr double wave_share = 1e-2;  // of the tolerance: waves are cheap to resolve, and add up
// The points of a mesh times the sections and junctions on it: about 1 GB and a minute.
constexpr double most_chain_points = 1.5e5;
constexpr int highest_level = 8;  // blocks at an edge are then 1e-9 of the section
// On a narrow resonance no mesh meets the tolerance in S, so a shift of frequency is allowed for.
// In tolerances, it is the first while the next mesh is cheap, and the second after that.
constexpr double close_shift = 1.0 / 300;
constexpr double loose_shift = 0.1;
constexpr double cheap_chain_points = 1e4;

// What S would gain if it were referred to the coarser mesh's impedances. This holds those to the
// tolerance too.
Eigen::Matrix2d change_by_impedances(const Cascade& from, const Cascade& to) {
  Eigen::Matrix2d change = Eigen::Matrix2d::Zero();
  for (const int port : {0, 1}) {
    const double reflection =
        std::abs(to.ports[port].impedance / from.ports[port].impedance - 1.0) / 2;
    if (std::isnan(reflection)) continue;
    Eigen::Matrix2cd effect = to.s.col(port) * to.s.row(port);
    effect(port, port) -= 1.0;
    change += reflection * effect.cwiseAbs();
  }
  return change;
}

}  // namespace

struct ChainSolver::State {
  State(Chain given, const std::vector<Conditions>& extremes, const SolverSettings& settings,
        std::optional<double> reference)
      : chain(std::move(given)),
        layout(chain, extremes),
        tolerance(settings.tolerance.value_or(default_s_tolerance)),
        reference(reference) {
    std::array may_halve{settings.symmetry, settings.symmetry};
    for (const int port : {0, 1}) {
      const int section = layout.port_stretch(port).section;
      if (port == 0 || section != layout.port_stretch(0).section)
        port_modes.emplace_back(layout.sections[section], extremes.front(), settings.symmetry);
    }
    mirrors = port_modes.front().mirrors();
    for (const int axis : {0, 1})
      may_halve[axis] =
          mirrors[axis] != Mirror::none && mirrors[axis] == port_modes.back().mirrors()[axis];
    overlay = overlay_of(layout, may_halve);
    for (const int axis : {0, 1}) {
      if (!overlay->layout.halved()[axis]) mirrors[axis] = Mirror::none;
    }
    if (points_at(1) > most_chain_points) {
      throw InputError(
          fmt::format("chain: its {} different sections have too many edges between them for one "
                      "mesh; split it into shorter chains in a network, or leave out thin layers",
                      layout.sections.size()));
    }
    coarse = matching_at(0);
    fine = matching_at(1);
    next_points = points_at(2);
  }

  Mesh mesh_at(int at_level) const {
    return common_mesh(layout, overlay->layout, at_level, wave_share * tolerance);
  }

  double points_at(int at_level) const {
    if (at_level > highest_level) return unbounded;
    return mesh_at(at_level).points() *
           static_cast<double>(layout.sections.size() + layout.junctions.size());
  }

  std::unique_ptr<Matching> matching_at(int at_level) const {
    return std::make_unique<Matching>(layout, std::array{&port_modes.front(), &port_modes.back()},
                                      overlay, mesh_at(at_level), mirrors);
  }

  void refine() {
    past_changes += coarse->enrichments() + 1;
    coarse = std::move(fine);
    fine = matching_at(++level);
    next_points = points_at(level + 1);
  }

  ChainResult attempt(const Conditions& at, bool& mesh_is_at_fault) const;

  const Chain chain;
  const ChainLayout layout;
  const double tolerance;
  const std::optional<double> reference;
  std::deque<PortMode> port_modes;  // one if both ports have the same section
  SymmetryClass mirrors{};
  std::shared_ptr<const Geometry> overlay;
  int level = 1;  // of the finer mesh
  double next_points = 0.0;
  int past_changes = 0;
  std::unique_ptr<Matching> coarse;
  std::unique_ptr<Matching> fine;
};

ChainResult ChainSolver::State::attempt(const Conditions& at, bool& mesh_is_at_fault) const {
  const double shift = next_points <= cheap_chain_points ? close_shift : loose_shift;
  const Allowance allowance{tolerance, tolerance * shift, reference};
  const Matching::Solution rough = coarse->solve(at, allowance);
  const auto [cascade, basis_errors] = fine->solve(at, allowance);
  const Renormalized at_ports = referred(cascade, reference);
  ChainResult result;
  result.s = at_ports.s;
  result.on_coarser_mesh = referred(rough.cascade, reference).s;
  Eigen::Matrix2d mesh_errors = (result.s - result.on_coarser_mesh).cwiseAbs();
  if (!reference) mesh_errors += change_by_impedances(rough.cascade, cascade);
  mesh_errors *= error_over_change;
  result.errors = mesh_errors + at_ports.bound(basis_errors + error_over_change * rough.errors);

  const Eigen::Matrix2d allowed = allowance.in_s(layout, cascade);
  const auto within = [&allowed](const Eigen::Matrix2d& errors) {
    return (errors.array() <= allowed.array()).all();
  };
  result.converged = within(result.errors);
  mesh_is_at_fault = !result.converged && within(result.errors - mesh_errors);

  for (const int port : {0, 1}) {
    const Complex gamma = cascade.ports[port].gamma;
    const bool is_line = (port == 0 ? port_modes.front() : port_modes.back()).is_of_line();
    result.ports[port] = {gamma, cascade.ports[port].impedance,
                          is_line || std::abs(gamma.imag()) > gamma.real()};
  }
  result.level = past_changes + coarse->enrichments() + fine->enrichments();
  for (const ModeSet& modes : cascade.modes)
    result.modes = std::max(result.modes, static_cast<int>(modes.gamma.size()));
  return result;
}

void check_chain(const Chain& chain) {
  for (const Link& link : chain.links)
    check_joinable(chain.sections[link.section], chain.names[link.section]);
}

ChainSolver::ChainSolver(const Chain& chain, const std::vector<double>& frequencies,
                         const std::vector<double>& temperatures, const SolverSettings& settings,
                         std::optional<double> reference) {
  check_chain(chain);
  Series span;
  span.frequencies = frequencies;
  span.temperatures = temperatures;
  state_ = std::make_unique<State>(chain, extreme_conditions(span), settings, reference);
}

ChainSolver::~ChainSolver() = default;

ChainResult ChainSolver::solve(const Conditions& at) {
  bool mesh_is_at_fault = false;
  ChainResult result = state_->attempt(at, mesh_is_at_fault);
  while (mesh_is_at_fault && state_->next_points <= most_chain_points) {
    state_->refine();
    result = state_->attempt(at, mesh_is_at_fault);
  }
  if (!result.converged) {
    result.warnings.emplace_back(
        fmt::format("a chain's S missed its tolerance at the budget for its {}; loosen "
                    "--tolerance, or see the row's error",
                    mesh_is_at_fault ? "mesh" : "modes"));
  }
  if (std::ranges::any_of(state_->fine->bases().junctions, [](const JunctionModel& junction) {
        return junction.forms.has_lossy_foil;
      })) {
    result.warnings.emplace_back(
        "a link of no length is a sheet, with one current for both faces; for the loss of a metal "
        "iris, give it its thickness");
  }
  for (const PlacedSection& placed : state_->layout.sections) {
    for (const Medium& medium : placed.layout().media()) {
      if (medium.role != Role::resolved || !is_rough(*medium.material, state_->layout.extremes))
        continue;
      result.warnings.push_back(
          "the roughness of " + in_quotes(medium.material->name()) +
          " is left out of a chain and of its error, since that conductor is resolved");
    }
  }
  return result;
}

}  // namespace cryoguide

#include "modes/quasi_static.hpp"

#include <algorithm>
#include <set>

#include "linalg/dense.hpp"
#include "modes/adaptation.hpp"
#include "modes/static_modes.hpp"
#include "physics/static_line.hpp"
#include "post/describe.hpp"
#include "post/terminals.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

// The share of each tolerance that dispersion may take, so that the mesh has the rest.
constexpr double dispersion_share = 0.3;
// The first mesh measures it to some tens of per cent.
constexpr Safety dispersion_safety{2.0, 2.0, 2.0};

// Of the change in n²: an impedance moves as much, and the rest is safety again.
constexpr double matrix_dispersion_safety = 3.0;
constexpr double off_the_root = 1e-4;  // in n², so that the full matrix is not singular

// Dispersion mixes several lines, and so turns the vector of their currents. What it does to any
// one current can cancel on the first mesh, so the path's is given the whole turn.
void raise_to_mixing(RefinedMode& small) {
  const auto currents = [](const Mode& mode) -> Eigen::VectorXcd {
    const std::vector<Complex> all = conductor_currents(mode);
    return Eigen::VectorXcd::Map(&all[1], std::ssize(all) - 1);
  };
  const double turn = angle_between(currents(*small.mode), currents(*small.other));
  const double error = dispersion_safety.impedance * 2 * turn / std::sqrt(small.row.path_drive);
  set_errors(errors_of(small.row).max(errors_with({.impedance = error})), small.row);
}

// A static mode with the errors that dispersion leaves in it; nothing if no full-wave mode is like
// it. The static unknowns are among the full ones, so on one mesh the two differ by that alone.
std::optional<RefinedMode> measure_dispersion(const Problem& problem, Responses& responses,
                                              const Guess& guess, MeshCache& cache,
                                              const MeshSolver& full_wave) {
  const std::shared_ptr<Discretization>& mesh = cache.of(guess.identity.group()).first;
  RefinedMode small{guess, solve_static(*mesh, responses, guess, {})};
  if (!small.mode) return std::nullopt;
  Guess near = guess.updated(*small.mode);
  if (!small.mode->root.split) near.cluster = near.degeneracy;  // no change of mesh moves it
  small.other = full_wave(mesh, responses, near, {}, Use::comparison);
  if (!small.other) return std::nullopt;
  small.row = describe(*small.mode);
  estimate_errors({{{small.other->root.value, {}}, {}}}, describe(*small.other), dispersion_safety,
                  small.row);
  if (problem.line_count() > 1) raise_to_mixing(small);
  small.excesses = excess_of(problem, *small.mode, small.row);
  // A line with no other loss has all of it from radiation.
  const Complex n = small.other->root.value;
  if (small.other->response->radiates() && small.row.alpha == 0 &&
      std::abs(n.imag()) > least_radiation * n.real())
    small.excesses[in_loss] = unbounded;
  return small;
}

}  // namespace

// Reduced to the conductors' potentials, the static T(n) is k0² (n² L⁻¹ − C). The full one is
// compared with that, at the slowest mode's n and at the fastest's.
double matrix_dispersion(Discretization& mesh, const Response& response) {
  const StaticLine& line = mesh.static_line(response);
  const Eigen::MatrixXcd reluctance = inverse_of(line.inductance());
  const Eigen::VectorXcd squares =
      schur_form(product(line.inductance(), line.capacitance()), 0.0).first;
  const ModeOperator& equations = mesh.equations();
  ScaledSystem system(equations.problem());
  Response absorbing = response;  // or the far walls would resonate
  if (mesh.problem.layout().surroundings().any()) absorbing.stretch = absorbing_stretch;
  double largest = 0.0;
  for (const Eigen::Index mode : std::set<Eigen::Index>{0, squares.size() - 1}) {
    Complex n = forward_root(squares[mode] * (1 + off_the_root));
    system.set_coefficients(equations.coefficients(absorbing), n);
    n = system.factorize(n);
    const Eigen::MatrixXcd full =
        inverse_of(rows_at(equations.problem().rows(),
                           system.solve_for_loads(equations.terminals()), equations.terminals()));
    const Eigen::MatrixXcd change =
        full / (response.k0 * response.k0) - (n * n * reluctance - line.capacitance());
    largest =
        std::max(largest, std::min(row_norm(product(line.inductance(), change)) / std::norm(n),
                                   row_norm(solve_dense(line.capacitance(), change))));
  }
  return matrix_dispersion_safety * largest;
}

MeshSolver choose_solver(const Problem& problem, Responses& responses,
                         const std::vector<Guess>& guesses, MeshCache& cache,
                         const MeshSolver& full_wave) {
  const bool forced = problem.settings.operator_choice == OperatorChoice::quasi_static;
  const bool lines =
      std::ranges::all_of(guesses, [](const Guess& guess) { return guess.identity.quasi_tem; });
  if (forced && !lines)
    throw InputError(
        "operator: the static equations hold only the TEM modes of a line; choose automatic");
  const bool allowed = problem.settings.operator_choice == OperatorChoice::automatic &&
                       problem.settings.eigensolver == Eigensolver::automatic;
  if (!forced && !(lines && allowed)) return full_wave;

  std::map<int, std::pair<Errors, double>> errors;  // by serial, with the path's drive
  for (const Guess& guess : guesses) {
    const std::optional<RefinedMode> small =
        measure_dispersion(problem, responses, guess, cache, full_wave);
    if (!forced && !(small && small->excess() <= dispersion_share)) return full_wave;
    errors[guess.identity.serial] = {small ? errors_of(small->row) : Errors::Ones(),
                                     small ? small->row.path_drive : 1.0};
  }
  return [errors](const std::shared_ptr<Discretization>& mesh, Responses& at, const Guess& guess,
                  std::span<const Guess> taken, Use /*use*/) {
    std::optional<Mode> mode = solve_static(*mesh, at, guess, taken);
    if (!mode) return mode;
    const auto& [error, drive] = errors.at(guess.identity.serial);
    FoundRoot& root = mode->root;
    root.square_error += 2 * error[for_beta] * std::abs(mode->square());
    root.loss_error += error[for_alpha];
    // A weak current magnifies the vector's error, but only in the columns that need the current.
    root.vector_error = error[for_impedance] * std::sqrt(drive) / 2;
    root.current_error = error[for_impedance] - 2 * root.vector_error;
    root.share_error = std::fmax(error[for_loss] - root.current_error, error[for_participation]);
    return mode;
  };
}

}  // namespace cryoguide

#include "modes/quasi_static.hpp"

#include <algorithm>

#include "modes/errors.hpp"
#include "modes/static_modes.hpp"
#include "post/describe.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

// The share of each tolerance that dispersion may take, so that the mesh has the rest.
constexpr double dispersion_share = 0.3;
// The first mesh measures it to some tens of per cent.
constexpr Safety dispersion_safety{2.0, 2.0, 2.0};

// The relative errors that dispersion leaves in a mode.
struct Dispersion {
  double gamma;
  double loss;
  double impedance;
  double shares;
};

// The static unknowns are among the full ones, so on one mesh the two differ by dispersion alone.
std::optional<Dispersion> measured(const Problem& problem, Responses& responses, const Guess& guess,
                                   const std::shared_ptr<Discretization>& mesh,
                                   const MeshSolver& full_wave) {
  const std::optional<Mode> small = solve_static(*mesh, responses, guess, {});
  const std::optional<Mode> full =
      small ? full_wave(mesh, responses, guess.updated(*small), {}, Use::comparison) : std::nullopt;
  const bool forced = problem.settings.operator_choice == OperatorChoice::quasi_static;
  if (!full) return forced ? std::optional(Dispersion{1.0, 1.0, 1.0, 1.0}) : std::nullopt;
  ModeResult row = describe(*small);
  estimate_errors({{{full->root.value, {}}, {}}}, describe(*full), dispersion_safety, row);
  if (!forced && !(excess_of(problem, *small, row).maxCoeff() <= dispersion_share))
    return std::nullopt;
  return Dispersion{row.beta_error, row.alpha_error, row.impedance_error,
                    std::fmax(row.loss_error, row.participation_error)};
}

}  // namespace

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

  std::map<int, Dispersion> errors;  // by serial
  for (const Guess& guess : guesses) {
    const std::optional<Dispersion> error =
        measured(problem, responses, guess, cache.of(guess.identity.mirrors).first, full_wave);
    if (!error) return full_wave;
    errors[guess.identity.serial] = *error;
  }
  return [errors](const std::shared_ptr<Discretization>& mesh, Responses& at, const Guess& guess,
                  std::span<const Guess> taken, Use /*use*/) {
    std::optional<Mode> mode = solve_static(*mesh, at, guess, taken);
    if (!mode) return mode;
    const Dispersion& error = errors.at(guess.identity.serial);
    mode->root.square_error += 2 * error.gamma * std::abs(mode->square());
    mode->root.loss_error += error.loss;
    mode->root.vector_error = error.impedance / 2;
    mode->root.share_error = error.shares;
    return mode;
  };
}

}  // namespace cryoguide

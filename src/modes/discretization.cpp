#include "modes/discretization.hpp"

#include <algorithm>

#include "modes/absorber.hpp"
#include "modes/mode_finder.hpp"
#include "physics/static_line.hpp"
#include "post/integrals.hpp"

namespace cryoguide {
namespace {

constexpr double same_root_square = 1e-6;  // two solves of one mode agree at least this well in n²

}  // namespace

Discretization::Discretization(MPI_Comm ranks, const Problem& problem, Mesh mesh,
                               SymmetryClass mirrors)
    : problem(problem),
      space(std::make_shared<Space>(ranks, problem.geometry, std::move(mesh), mirrors)) {}

Discretization::~Discretization() = default;

Response Discretization::typical_response() const {
  const std::vector<Conditions>& extremes = problem.extremes;
  return {problem.layout(),
          {std::sqrt(extremes.front().frequency * extremes.back().frequency),
           extremes.front().temperature}};
}

const ModeOperator& Discretization::equations() {
  if (!equations_) equations_ = problem.operator_kind->make(*space, typical_response());
  return *equations_;
}

const StaticLine& Discretization::static_line(const Response& response) {
  if (!static_line_) static_line_ = std::make_unique<StaticLine>(*space, typical_response());
  if (static_line_->solve(response)) static_modes.clear();
  return *static_line_;
}

Pattern Discretization::pattern(const NodalFields& fields) {
  if (!placement_) placement_ = problem.probes.place_on(*space);
  return problem.probes.of_fields(*space, *placement_, fields);
}

ModeFinder& Discretization::finder() {
  if (!finder_) finder_ = std::make_unique<ModeFinder>(*this);
  return *finder_;
}

void Discretization::release_finder() { finder_.reset(); }

Mode Discretization::mode_of(const Identity& identity,
                             std::shared_ptr<const DispersiveResponse> response, FoundRoot root) {
  const ModeOperator& operation = equations();
  const Complex dispersion =
      square_shift(root, operation.coefficients(*response), operation.coefficients(response->below),
                   operation.coefficients(response->above)) /
      (2 * DispersiveResponse::step);
  NodalFields fields = operation.fields(*response, root);
  Mode mode{identity,          space,      std::move(response),
            std::move(root),   dispersion, operation.problem().rows().size,
            std::move(fields), {}};
  if (space->layout().surroundings().any())
    mode.drift = drift_of(operation, *mode.response, mode.root);
  // A mode that radiates may seem to grow, by the error of a coarse mesh.
  const double decay =
      mode.response->radiates() && mode.square().real() > 0 ? 0.0 : -mode.root.value.imag();
  if (decay < 0 || (decay == 0 && complex_power(mode).real() < 0)) {
    move_root(operation.problem(), Complex(0.0) - mode.root.value, mode.root);
    mode.fields = operation.fields(*mode.response, mode.root);
  }
  mode.pattern = pattern(mode.fields);
  return mode;
}

bool is_taken(const Mode& mode, std::span<const Guess> taken) {
  return std::ranges::any_of(taken, [&](const Guess& other) {
    return magnitude(other.square - mode.square()) <
               same_root_square * std::max(magnitude(other.square), 1.0) &&
           overlap(other.pattern, mode.pattern) > same_root_overlap;
  });
}

bool answers(const Mode& mode, const Guess& guess, std::span<const Guess> taken) {
  return overlap(mode.pattern, guess.pattern) > same_mode_overlap && !is_taken(mode, taken) &&
         !belongs_to_absorber(mode);
}

}  // namespace cryoguide

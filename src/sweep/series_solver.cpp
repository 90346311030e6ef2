#include "sweep/series_solver.hpp"

#include <algorithm>
#include <set>

#include "modes/report.hpp"
#include "modes/solve.hpp"
#include "post/describe.hpp"
#include "support/ranks.hpp"
#include "sweep/blend.hpp"
#include "sweep/cutoff.hpp"
#include "sweep/follower.hpp"
#include "sweep/row_interpolator.hpp"

namespace cryoguide {

using Rows = std::vector<std::optional<ModeResult>>;

void add_coupling(std::vector<ModeResult>& results) {
  const auto find = [&](ModeName::Family family) {
    return std::ranges::find(results, to_string(ModeName{family}), &ModeResult::mode);
  };
  const auto even = find(ModeName::Family::even);
  const auto odd = find(ModeName::Family::odd);
  if (even == results.end() || odd == results.end()) return;
  even->coupling = odd->coupling = (even->z_pi - odd->z_pi) / (even->z_pi + odd->z_pi);
}

struct SeriesSolver::State {
  State(MPI_Comm ranks, const Series& series, const ModeRequest& modes,
        const SolverSettings& settings, const Precedent* precedent)
      : problem(series, modes, settings),

        by_frequency(series.frequencies.size() > 1),
        direct(settings.sweep == SweepMethod::direct || settings.eigensolver == Eigensolver::nep),
        cache(ranks, problem, precedent != nullptr ? *precedent : Precedent{}) {}

  MeshSolver solver(bool in_full) {
    return [this, in_full](auto&&... arguments) { return reduced.solve(arguments..., in_full); };
  }
  void start();
  Rows interpolated_rows(const Conditions& at);
  std::optional<ModeResult> root_row(const Conditions& at);
  std::vector<RefinedMode> solve_missing(const Conditions& at, const Rows& rows, bool in_full);

  const Problem problem;
  const Conditions& origin = problem.origin;
  const bool by_frequency;
  const bool direct;
  MeshCache cache;
  ReducedSolver reduced;
  std::vector<Identity> identities;
  std::vector<RefinedMode> at_origin;  // until the next point is solved
  std::optional<Follower> follower;
  std::vector<RowInterpolator> interpolators;  // by mode; none for a direct sweep
};

void SeriesSolver::State::start() {
  at_origin = solve_modes(problem, origin, cache, solver(/*in_full=*/true));
  follower.emplace(problem, origin, at_origin, cache, solver(/*in_full=*/false));
  for (const RefinedMode& solved : at_origin) {
    identities.push_back(solved.guess.identity);
    // The loss of a Meissner wall comes from the fields, and not from the root.
    if (!direct && !problem.layout().has_meissner_wall())
      interpolators.emplace_back(problem, identities.back(), by_frequency);
  }
}

// Modes of one group are told apart by their fields, so either all of them need those or none.
Rows SeriesSolver::State::interpolated_rows(const Conditions& at) {
  Rows rows(identities.size());
  std::set<MeshGroup> failed;
  for (size_t k = 0; k < interpolators.size(); ++k) {
    if (!failed.contains(identities[k].group())) rows[k] = interpolators[k].row_at(at, reduced);
    if (!rows[k]) failed.insert(identities[k].group());
  }
  for (size_t k = 0; k < rows.size(); ++k) {
    if (failed.contains(identities[k].group())) rows[k].reset();
  }
  return rows;
}

// Nothing unless one mode is solved, and its root gives its loss.
std::optional<ModeResult> SeriesSolver::State::root_row(const Conditions& at) {
  if (interpolators.size() != 1 || identities[0].quasi_tem || problem.has_requested_mesh())
    return std::nullopt;
  Responses responses(problem.layout(), at);
  const std::optional<Mode> mode =
      reduced.solve(cache.of(identities[0].group()).fine, responses, follower->guesses(at)[0], {},
                    Use::comparison, /*in_full=*/false);
  if (!mode) return std::nullopt;
  ModeResult row = describe_root(problem.layout(), mode->identity, *mode->response, mode->root);
  row.status = Status::ok;
  return row;
}

std::vector<RefinedMode> SeriesSolver::State::solve_missing(const Conditions& at, const Rows& rows,
                                                            bool in_full) {
  Responses responses(problem.layout(), at);
  std::vector<RefinedMode> solved = std::exchange(at_origin, {});
  if (solved.empty() || at.frequency != origin.frequency ||
      temperature_key(at.temperature) != temperature_key(origin.temperature)) {
    std::vector<Guess> missing;
    for (size_t k = 0; Guess & guess : follower->guesses(at)) {
      if (!rows[k++]) missing.push_back(std::move(guess));
    }
    solved = converge(problem, responses, missing, cache, solver(in_full));
  }
  if (!problem.has_requested_mesh()) return solved;
  return on_requested_mesh(problem, responses, solved, cache, solver(in_full));
}

SeriesSolver::SeriesSolver(MPI_Comm communicator, const Series& series, const ModeRequest& modes,
                           const SolverSettings& settings, const Precedent* precedent)
    : state_(std::make_unique<State>(communicator, series, modes, settings, precedent)) {}

SeriesSolver::~SeriesSolver() = default;

const Problem& SeriesSolver::problem() const { return state_->problem; }

Precedent SeriesSolver::as_precedent() const { return state_->cache.as_precedent(); }

std::vector<ModeResult> SeriesSolver::solve(const Conditions& at, const Extras& extras) {
  State& state = *state_;
  const Problem& problem = state.problem;
  if (!state.follower) state.start();
  if (const auto row = extras.gamma_only ? state.root_row(at) : std::nullopt) return {*row};
  Rows rows = extras.fields || extras.cutoff_search ? Rows(state.identities.size())
                                                    : state.interpolated_rows(at);
  std::vector<RefinedMode> solved;
  if (std::ranges::any_of(rows, std::logical_not()))
    solved = state.solve_missing(at, rows, state.direct || extras.fields);

  std::vector<ModeResult> results;
  std::map<size_t, Cutoff> cutoffs;
  for (size_t k = 0, next = 0; k < rows.size(); ++k) {
    ModeResult& row =
        results.emplace_back(rows[k] ? std::move(*rows[k]) : report(problem, solved[next]));
    row.mode = to_string(state.identities[k].name);
    if (const ModeName& name = state.identities[k].name;
        problem.section.round && name.m > 0 && name.n > 0)
      row.polarization = name.turned ? 2 : 1;
    if (rows[k]) continue;
    const RefinedMode& one = solved[next++];
    if (!state.interpolators.empty()) state.interpolators[k].add(at, one, row);
    if (extras.fields && one.mode) {
      row.fields = report_fields(problem, *one.mode, *extras.fields);
      if (rank_in(one.mode->space->ranks) != 0) row.fields.reset();
    }
    if (!extras.cutoff_search || !std::isnan(row.cutoff_frequency)) continue;
    if (problem.layout().surroundings().any()) {
      row.warn(
          "a mode between open walls has no frequency at which β vanishes, so its cutoff is empty");
    } else {
      cutoffs[k] = find_cutoff(problem, one, state.cache, state.solver(/*in_full=*/false));
    }
  }
  for (const auto& [k, cutoff] : cutoffs) {
    const auto alike = std::ranges::count_if(cutoffs, [&, &own = cutoff](const auto& other) {
      return is_same_cutoff(own, other.second);
    });
    if (alike == 1) results[k].cutoff_frequency = cutoff.frequency;
    if (alike != 1)
      results[k].warn("the mode could not be followed to its cutoff, which is left empty");
  }
  if (results.size() > 1) add_coupling(results);
  return results;
}

}  // namespace cryoguide

#include "sweep/series_solver.hpp"

#include <algorithm>
#include <set>

#include "modes/field_output.hpp"
#include "sweep/cutoff.hpp"
#include "sweep/refinement.hpp"
#include "sweep/row_interpolator.hpp"
#include "sweep/seeding.hpp"

namespace cryoguide {
namespace {

double relative(double uncertainty, double value) {
  return uncertainty == 0 ? 0.0 : uncertainty / std::max(std::abs(value), uncertainty * 1e-3);
}

// The mode reported decays toward +z, or if lossless carries power that way. For a backward wave
// that is the twin of the root which was followed.
void turn_forward(const Response& response, RefinedMode& refined) {
  Headline& headline = refined.headline;
  const double alpha = headline.gamma.real();
  if (alpha > 0 || (alpha == 0 && !(headline.power.real() < 0))) return;
  headline = {Complex(0.0) - headline.gamma, -headline.power, headline.voltage, -headline.z_pv};
  const Discretization& discretization = refined.level->discretization();
  Root& root = refined.mode.root;
  negate(discretization.problem, discretization.equations->coefficients(response), root);
  refined.mode.fields = discretization.equations->fields(response, root.value, root.vector);
}

void add_coupling(std::vector<ModeResult>& results) {
  const auto find = [&](ModeName::Family family) {
    return std::ranges::find(results, to_string(ModeName{family}), &ModeResult::mode);
  };
  const auto even = find(ModeName::Family::even);
  const auto odd = find(ModeName::Family::odd);
  if (even == results.end() || odd == results.end()) return;
  even->coupling = odd->coupling = (even->z_pi - odd->z_pi) / (even->z_pi + odd->z_pi);
}

}  // namespace

struct SeriesSolver::State {
  State(MPI_Comm communicator, const Series& series, const ModeRequest& modes,
        const SolverSettings& settings)
      : plan(series, modes, settings), ladder(communicator, plan) {
    MPI_Comm_rank(communicator, &rank);
  }

  ModeResult report(const Seed& seed, const ResponseWithNeighbours& response, RefinedMode& refined,
                    const Extras& extras);

  void start();
  std::vector<std::optional<ModeResult>> interpolated_rows(const Conditions& at);
  void solve_missing_rows(const Conditions& at, const Extras& extras,
                          std::vector<std::optional<ModeResult>>& rows);

  Plan plan;
  Ladder ladder;
  std::optional<Tracker> tracker;
  std::vector<RowInterpolator> interpolators;  // by seed; none for a direct sweep
  int rank = 0;
};

ModeResult SeriesSolver::State::report(const Seed& seed, const ResponseWithNeighbours& response,
                                       RefinedMode& refined, const Extras& extras) {
  turn_forward(response, refined);
  ModeResult result = refined.level->analysis(seed.mode, seed.identity)
                          .describe(response, refined.mode, refined.headline);
  result.alpha_error = relative(refined.uncertainty.alpha, result.alpha);
  result.beta_error = relative(refined.uncertainty.beta, result.beta);
  if (!std::isnan(result.z_pv))
    result.impedance_error = relative(refined.uncertainty.impedance, result.z_pv);
  if (refined.converged())
    result.status = refined.mode.square().real() > 0 ? Status::ok : Status::evanescent;
  if (extras.fields && rank == 0) {
    result.fields = sample_fields(plan, refined.level->discretization().domain, response,
                                  refined.mode, *extras.fields);
  }
  return result;
}

void SeriesSolver::State::start() {
  tracker.emplace(plan, ladder, first_point(plan.series), find_seeds(plan, ladder));
  // The loss of a Meissner wall comes from the fields, and not from the root.
  if (plan.settings.sweep == SweepMethod::direct || plan.layout.has_meissner_wall()) return;
  for (const Seed& seed : tracker->seeds()) interpolators.emplace_back(plan, seed);
}

// Modes of one class are told apart by their fields, so either all of them need those or none.
std::vector<std::optional<ModeResult>> SeriesSolver::State::interpolated_rows(
    const Conditions& at) {
  const std::vector<Seed>& seeds = tracker->seeds();
  const Response response(plan.layout, at);
  std::vector<std::optional<ModeResult>> rows(seeds.size());
  std::set<SymmetryClass> failed;
  for (size_t k = 0; k < seeds.size(); ++k) {
    if (!failed.contains(seeds[k].identity.mirrors)) rows[k] = interpolators[k].row_at(response);
    if (!rows[k]) failed.insert(seeds[k].identity.mirrors);
  }
  for (size_t k = 0; k < seeds.size(); ++k) {
    if (failed.contains(seeds[k].identity.mirrors)) rows[k].reset();
  }
  return rows;
}

void SeriesSolver::State::solve_missing_rows(const Conditions& at, const Extras& extras,
                                             std::vector<std::optional<ModeResult>>& rows) {
  const std::vector<Seed>& seeds = tracker->seeds();
  const std::vector<Guess> guesses = tracker->guesses(at);
  const ResponseWithNeighbours response(plan.layout, at);
  Refinement refinement(plan, ladder, response,
                        extras.fields || plan.settings.sweep == SweepMethod::direct);
  for (size_t k = 0; k < seeds.size(); ++k) {
    if (rows[k]) continue;
    ModeResult& row = rows[k].emplace();
    std::optional<RefinedMode> refined = refinement.refine(seeds[k], guesses[k]);
    if (refined) row = report(seeds[k], response, *refined, extras);
    if (refined && !interpolators.empty()) interpolators[k].add(at, *refined, row);
    if (extras.cutoff_search && std::isnan(row.cutoff_frequency)) {
      row.cutoff_frequency = find_cutoff(plan, ladder, *tracker, k, at);
    }
  }
}

SeriesSolver::SeriesSolver(MPI_Comm communicator, const Series& series, const ModeRequest& modes,
                           const SolverSettings& settings)
    : state_(std::make_unique<State>(communicator, series, modes, settings)) {}

SeriesSolver::~SeriesSolver() = default;

std::vector<ModeResult> SeriesSolver::solve(const Conditions& at, const Extras& extras) {
  State& state = *state_;
  if (!state.tracker) state.start();
  const std::vector<Seed>& seeds = state.tracker->seeds();
  const bool interpolates = !state.interpolators.empty() && !extras.fields && !extras.cutoff_search;
  std::vector<std::optional<ModeResult>> rows =
      interpolates ? state.interpolated_rows(at) : decltype(rows)(seeds.size());
  if (std::ranges::any_of(rows, std::logical_not())) state.solve_missing_rows(at, extras, rows);

  std::vector<ModeResult> results;
  results.reserve(seeds.size());
  for (size_t k = 0; k < seeds.size(); ++k) {
    ModeResult& result = results.emplace_back(std::move(rows[k]).value());
    result.mode = to_string(seeds[k].identity.name);
    result.region_loss_share.resize(state.plan.series.section.regions.size(), not_applicable);
  }
  if (results.size() > 1) add_coupling(results);
  return results;
}

}  // namespace cryoguide

#include "network/chain_model.hpp"

#include "network/circuit_solver.hpp"
#include "network/smooth_curve.hpp"
#include "sweep/blend.hpp"

namespace cryoguide {
namespace {

// Of the tolerance: what a fit is held to. A resonance of Q 1e7 bends S by about 1e-6 at the
// nearest sample, and each further digit costs about one solve.
constexpr double plain_fit_share = 0.03;
constexpr double searching_fit_share = 1e-4;

constexpr std::size_t solves_worth_a_fit = 12;  // a row takes two, for its slope
constexpr int chain_halvings = 6;
constexpr std::size_t most_fitted_solves = 1000;  // at one temperature
constexpr std::size_t most_singles = 64;

}  // namespace

ChainModel::ChainModel(Chain chain, const Use& use, const SolverSettings& settings)
    : chain_(std::move(chain)),
      use_(use),
      accuracy_(settings.tolerance.value_or(default_s_tolerance) *
                (use.must_show_narrow_resonances ? searching_fit_share : plain_fit_share)),
      is_direct_(settings.sweep == SweepMethod::direct),
      solver_(chain_, {use.frequencies.from, use.frequencies.to}, use.temperatures, settings,
              use.reference) {}

// A span that one fit cannot cover is halved, and the halves keep its samples.
std::pair<Interval, const ChainCurve*> ChainModel::curve(const Conditions& at) {
  Curves& curves = curves_[temperature_key(at.temperature)];
  Interval span = first_piece(use_.frequencies, at.frequency);
  for (int halved = 0;; ++halved) {
    const auto [known, is_new] = curves.by_span.try_emplace({span.from, span.to});
    if (is_new && curves.samples.size() < most_fitted_solves) {
      ChainSamples within(curves.samples.lower_bound(span.from),
                          curves.samples.upper_bound(span.to));
      known->second = sample_chain(
          [&](double frequency) {
            return solver_.solve({frequency, at.temperature});
          },
          span, accuracy_, within);
      within.merge(curves.samples);
      curves.samples = std::move(within);
    }
    if (const std::optional<ChainCurve>& fitted = known->second) return {span, &*fitted};
    if (halved == chain_halvings) return {span, nullptr};
    span = half_holding(span, at.frequency);
  }
}

ChainPoint ChainModel::result(const Conditions& at, double nudge, bool from_fit) {
  const double frequency = at.frequency * (1 + nudge);
  Curves& curves = curves_[temperature_key(at.temperature)];
  const bool is_new_point = !curves.singles.contains(at.frequency);
  const bool fit_pays = 2 * use_.points > solves_worth_a_fit || !curves.by_span.empty() ||
                        curves.single_solves >= solves_worth_a_fit;
  if (from_fit || (fit_pays && is_new_point && !is_direct_)) {
    if (const ChainCurve* fitted = curve(at).second) return fitted->at(frequency);
  }
  if (is_new_point && curves.singles.size() > most_singles) curves.singles.clear();
  auto known = curves.singles.find(frequency);
  if (known == curves.singles.end() || known->second.level != revision_) {
    known = curves.singles.insert_or_assign(frequency, solver_.solve({frequency, at.temperature}))
                .first;
    revision_ = known->second.level;
    ++curves.single_solves;
  }
  return {known->second};
}

}  // namespace cryoguide

#include "modes/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "modes/singularities.hpp"
#include "operators/treatment.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

constexpr double search_accuracy = 0.02;

bool has_resolved_conductor(const Layout& layout) {
  return std::ranges::any_of(layout.media(),
                             [](const Medium& medium) { return medium.role == Role::resolved; });
}

bool has_any_field(const Layout& layout) {
  for (int j = 0; j < layout.segments(1); ++j) {
    for (int i = 0; i < layout.segments(0); ++i) {
      if (layout.medium({i, j}).role == Role::dielectric) return true;
    }
  }
  return false;
}

// A grid given without an order gets the highest one, up to 16, that fits it.
int degree_of(const SolverSettings& settings) {
  if (settings.order || !settings.grid) return settings.order.value_or(2) / 2;
  int degree = 8;
  while (std::gcd((*settings.grid)[0], (*settings.grid)[1]) % degree != 0) --degree;
  return degree;
}

// A mirror must not cut through a block of the user's grid.
bool may_halve(const SolverSettings& settings, int axis) {
  return settings.symmetry &&
         (!settings.grid || (*settings.grid)[axis] / degree_of(settings) % 2 == 0);
}

}  // namespace

Plan::Plan(const Series& series, const ModeRequest& modes, const SolverSettings& settings)
    : series(series),
      modes(modes),
      settings(settings),
      layout(series, {may_halve(settings, 0), may_halve(settings, 1)}),
      conductors(layout),
      ideal(layout),
      corners(find_corners(layout)) {
  if (!has_any_field(layout)) throw InputError("regions: conductors fill the whole cross-section");
  sharp = !corners.empty() || has_resolved_conductor(layout);
  choose_operator();
  check_requested_grid();
  choose_tolerances();
  choose_wavenumber();
}

void Plan::choose_operator() {
  const std::array<Complex, 3> fill = series.section.fill->permittivity();
  hollow = series.section.regions.empty() && fill[0] == fill[1] && fill[1] == fill[2];
  const double lowest = ideal.nth_mode(1).cutoff_square();
  for (const Conditions& at : extreme_conditions(series)) {
    wall_strength_ =
        std::max(wall_strength_, ideal.wall_shift(Response(layout, at), lowest) / lowest);
  }
  const bool weak_walls = lowest > 0 && wall_strength_ < 0.3;
  near_ideal = hollow && (weak_walls || layout.has_meissner_wall());
  if (settings.operator_choice == OperatorChoice::helmholtz && !near_ideal) {
    throw InputError(
        hollow ? "operator: this guide has a mode at or near kc = 0, where the Helmholtz system "
                 "has false roots; use the vector operator"
               : "operator: the Helmholtz system needs a hollow guide with an isotropic fill; use "
                 "the vector operator");
  }
  vector = !near_ideal || settings.operator_choice == OperatorChoice::vector;
}

int Plan::requested_degree() const { return degree_of(settings); }

void Plan::check_requested_grid() const {
  for (const int axis : {0, 1}) {
    const int needed = std::max(2, layout.segments(axis) * requested_degree());
    if (settings.grid && (*settings.grid)[axis] < needed) {
      throw InputError(fmt::format(
          "grid: this section needs at least {} intervals along {} at order {}, not {}", needed,
          axis == 0 ? 'x' : 'y', 2 * requested_degree(), (*settings.grid)[axis]));
    }
  }
}

void Plan::choose_tolerances() {
  tolerances = sharp ? Tolerances{1e-4, 2e-3, 1e-3} : Tolerances{1e-8, 1e-6, 1e-5};
  if (settings.tolerance) {
    const double given = *settings.tolerance;
    tolerances = {given, given, std::max(10 * given, 1e-5)};
  }
  // These factors make rung 1 suffice for usual sections. A smooth section is cheap, and its
  // degenerate pairs split rightly only on an accurate grid.
  accuracy_ = sharp ? std::min(tolerances.large_part * (has_resolved_conductor(layout) ? 7 : 15),
                               search_accuracy)
                    : std::clamp(tolerances.large_part * 0.05, 1e-13, 5e-10);
  // A lone first mode has no such pair. Its impedance errs as the square root of its γ does.
  if (wants_first_mode_alone() &&
      ideal.nth_mode(2).cutoff_square() > 1.2 * ideal.nth_mode(1).cutoff_square()) {
    accuracy_ = std::max(accuracy_, std::min({tolerances.large_part * 0.05,
                                              0.1 * std::pow(tolerances.impedance, 2), 1e-5}));
  }
  if (sharp && settings.order && !settings.grid) accuracy_ /= 3;
}

void Plan::choose_wavenumber() {
  double cutoff_square = ideal.nth_mode(modes.names.empty() ? modes.count : 1).cutoff_square();
  for (const ModeName& name : modes.names) {
    const std::optional<IdealMode> mode =
        name.family == ModeName::Family::numbered ? ideal.nth_mode(name.m) : ideal.find(name);
    if (mode) cutoff_square = std::max(cutoff_square, mode->cutoff_square());
  }
  cutoff_square =
      std::max(cutoff_square, std::pow(pi / std::max(layout.size(0), layout.size(1)), 2));
  double least = std::numeric_limits<double>::infinity();
  double greatest = 0.0;
  for (const Medium& medium : layout.media()) {
    if (medium.role != Role::dielectric) continue;
    for (const Complex permittivity : medium.material->permittivity()) {
      least = std::min(least, permittivity.real());
      greatest = std::max(greatest, std::abs(permittivity));
    }
  }
  const double k0 = vacuum_wavenumber(std::ranges::max(series.frequencies));
  wavenumber_ = std::sqrt(cutoff_square + (hollow ? 0.0 : k0 * k0 * (greatest - least)));
}

bool Plan::wants_first_mode_alone() const {
  return near_ideal && modes.size() == 1 &&
         (modes.names.empty() || modes.names.front() == ideal.nth_mode(1).name);
}

// Across the first mode of a hollow guide, the field varies only as far as the walls disturb it.
double Plan::wavenumber_along(int axis) const {
  if (!wants_first_mode_alone()) return wavenumber_;
  const IdealMode first = ideal.nth_mode(1);
  return std::max(first.wavenumbers[axis],
                  wavenumber_ * std::clamp(30 * wall_strength_, 0.02, 1.0));
}

std::vector<double> Plan::solved_edges(int axis) const {
  std::vector<double> edges = layout.edges(axis);
  if (layout.halved()[axis]) edges.resize(layout.segments(axis) / 2 + 1);
  return edges;
}

GridSpans Plan::graded_grid(Resolution resolution) const {
  // Conductors can shorten the waves beyond the estimate, and degrees are cheap beside layers.
  if (sharp && !resolution.degree) resolution.wave_share = 0.02;
  GridSpans grid;
  for (const int axis : {0, 1}) {
    grid[axis] = graded_spans({solved_edges(axis), singularities(*this, axis, resolution.accuracy),
                               wavenumber_along(axis)},
                              resolution);
  }
  return grid;
}

GridSpans Plan::automatic_grid(int rung) const { return graded_grid({accuracy_, rung, {}}); }

GridSpans Plan::search_grid() const {
  return sharp ? graded_grid({search_accuracy, 0, {}}) : automatic_grid(0);
}

GridSpans Plan::probe_grid() const { return graded_grid({0.05, 0, {}}); }

GridSpans Plan::requested_grid(int rung) const {
  const int degree = requested_degree();
  if (settings.grid) {
    GridSpans grid;
    for (const int axis : {0, 1}) {
      const int blocks = (*settings.grid)[axis] / degree / (layout.halved()[axis] ? 2 : 1);
      grid[axis] = even_spans(solved_edges(axis), blocks, degree);
    }
    return grid;
  }
  Resolution resolution{tolerances.large_part, 0, degree};
  while (resolution.accuracy < 0.1 && unknowns(graded_grid(resolution)) > unknown_budget()) {
    resolution.accuracy *= 2;
  }
  resolution.rung = rung;
  return graded_grid(resolution);
}

double Plan::unknowns(const GridSpans& grid) const {
  double count = vector ? 3 : (layout.has_meissner_wall() ? 1 : 2);
  for (const std::vector<Span>& spans : grid) {
    count *= std::accumulate(spans.begin(), spans.end(), 1.0,
                             [](double sum, const Span& span) { return sum + span.degree; });
  }
  return count;
}

double Plan::unknown_budget() const { return vector ? 1.2e5 : 2e5; }

std::vector<SymmetryClass> Plan::symmetry_classes() const {
  const auto choices = [this](int axis) {
    return layout.halved()[axis] ? std::vector{Mirror::magnetic, Mirror::electric}
                                 : std::vector{Mirror::none};
  };
  std::vector<SymmetryClass> classes;
  for (const Mirror in_x : choices(0)) {
    for (const Mirror in_y : choices(1)) classes.push_back({in_x, in_y});
  }
  return classes;
}

}  // namespace cryoguide

#include "modes/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "support/error.hpp"

namespace cryoguide {
namespace {

constexpr Tolerances smooth_tolerances{1e-8, 1e-6, 1e-5, 1e-5};
constexpr Tolerances rounded_tolerances{1e-6, 1e-4, 1e-4,
                                        1e-3};  // for shapes or open walls with no edge
constexpr Tolerances sharp_tolerances{1e-4, 2e-3, 1e-3, 1e-2};
// What comes from the fields errs as much as ten times more than γ, and no less than this.
constexpr double field_error_ratio = 10.0;
constexpr double least_field_tolerance = 1e-5;

// Walls that may shift the lowest kc² by this share bring true modes near the false roots.
constexpr double strong_walls = 0.3;
constexpr int highest_grid_degree = 8;

constexpr double most_first_unknowns = 2e6;  // a first mesh may pass the budget, but not this

// The first mesh of a smooth section aims at this share of the tolerance, so that it usually
// suffices. Degenerate pairs split rightly only on an accurate mesh, which sets the upper bound.
constexpr double smooth_aim = 0.05;
constexpr Interval smooth_wave_errors{1e-13, 5e-10};
constexpr double loosest_lone_wave_error = 1e-5;
constexpr double lone_mode_gap = 1.2;  // the next mode's kc² over that of a mode that stands alone
// A sharp section's only has to tell the modes apart; refinement does the rest.
constexpr double sharp_wave_error = 2e-3;
// Across a hollow guide's first mode the field varies only as far as the walls disturb it: by this
// many times their shift of kc², and at least by the second figure.
constexpr double variation_by_walls = 30.0;
constexpr double least_variation = 0.02;
constexpr double near_index_margin = 0.02;  // in n²: how far below it the first mesh serves

// A grid given without an order gets the highest one that fits it.
int degree_of(const SolverSettings& settings) {
  if (settings.order || !settings.grid) return settings.order.value_or(2) / 2;
  int degree = highest_grid_degree;
  while (std::gcd((*settings.grid)[0], (*settings.grid)[1]) % degree != 0) --degree;
  return degree;
}

// A mirror must not cut through a block of the user's grid.
bool may_halve(const SolverSettings& settings, int axis) {
  return settings.symmetry &&
         (!settings.grid || (*settings.grid)[axis] / degree_of(settings) % 2 == 0);
}

}  // namespace

std::vector<Conditions> extreme_conditions(const Series& series) {
  const auto [lowest, highest] = std::ranges::minmax(series.frequencies);
  const auto [coldest, warmest] = std::ranges::minmax(series.temperatures);
  std::vector<Conditions> extremes{{lowest, coldest}, {highest, coldest}};
  if (warmest > coldest) extremes.insert(extremes.end(), {{lowest, warmest}, {highest, warmest}});
  return extremes;
}

Problem::Problem(const Series& series, const ModeRequest& request, const SolverSettings& settings)
    : section(series.section),
      request(request),
      settings(settings),
      extremes(extreme_conditions(series)),
      origin{series.frequencies.front(), series.temperatures.front()},
      geometry(std::make_shared<Geometry>(
          section, extremes, std::array{may_halve(settings, 0), may_halve(settings, 1)})),
      ideal(layout()),
      cuts(*geometry) {
  choose_operator();
  check_requested_grid();
  choose_tolerances();
  choose_waves();
  std::optional<Mesh> mesh =
      initial_mesh(*geometry, cuts, waves, most_first_unknowns / operator_kind->unknowns_a_point);
  if (!mesh) {
    throw InputError(fmt::format(
        "this section and these modes need over {:.0e} unknowns, where automatic meshes stop; "
        "check the units of its sizes and frequencies",
        most_first_unknowns));
  }
  first_mesh = std::move(*mesh);
  if (std::ranges::none_of(first_mesh.blocks, [this](const Block& block) {
        return layout().media()[block.medium].role == Role::dielectric;
      })) {
    throw InputError("regions: conductors fill the whole cross-section");
  }
  probes = Probes(layout(), first_mesh, waves);
}

void Problem::choose_operator() {
  const double lowest = ideal.nth_mode(1).cutoff_square();
  for (const Conditions& at : extremes) {
    wall_strength_ =
        std::max(wall_strength_, ideal.wall_shift(Response(layout(), at), lowest) / lowest);
  }
  near_ideal = layout().is_hollow() &&
               ((lowest > 0 && wall_strength_ < strong_walls) || layout().has_meissner_wall());
  if (settings.operator_choice == OperatorChoice::helmholtz && !near_ideal) {
    throw InputError(
        section.regions.empty()
            ? "operator: this guide has a mode at or near kc = 0, where the Helmholtz system "
              "has false roots; use the vector operator"
            : "operator: the Helmholtz system needs a hollow guide with an isotropic fill; use "
              "the vector operator");
  }
  if (near_ideal && settings.operator_choice != OperatorChoice::vector)
    operator_kind = layout().has_meissner_wall() ? &meissner_operator : &helmholtz_operator;
}

int Problem::requested_degree() const { return degree_of(settings); }

void Problem::check_requested_grid() const {
  if (settings.grid && (section.is_shaped() || layout().surroundings().any()))
    throw InputError(
        "grid: an even grid fits only rectangles in a closed box; give an order or a tolerance "
        "instead");
  for (const int axis : {0, 1}) {
    const int needed = std::max(2, layout().segments(axis) * requested_degree());
    if (settings.grid && (*settings.grid)[axis] < needed) {
      throw InputError(fmt::format(
          "grid: this section needs at least {} intervals along {} at order {}, not {}", needed,
          axis == 0 ? 'x' : 'y', 2 * requested_degree(), (*settings.grid)[axis]));
    }
  }
}

void Problem::choose_tolerances() {
  const bool has_edges = !geometry->corners.empty() ||
                         std::ranges::count(layout().media(), Role::resolved, &Medium::role) > 0;
  needs_refinement = has_edges || layout().surroundings().any() ||
                     (section.is_shaped() && !section.regions.empty());
  tolerances =
      has_edges ? sharp_tolerances : (needs_refinement ? rounded_tolerances : smooth_tolerances);
  // A loose tolerance must not combine modes that the usual one tells apart.
  if (permittivities().length() > 0)
    same_velocity = std::min(tolerances.large_part, settings.tolerance.value_or(unbounded));
  if (!settings.tolerance) return;
  const double of_fields = std::max(field_error_ratio * *settings.tolerance, least_field_tolerance);
  tolerances = {*settings.tolerance, *settings.tolerance, of_fields, of_fields};
}

Interval Problem::permittivities() const {
  Interval range{unbounded, 0.0};
  for (const Medium& medium : layout().media()) {
    const int index = static_cast<int>(&medium - layout().media().data());
    if (medium.role != Role::dielectric || !layout().holds(index)) continue;
    for (const Complex value : medium.material->permittivity()) {
      if (value.real() > 0)
        range = {std::min(range.from, value.real()), std::max(range.to, value.real())};
    }
  }
  return range;
}

std::optional<double> Problem::near_cutoff_square() const {
  if (!request.near_index) return std::nullopt;
  return std::pow(vacuum_wavenumber(origin.frequency), 2) *
         (permittivities().from - *request.near_index * *request.near_index);
}

// Below the n² of the modes that are wanted. A guide's first modes are no faster than those of any
// one of its regions between electric walls.
double Problem::least_square() const {
  double least = permittivities().from;
  if (line_count() > 0 || !needs_refinement || !request.names.empty()) return least;
  const double k0 = vacuum_wavenumber(extremes.front().frequency);
  for (size_t r = 0; r < section.regions.size(); ++r) {
    const Region& region = section.regions[r];
    if (region.material->kind() != MaterialKind::dielectric) continue;
    const auto covers = [&](const Region& later) {
      return later.material != region.material && later.x.from < region.x.to &&
             later.x.to > region.x.from && later.y.from < region.y.to && later.y.to > region.y.from;
    };
    if (std::any_of(section.regions.begin() + r + 1, section.regions.end(), covers)) continue;
    const double wavenumber = pi * std::sqrt(2.0 + 2 * request.count) / region.thickness();
    least =
        std::max(least, region.material->permittivity()[2].real() - std::pow(wavenumber / k0, 2));
  }
  return request.near_index ? std::max(permittivities().from,
                                       std::pow(*request.near_index, 2) * (1 - near_index_margin))
                            : least;
}

void Problem::choose_waves() {
  const IdealMode first = ideal.nth_mode(1);
  double cutoff_square = std::pow(pi / std::max(layout().size(0), layout().size(1)), 2);
  cutoff_square = std::max(
      cutoff_square, ideal.nth_mode(request.names.empty() ? request.count : 1).cutoff_square());
  for (const ModeName& name : request.names) {
    const std::optional<IdealMode> mode =
        name.family == ModeName::Family::numbered ? ideal.nth_mode(name.m) : ideal.find(name);
    if (mode) cutoff_square = std::max(cutoff_square, mode->cutoff_square());
  }
  if (const std::optional<double> wanted = near_cutoff_square()) {
    cutoff_square = std::max(cutoff_square, *wanted);
    if (near_ideal) {
      for (const IdealMode& mode : ideal.modes_near(*wanted, request.count))
        cutoff_square = std::max(cutoff_square, mode.cutoff_square());
    }
  }
  const double wavenumber = std::sqrt(cutoff_square);
  const double aim = smooth_aim * tolerances.large_part;
  waves = {{wavenumber, wavenumber},
           needs_refinement ? sharp_wave_error
                            : std::clamp(aim, smooth_wave_errors.from, smooth_wave_errors.to)};

  // A field oscillates only in a medium denser than the thinnest, and elsewhere decays. A smooth
  // section's first mesh is to follow that decay too.
  const Interval range = permittivities();
  const double k0 = vacuum_wavenumber(extremes.back().frequency);
  const double least = least_square();
  for (int m = 0; const std::array<Interval, 2>& extent : layout().extents()) {
    const auto [xx, yy, zz] = field_permittivity(layout().media()[m++]);
    const double densest =
        needs_refinement ? std::max({xx.real(), yy.real(), zz.real()}) : range.to;
    if (densest > least && extent[0].length() > 0)
      waves.loadings.push_back({extent, k0 * k0 * (densest - least)});
  }
  waves.any_direction = section.is_shaped();

  const bool first_alone =
      near_ideal && request.size() == 1 && !request.near_index &&
      (request.names.empty() || request.names.front() == first.name) &&
      ideal.nth_mode(section.round ? 3 : 2).cutoff_square() > lone_mode_gap * first.cutoff_square();
  if (!first_alone) return;
  for (int axis = 0; axis < 2 && !section.round; ++axis) {
    waves.wavenumbers[axis] = std::max(
        first.wavenumbers[axis],
        wavenumber * std::clamp(variation_by_walls * wall_strength_, least_variation, 1.0));
  }
  // An impedance errs as the square root of what γ does.
  const double for_impedance = std::pow(tolerances.impedance, 2) / field_error_ratio;
  waves.error = std::max(waves.error, std::min({aim, for_impedance, loosest_lone_wave_error}));
}

Mesh Problem::slower_mesh(std::array<int, 2> slower) const {
  if (slower == std::array{0, 0}) return first_mesh;
  Waves own = waves;
  for (const int axis : {0, 1}) own.wavenumbers[axis] *= std::exp2(-slower[axis] / 2.0);
  return initial_mesh(*geometry, cuts, own, unbounded).value_or(first_mesh);
}

std::vector<SymmetryClass> Problem::symmetry_classes() const {
  const auto choices = [this](int axis) {
    return layout().halved()[axis] ? std::vector{Mirror::magnetic, Mirror::electric}
                                   : std::vector{Mirror::none};
  };
  std::vector<SymmetryClass> classes;
  for (const Mirror in_x : choices(0)) {
    for (const Mirror in_y : choices(1)) classes.push_back({in_x, in_y});
  }
  return classes;
}

}  // namespace cryoguide

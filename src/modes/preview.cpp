#include "modes/preview.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "modes/candidates.hpp"
#include "space/mesh_lines.hpp"

namespace cryoguide {
namespace {

// Of the wave impedance. A wall's condition errs as its square.
constexpr double small_impedance = 0.05;
constexpr double curved_entries =
    3.0;                              // times as many, since a curved block joins all its unknowns
constexpr double sharp_growth = 4.0;  // of the unknowns by refinement, at the default tolerance

// An estimate: the terms and five PETSc matrices share each entry of a row, nested dissection fills
// as N log N, and each mode keeps its vectors and fields.
double bytes_for(const Problem& problem, double unknowns, int degree) {
  const double entries = problem.operator_kind->entries_a_row * (degree > 1 ? 2 : 1) *
                         (problem.section.is_shaped() ? curved_entries : 1);
  const double fill = problem.operator_kind->fill_a_row * std::log2(unknowns);
  return unknowns * (150 * entries + 22 * fill + 700 + 500.0 * problem.request.size());
}

std::vector<Span> requested_spans(const Problem& problem, int axis) {
  std::vector<Span> spans;
  const int degree = problem.requested_degree();
  for (const auto& [extent, segment] :
       even_intervals(problem.layout(), axis, (*problem.settings.grid)[axis] / degree))
    spans.push_back({extent, degree});
  return spans;
}

std::vector<std::array<double, 4>> outlines(const Layout& layout, const Mesh& mesh) {
  std::vector<std::array<double, 4>> all;
  for (const Block& block : mesh.blocks) {
    for (const Reflection image : layout.images()) {
      if (!lies_in_box(layout, block)) continue;
      std::array<double, 4>& outline = all.emplace_back();
      for (const Side side : all_sides) {
        const int axis = normal_of(side);
        outline[image[axis] ? side ^ 1 : side] =
            image[axis] ? layout.size(axis) - block.end(side) : block.end(side);
      }
    }
  }
  return all;
}

std::vector<Complex> curved_outlines(const Layout& layout, const Mesh& mesh) {
  constexpr int steps = points_a_block / 4;
  std::vector<Complex> points;
  for (const Block& block : mesh.blocks) {
    for (const Reflection image : layout.images()) {
      for (int k = 0; k < points_a_block && lies_in_box(layout, block); ++k) {
        const double t = 1.0 * (k % steps) / steps;
        const std::array<Position, 4> round{{{t, 0.0}, {1.0, t}, {1 - t, 1.0}, {0.0, 1 - t}}};
        points.push_back(layout.reflected(TrueBlock(layout, block).at(round[k / steps]), image));
      }
    }
  }
  return points;
}

bool asks_for_lines(const Problem& problem) {
  using enum ModeName::Family;
  const std::vector<ModeName>& names = problem.request.names;
  return problem.line_count() > 0 &&
         (names.empty() ? !problem.request.near_index
                        : std::ranges::any_of(names, [](const ModeName& name) {
                            return name.family == tem || name.family == even || name.family == odd;
                          }));
}

// Which of the two a line gets is known only once its dispersion is measured, in choose_solver.
std::string describe_equations(const Problem& problem) {
  const OperatorChoice choice = problem.settings.operator_choice;
  if (choice == OperatorChoice::quasi_static) return "static equations";
  const std::string full_wave = fmt::format("{} operator", problem.operator_kind->name);
  const bool may_be_static = choice == OperatorChoice::automatic && !problem.near_ideal &&
                             problem.settings.eigensolver == Eigensolver::automatic &&
                             asks_for_lines(problem);
  return may_be_static ? fmt::format("static equations ({} where dispersion matters)", full_wave)
                       : full_wave;
}

std::string describe_method(const Problem& problem, const Preview& preview, int degree) {
  const size_t images = problem.layout().images().size();
  return fmt::format(
      "{}, order {}{}, {}{}", describe_equations(problem),
      problem.has_requested_mesh() ? "" : "up to ", 2 * degree,
      problem.settings.grid
          ? fmt::format("{}x{} intervals", preview.grid_lines[0].size() - 1,
                        preview.grid_lines[1].size() - 1)
          : fmt::format("{} blocks before refinement",
                        preview.blocks.size() + preview.curved_blocks.size() / points_a_block),
      images == 4 ? ", solved on a quarter" : (images == 2 ? ", solved on a half" : ""));
}

std::vector<std::string> model_warnings(const Problem& problem) {
  std::vector<std::string> warnings;
  const Layout& layout = problem.layout();
  if (layout.has_meissner_wall()) {
    warnings.emplace_back(
        "the Meissner wall is a published model, not a consequence of London's equations; for "
        "design work use a superconductor's surface impedance");
  }
  const double fill_impedance = eta0 / std::sqrt(std::abs(problem.section.fill->permittivity()[2]));
  for (const Conditions& at : problem.extremes) {
    const Response response(layout, at);
    for (size_t s = 0; s < layout.surfaces().size(); ++s) {
      const Surface& surface = layout.surfaces()[s];
      if (!surface.sheet && std::abs(response.impedance[s]) > small_impedance * fill_impedance) {
        warnings.push_back(fmt::format(
            "the surface impedance of '{}' is not small beside the wave impedance of the fill, so "
            "a wall of it is only roughly modelled",
            surface.material->name()));
      }
    }
  }
  for (size_t r = 0; r < problem.section.regions.size(); ++r) {
    const Surface& surface = layout.surfaces()[surface_of_region(r)];
    if (surface.is(MaterialKind::impedance) && !surface.sheet &&
        problem.section.regions[r].treatment == Treatment::automatic) {
      warnings.push_back(fmt::format(
          "a region of '{}' is too thick and narrow for a film, so it is taken as a bulk "
          "conductor of that surface impedance; treatment = \"resolved\" makes it a film",
          surface.material->name()));
    }
  }
  std::ranges::sort(warnings);
  warnings.erase(std::unique(warnings.begin(), warnings.end()), warnings.end());
  return warnings;
}

}  // namespace

Preview preview(const Series& series, const ModeRequest& modes, const SolverSettings& settings) {
  const Problem problem(series, modes, settings);
  check_mode_names(problem);
  const Layout& layout = problem.layout();
  const Mesh automatic = problem.refinement.enriched(problem.first_mesh);
  const double first = problem.unknowns_of(automatic);
  const double refined =
      std::max(first, std::min(first * (problem.needs_refinement ? sharp_growth : 1.0),
                               problem.operator_kind->budget));

  Preview made;
  int degree = 1;
  double reported = settings.grid ? problem.operator_kind->unknowns_a_point
                                  : (settings.order ? problem.operator_kind->budget : refined);
  double whole = settings.grid ? reported : reported * static_cast<double>(layout.images().size());
  for (const int axis : {0, 1}) {
    const std::vector<Span> spans =
        settings.grid ? requested_spans(problem, axis) : spans_along(automatic, axis);
    const std::vector<double> nodes = nodes_of(spans);
    made.grid_lines[axis] = layout.atlas() != nullptr ? std::vector{0.0, layout.size(axis)}
                                                      : unfolded(layout, axis, nodes);
    degree = std::max(degree, std::ranges::max(spans, {}, &Span::degree).degree);
    if (!settings.grid) continue;
    reported *= static_cast<double>(nodes.size());
    whole *= static_cast<double>(made.grid_lines[axis].size());
  }
  if (settings.order) degree = problem.requested_degree();
  if (layout.atlas() != nullptr) {
    made.curved_blocks = curved_outlines(layout, automatic);
  } else if (!settings.grid) {
    made.blocks = outlines(layout, automatic);
  }
  made.matrix_unknowns = std::lround(reported);
  made.unknowns = std::lround(whole);
  const double classes =
      static_cast<double>(std::min<size_t>(layout.images().size(), modes.size()));
  made.memory_bytes =
      classes * (1.5 * bytes_for(problem, refined, 2) +
                 (problem.has_requested_mesh() ? bytes_for(problem, reported, degree) : 0));
  made.method = describe_method(problem, made, degree);
  made.warnings = model_warnings(problem);
  return made;
}

}  // namespace cryoguide

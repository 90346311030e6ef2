#include "run/preflight.hpp"

#include <fmt/format.h>

#include <set>

#include "io/formats/readable_numbers.hpp"
#include "io/results/spice.hpp"
#include "io/results/touchstone.hpp"
#include "model/limits.hpp"
#include "modes/signals.hpp"
#include "network/circuit_study.hpp"
#include "run/console.hpp"
#include "run/model_warnings.hpp"
#include "run/plan.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

void check_single_curve(const Study& study) {
  if (study.series.size() == 1 && study.series[0].temperatures.size() == 1 &&
      study.modes.size() == 1) {
    return;
  }
  throw InputError(
      "a Touchstone or SPICE file holds one mode, or the matrices, of one section at one "
      "temperature, or one circuit; ask for just that, or store the result as .h5 and choose with "
      "'cryoguide export'");
}

void check_matrices(const Study& study, long rows) {
  if (study.target)
    throw InputError("target: matrices are not solved for a target; use sweep for that");
  if (study.solver.order || study.solver.grid)
    throw InputError("solver: matrices take no order or grid; give a tolerance");
  if (rows > max_rows)
    throw InputError(
        fmt::format("these matrices have {} entries; the limit is {}", rows, max_rows));
  const auto conductors = [](const Series& series) {
    std::vector<std::string> names;
    for (const Signal& signal : signals_of(series)) names.push_back(signal.name);
    return join(names, ", ");
  };
  const auto section = [&](const Series& series) {
    std::string label = study.varied.empty() ? series.guide + " and " + series.wall + " walls" : "";
    for (std::size_t k = 0; k < study.varied.size(); ++k) {
      label += (k > 0 ? " and " : "") + study.varied[k].name + " = " +
               readable(k == 0 ? series.parameter : series.parameter2, study.varied[k].unit);
    }
    return label;
  };
  const std::string first = conductors(study.series.front());
  for (const Series& series : study.series) {
    if (conductors(series) == first) continue;
    throw InputError(
        fmt::format("conductors touch in some sections and not in others: with {} they are {}, but "
                    "with {} they are {}",
                    section(study.series.front()), first, section(series), conductors(series)));
  }
}

void check_output(const Study& study, const RunRequest& request, long points) {
  const Output& output = request.output;
  check_output_suits(output, request.purpose,
                     blank_results(result_columns(study, request.purpose, request.ports())));
  const bool matrices = request.purpose == Purpose::matrices;
  if (matrices) check_matrices(study, points * rows_a_point(study, request.purpose));
  if (output.uses(ResultFormat::spice)) check_spice_source(matrices, points);
  if (output.uses(ResultFormat::touchstone) || output.uses(ResultFormat::spice)) {
    check_single_curve(study);
    const std::size_t lines = matrices ? signals_of(study.series.front()).size() : 1;
    check_ports(output.presentation.ports,
                request.circuit != nullptr ? request.ports() : 2 * lines);
    if (points == 0) throw InputError("--shard: this shard has no point to write as Touchstone");
  }
  if (request.fields && !output.to_hdf5() && !request.dry_run) {
    throw InputError("fields are stored in an HDF5 file; name one, as in -o fields.h5");
  }
  if (request.resume && !output.file) {
    throw InputError("--resume: needs -o FILE, since a run's points are saved beside its output");
  }
  if (output.file) check_can_write(*output.file, output.force || request.resume);
}

// The plan is in comments, so that the whole is a case file.
void print_dry_run(const Study& study, Purpose purpose, const Demand& demand, int ranks,
                   int groups) {
  print_output(
      fmt::format("{}\n"
                  "# Points:   {}, giving {} rows\n"
                  "# Method:   {}\n"
                  "# Unknowns: {}, in matrices of {}\n"
                  "# Ranks:    {}, with {} for each solve\n"
                  "# Memory:   about {} beyond the program itself\n",
                  study.resolved_case, demand.points, demand.points * rows_a_point(study, purpose),
                  demand.method, demand.unknowns, demand.matrix_unknowns, ranks, ranks / groups,
                  readable(total_bytes(demand, groups), "B", 2)));
}

void preflight_circuit(const CircuitStudy& study, const RunRequest& request, long points) {
  std::vector<std::string> warnings;
  for (const std::size_t k : std::set{std::size_t{0}, study.points.series.size() - 1})
    add_circuit_warnings(warnings, study.circuit(k), study.points.series[k]);
  if (request.output.presentation.resonances && !study.description.is_searched()) {
    warnings.emplace_back(
        "no resonance is looked for; that needs a range of frequencies, START:STOP:COUNT, and no "
        "--no-resonances");
  }
  for (const std::string& warning : warnings) print_warning(warning);
  if (!request.dry_run) return;
  print_output(fmt::format("{}\n# Points: {}, besides those across resonances\n# Ports:  {}\n",
                           study.points.resolved_case, points, study.description.ports()));
}

}  // namespace

int preflight(const Study& study, const RunRequest& request, long points, int ranks,
              const MemoryAtHand& memory) {
  check_output(study, request, points);
  if (request.circuit != nullptr) {
    preflight_circuit(*request.circuit, request, points);
    return ranks;
  }
  const auto& fields = request.fields;
  const Demand demand = demand_of(study, request.purpose, points,
                                  fields ? std::optional(fields->grid()) : std::nullopt);
  const int groups = choose_groups(demand, ranks, request.ranks_per_solve, memory);
  for (const std::string& warning : demand.warnings) print_warning(warning);
  if (fields && fields->approximate()) {
    print_warning("--fields: a value is not among the sweep's own, so the nearest point is stored");
  }
  if (request.dry_run) print_dry_run(study, request.purpose, demand, ranks, groups);
  return groups;
}

}  // namespace cryoguide

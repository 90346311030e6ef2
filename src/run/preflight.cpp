#include "run/preflight.hpp"

#include <fmt/format.h>

#include "io/formats/readable_numbers.hpp"
#include "run/console.hpp"
#include "run/plan.hpp"

namespace cryoguide {
namespace {

void check_single_curve(const Study& study) {
  if (study.series.size() == 1 && study.series[0].temperatures.size() == 1 &&
      study.modes.size() == 1) {
    return;
  }
  throw InputError(
      "a Touchstone file holds one mode of one guide at one temperature; ask for just that, or "
      "store the result as .h5 and choose with 'cryoguide export'");
}

void check_output(const Study& study, const RunRequest& request, long points) {
  const Output& output = request.output;
  chosen_columns(blank_results(result_columns(study, request.purpose)),
                 output.presentation.columns);
  if (output.uses(ResultFormat::touchstone)) {
    check_single_curve(study);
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
void print_dry_run(const Study& study, const Demand& demand, int ranks, int groups) {
  print_output(
      fmt::format("{}\n"
                  "# Points:   {}, giving {} rows\n"
                  "# Method:   {}\n"
                  "# Unknowns: {}, in matrices of {}\n"
                  "# Ranks:    {}, with {} for each solve\n"
                  "# Memory:   about {} beyond the program itself\n",
                  study.resolved_case, demand.points, demand.points * study.modes.size(),
                  demand.method, demand.unknowns, demand.matrix_unknowns, ranks, ranks / groups,
                  readable(total_bytes(demand, groups), "B", 2)));
}

}  // namespace

int preflight(const Study& study, const RunRequest& request, long points, int ranks,
              const MemoryAtHand& memory) {
  check_output(study, request, points);
  const auto& fields = request.fields;
  const Demand demand =
      demand_of(study, points, fields ? std::optional(fields->grid()) : std::nullopt);
  const int groups = choose_groups(demand, ranks, request.ranks_per_solve, memory);
  for (const std::string& warning : demand.warnings) print_warning(warning);
  if (fields && fields->approximate()) {
    print_warning("--fields: a value is not among the sweep's own, so the nearest point is stored");
  }
  if (request.dry_run) print_dry_run(study, demand, ranks, groups);
  return groups;
}

}  // namespace cryoguide

#include "run/output.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "io/formats/touchstone_reader.hpp"
#include "io/formats/xdmf.hpp"
#include "io/results/circuit_columns.hpp"
#include "io/results/result_writer.hpp"
#include "io/results/touchstone.hpp"
#include "run/console.hpp"
#include "run/transcript.hpp"
#include "support/place.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"
#include "support/units.hpp"

namespace cryoguide {
namespace {

std::optional<ResultFormat> format_by_ending(const std::filesystem::path& file) {
  const std::string ending = lower_case(file.extension().string());
  if (ending == ".h5" || ending == ".hdf5") return std::nullopt;
  if (ending == ".csv") return ResultFormat::csv;
  if (ending == ".md") return ResultFormat::markdown;
  if (ending == ".txt") return ResultFormat::text;
  if (ending == ".cir" || ending == ".sp") return ResultFormat::spice;
  if (ending.starts_with(".s") && ports_of_ending(file) > 0) return ResultFormat::touchstone;
  throw InputError(
      fmt::format("-o: {} must end in .h5, .csv, .md, .txt or .s2p (.s1p, .s3p, ...), or for "
                  "matrices in .cir, to give its format",
                  in_quotes(file.string())));
}

double parse_guide_length(const std::string& text) {
  const double length = parse_quantity(text, Dimension::length);
  if (length <= 0.0) throw InputError("the length must be positive");
  return length;
}

void warn_of_reference(ResultFormat format, const Table& results, Purpose purpose) {
  if (format != ResultFormat::touchstone || !lists_modes(purpose)) return;
  if (const std::optional<std::string> warning = reference_warning(results))
    print_warning(*warning);
}

}  // namespace

Output parse_output(const OutputOptions& options) {
  Output output{.force = options.force};
  if (options.format) {
    output.printed = static_cast<ResultFormat>(index_of_name(
        "--format", *options.format, {"text", "csv", "markdown", "touchstone", "spice"}));
  } else if (options.quiet && options.file) {
    output.printed.reset();
  }
  if (options.file) {
    output.file = *options.file;
    output.file_format = format_by_ending(*options.file);
    output.presentation.ports = ports_of_ending(*output.file);
  }
  if (options.columns) output.presentation.columns = split(*options.columns, ',');

  output.presentation.resonances = options.resonances;
  if (options.length) {
    output.presentation.length =
        at_place("--length", [&] { return parse_guide_length(*options.length); });
  }
  return output;
}

void check_output_suits(const Output& output, Purpose purpose, const Table& columns) {
  const Presentation& shown = output.presentation;
  const bool is_network = output.uses(ResultFormat::touchstone) || output.uses(ResultFormat::spice);
  const bool has_length = !std::isnan(shown.length);
  if (purpose == Purpose::circuit) {
    if (has_length) throw InputError("--length: a circuit has its lengths in its case");
    if (is_network && shown.resonances)
      throw InputError("--resonances: a list of them is text, CSV or Markdown");
  } else if (shown.resonances) {
    throw InputError("--resonances: only the result of a circuit has them");
  } else if (is_network != has_length) {
    throw InputError(
        has_length
            ? "--length: serves only Touchstone and SPICE output, as with -o FILE.s2p"
            : fmt::format("{} output needs a --length of guide or line, as in --length 25.4mm",
                          output.uses(ResultFormat::spice) ? "SPICE" : "Touchstone"));
  }
  chosen_columns(shown.resonances ? resonance_list(columns) : columns, shown.columns);
}

void print_results(const Output& output, const Table& results, const ResultHeader& header) {
  record_table(results, &header);
  if (header.purpose == Purpose::circuit) record_table(resonance_list(results));
  if (!output.printed) return;
  write_results(results, header.purpose, *output.printed, output.presentation, print_output);
  if (output.printed != output.file_format)
    warn_of_reference(*output.printed, results, header.purpose);
}

void write_text_draft(const DraftFile& draft, const Output& output, const Table& results,
                      Purpose purpose) {
  OpenFile file(draft.path(), O_WRONLY | O_CREAT | O_TRUNC);
  write_results(results, purpose, output.file_format.value(), output.presentation,
                [&](std::string_view text) { file.write(text); });
  file.close();
  warn_of_reference(*output.file_format, results, purpose);
}

void update_xdmf_beside(const Output& output) {
  namespace fs = std::filesystem;
  if (!output.to_hdf5()) return;
  const fs::path& result = output.file.value();
  const fs::path xdmf = fs::path(result).replace_extension(".xmf");
  const std::optional<std::string> named = result_named_by(xdmf);
  const bool is_own = named == result.filename().string();
  const std::string text = xdmf_of_result(result);
  std::error_code error;
  if (text.empty()) {
    if (is_own) fs::remove(xdmf, error);
    if (error) throw Failure(fmt::format("cannot remove {}: {}", xdmf.string(), error.message()));
    return;
  }
  // NAME.h5 and NAME.hdf5 compete for one NAME.xmf.
  const bool is_orphan = named && !fs::exists(result.parent_path() / *named, error);
  if (is_own || is_orphan || !fs::exists(fs::symlink_status(xdmf, error))) {
    return replace_file(xdmf, text);
  }
  print_warning(
      fmt::format("{} is kept, since it is not cryoguide's own file for {}; to get one, move it "
                  "away and repeat the command with --force",
                  xdmf.string(), result.string()));
}

ExitStatus report_convergence(const Table& results) {
  for (const std::string& warning : row_warnings(results)) print_warning(warning);
  const std::size_t missed = count_unconverged(results);
  if (missed == 0) return ExitStatus::done;
  print_warning(fmt::format("{} of {} rows missed their {} and are marked unconverged", missed,
                            results.rows(),
                            results.find("solved_remark") != nullptr ? "target" : "tolerance"));
  return ExitStatus::unconverged;
}

}  // namespace cryoguide

// cryoguide plot: reads the options and guards the files; cryoguide_plot/ does the drawing.
#include <fmt/format.h>

#include <climits>
#include <filesystem>

#include "command.hpp"
#include "io/case/case_loader.hpp"
#include "io/case/case_reader.hpp"
#include "io/case/circuit_loader.hpp"
#include "io/formats/files.hpp"
#include "io/results/measured_overlay.hpp"
#include "io/results/parameter_columns.hpp"
#include "io/results/result_writer.hpp"
#include "network/netlist.hpp"
#include "picture_format.hpp"
#include "plotter.hpp"
#include "run/console.hpp"
#include "run/signals.hpp"
#include "support/error.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"
#include "support/text_file.hpp"
#include "support/units.hpp"
#include "text_output.hpp"

namespace cryoguide {
namespace {

// "X0:X1,Y0:Y1" as four lengths in metres.
std::string zoom_window(const std::string& text) {
  const std::vector<std::string> ranges = split(text, ',');
  std::vector<std::string> ends;
  for (const std::string& range : ranges) {
    const std::vector<std::string> pair = split(range, ':');
    if (ranges.size() != 2 || pair.size() != 2) {
      throw InputError("expected X0:X1,Y0:Y1, as in 0.9mm:1.1mm,0.4mm:0.6mm");
    }
    const double from = parse_quantity(pair[0], Dimension::length);
    const double to = parse_quantity(pair[1], Dimension::length);
    if (from >= to) throw InputError(in_quotes(range) + " does not increase");
    ends.push_back(fmt::format("{},{}", from, to));
  }
  return join(ends, ",");
}

// A circuit's are in the order of their names.
Study sections_of_case(const std::filesystem::path& file, const CaseOptions& options) {
  if (!describes_circuit(parse_case_root(read_text_file(file), file.string())))
    return load_study(file, options);
  const CircuitStudy circuit = load_circuit(file, options);
  Study study;
  for (std::size_t k = 0; k < circuit.description.sections.size(); ++k) {
    Series& series = study.series.emplace_back(circuit.points.series.front());
    series.section = section_of(circuit.description, k);
    series.guide = circuit.description.sections[k].name;
    series.wall = series.section.walls[bottom]->name();
  }
  if (study.series.empty())
    throw InputError(file.string() + ": this circuit has no section to draw");
  return study;
}

class PlotCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required(
        "FILE", file_,
        "A result (.h5) of modes, matrices or a circuit, or a case (.toml) to see its geometry");
    arguments.option("-o,--output", "FILE", output_, "The picture: .png, .svg or .pdf");
    arguments.flag("--force", force_, "Replace the picture if it exists");
    arguments.heading("What to draw");
    arguments.option(
        "--figure", "NAME", figure_,
        "Curves: attenuation, dispersion, impedance, permittivity, power, cutoff, solved. "
        "Fields: fields, components, top, side, wall-currents, current-density, "
        "loss, tilt. Circuits: db, phase, delay, smith, resonances. Or geometry. Default: what "
        "suits the file");
    arguments.option("--column", "NAMES", column_, "Draw these columns of the result instead");
    arguments.option("--against", "NAME", against_,
                     "frequency, wavelength, temperature, or a varied parameter");
    arguments.option("--entries", "NAMES", entries_, "Of a circuit's S, such as s21,s11");
    arguments.option("--measured", "FILE", measured_,
                     "Lay a Touchstone or CSV file over a circuit's S");
    arguments.heading("Which rows");
    arguments.option("--guide", "NAMES", choice_.guide, "Only these guides");
    arguments.option("--wall", "NAMES", choice_.wall, "Only these wall materials");
    arguments.option("--mode", "NAMES", choice_.mode, "Only these modes");
    arguments.option("--freq", "F", choice_.frequency, "Only the frequency nearest to this");
    arguments.option("--temperature", "T", choice_.temperature, "Only the nearest temperature");
    arguments.option("--parameter", "VALUE", parameters_[0], "Only the nearest varied value");
    arguments.option("--parameter2", "VALUE", parameters_[1], "The same for the second parameter");
    arguments.option("--row", "K", row_, "Only this row, or this cross-section of a case, from 0");
    arguments.heading("The view");
    arguments.option("--zoom", "WHERE", zoom_,
                     "X0:X1,Y0:Y1, a region's name, or none. Default: the box and close views");
    arguments.option("--at", "L", at_, "The y of the top view's cut, or the x of the side view's");
    arguments.option("--scale", "NAME", scale_, "linear or log. Default: what suits the values");
    arguments.option("--title", "TEXT", title_, "Replace the title; '' leaves it out");
    arguments.option("--dpi", "N", dpi_, "Dots per inch (200)");
    arguments.examples({"cryoguide plot sweep.h5 -o loss.png",
                        "cryoguide plot te10.h5 --figure wall-currents -o currents.pdf",
                        "cryoguide plot finline.toml -o geometry.svg"});
  }

  ExitStatus run(const Invocation& /*invocation*/) override {
    if (!output_) throw InputError("plot needs a name for the picture, as in -o figure.png");
    if (figure_ && column_) throw InputError("give --figure or --column, not both");
    options_ = {"--format=" + picture_format(*output_)};
    pass_view_options();
    check_can_write(*output_, force_);

    const DraftFile picture(*output_);
    // What the plotting program needs besides a result.
    const DraftFile extra(std::filesystem::path(*output_).replace_extension(".h5"));
    if (equal_ignoring_case(std::filesystem::path(file_).extension().string(), ".toml")) {
      if (parameters_[0] || parameters_[1]) {
        throw InputError(
            "--parameter picks rows of a result; choose a case's cross-section with --row");
      }
      if (measured_) throw InputError("--measured: needs a circuit's result, not its case");
      write_preview(sections_of_case(file_, choice_), extra.path());
      pass("result", extra.path().string());
    } else {
      pass_row_choice();
      // This refuses a damaged, foreign or newer file.
      const StoredResult stored = read_result_guarded(file_);
      pass_parameter_choice(stored.header.varied);
      if (measured_) pass_measurement(*measured_, stored.results, extra);
      pass("result", file_);
    }
    pass("output", picture.path().string());
    const ExitStatus status = run_plotter(options_);
    if (status == ExitStatus::done) picture.publish(force_);
    return status;
  }

 private:
  using Text = Arguments::Text;

  void pass(const std::string& name, const Text& text) {
    if (text) options_.push_back(fmt::format("--{}={}", name, *text));
  }

  // Passes on what `read` makes of the text, and names the option in any refusal.
  template <typename Reader>
  void pass_read(const char* option, const std::string& name, const Text& text, Reader read) {
    try {
      if (text) pass(name, fmt::format("{}", read(*text)));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", option, error.what()));
    }
  }

  void pass_quantity(const char* option, const std::string& name, const Text& text, Dimension of) {
    pass_read(option, name, text, [of](const auto& value) { return parse_quantity(value, of); });
  }

  void pass_view_options() {
    pass("figure", figure_);
    pass("column", column_);
    pass("against", against_);
    pass("entries", entries_);
    pass("title", title_);
    pass_quantity("--at", "at", at_, Dimension::length);
    pass_read("--row", "row", row_, [](const auto& k) { return parse_integer(k, 0, INT_MAX); });
    pass_read("--dpi", "dpi", dpi_, [](const auto& n) { return parse_integer(n, 30, 1200); });
    pass_read("--scale", "scale", scale_, [](const auto& name) {
      const std::vector<std::string> scales{"linear", "log"};
      return scales[index_of_name("scale", name, scales)];
    });
    if (zoom_ && zoom_->find(':') != std::string::npos) {
      pass_read("--zoom", "window", zoom_, zoom_window);
    } else {
      pass("zoom", zoom_);
    }
  }

  void pass_measurement(const std::filesystem::path& file, const Table& results,
                        const DraftFile& copy) {
    std::vector<std::string> warnings;
    const Table table =
        at_place("--measured", [&] { return measured_overlay(file, results, warnings); });
    for (const std::string& warning : warnings) print_warning(warning);
    fill_draft(copy, [&](const TextSink& sink) { write_table(table, TableFormat::csv, sink); });
    pass("measured", copy.path().string());
    pass("measured_name", file.filename().string());
  }

  void pass_row_choice() {
    pass("guide", choice_.guide);
    pass("wall", choice_.wall);
    pass("mode", choice_.mode);
    pass_quantity("--freq", "frequency", choice_.frequency, Dimension::frequency);
    pass_quantity("--temperature", "temperature", choice_.temperature, Dimension::temperature);
  }

  void pass_parameter_choice(const std::vector<VariedParameter>& varied) {
    for (std::size_t i = 0; i < parameters_.size(); ++i) {
      if (!parameters_.at(i)) continue;
      const std::string name = parameter_column_names.at(i);
      if (i >= varied.size()) throw InputError("--" + name + ": this result has none");
      pass_quantity(("--" + name).c_str(), name, parameters_.at(i),
                    dimension_with_unit(varied[i].unit));
    }
  }

  std::string file_;
  std::array<Text, max_varied> parameters_;
  Text output_, figure_, column_, against_, row_, zoom_, at_, scale_, title_, dpi_;
  Text entries_, measured_;
  CaseOptions choice_;  // picks rows of a result, and overrides a case
  bool force_ = false;
  std::vector<std::string> options_;  // for the plotting program
};

const Registration<PlotCommand> plot_registration{70, "plot",
                                                  "Draw curves, fields or a case's geometry"};

}  // namespace
}  // namespace cryoguide

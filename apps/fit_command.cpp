// cryoguide fit: reads the options, and prints, writes and draws what run_fit finds.
#include <set>

#include "all_ranks.hpp"
#include "io/formats/files.hpp"
#include "picture_format.hpp"
#include "plotter.hpp"
#include "run/console.hpp"
#include "run/fit_run.hpp"
#include "run/transcript.hpp"
#include "support/ranks.hpp"
#include "text_output.hpp"

namespace cryoguide {
namespace {

class FitCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    CaseOptions& of_case = options_.of_case;
    arguments.required("CASE.toml", case_file_,
                       "A guide, line or circuit; its values are the start");
    arguments.heading("Fit (each overrides the table [fit])");
    arguments.option("--data", "FILE", options_.data, "A CSV or Touchstone file; may be repeated");
    arguments.option("--free", "NAMES", options_.free,
                     "The parameters to fit, named as for --vary");
    arguments.option("--measured", "NAMES", options_.measured,
                     "Fit only these columns, such as beta or s21");
    arguments.option("--length", "LENGTH", options_.length,
                     "Of a guide or line whose S-parameters were measured");
    arguments.option("--max-evaluations", "N", options_.max_evaluations,
                     "The budget; default 200 for each parameter, and 200 more");
    arguments.heading("Case (each overrides the case file)");
    arguments.option("--guide", "NAME", of_case.guide, "A standard guide such as WR-90");
    arguments.option("--wall", "NAME", of_case.wall, "Material of all walls");
    arguments.option("--freq", "VALUES", of_case.frequency,
                     "For data that have none; or the range that holds a resonance");
    arguments.option("--temperature", "T", of_case.temperature, "For data that have none");
    arguments.option("--mode", "NAME", of_case.mode, "The mode that was measured");
    arguments.option("--tolerance", "X", of_case.tolerance, "Accuracy of each solve");
    arguments.option("--operator", "NAME", of_case.operator_choice,
                     "automatic, helmholtz, vector or static");
    arguments.heading("Output");
    arguments.option("--format", "FORMAT", format_, "Print as text, csv or markdown");
    arguments.option("-o,--output", "FILE", files_,
                     "Write a .csv, .md or .txt file, or the materials as .toml; may be repeated");
    arguments.option("--residuals", "FILE", residuals_, "Write each datum and its fit as .csv");
    arguments.option("--plot", "FILE", picture_,
                     "Draw the fit and its residuals: .png, .svg or .pdf");
    arguments.flag("--force", force_, "Replace files that exist");
    arguments.flag("--quiet", quiet_, "No progress; with -o, no table either");
    arguments.examples(
        {"cryoguide fit inputs/fit_film.toml --plot fit.png -o film.toml",
         "cryoguide fit line.toml --data line.s2p --length 10mm --free substrate.permittivity"});
  }

  bool parallel() const override { return true; }

  ExitStatus run(const Invocation& invocation) override {
    return run_on_all_ranks(invocation, [&](MPI_Comm ranks) {
      warn_if_tasks_are_apart(ranks);
      const TableFormat format = parse_table_format(format_.value_or("text"));
      on_first_rank(ranks, [&] { check_files(); });
      const FitReport report = run_fit(ranks, case_file_, options_, !quiet_);
      auto status = report.converged ? ExitStatus::done : ExitStatus::unconverged;
      on_first_rank(ranks, [&] {
        deliver(report, format);
        if (picture_ && draw(report) != ExitStatus::done) status = ExitStatus::failure;
      });
      broadcast_value(ranks, status);
      return status;
    });
  }

 private:
  static bool is_toml(const std::filesystem::path& file) {
    return equal_ignoring_case(file.extension().string(), ".toml");
  }

  void check_files() {
    std::vector<std::filesystem::path>& outputs = options_.outputs;
    for (const std::string& file : files_) {
      if (!is_toml(file)) table_format_of(file, "-o", ", or .toml for the materials");
      outputs.emplace_back(file);
    }
    if (residuals_) table_format_of(outputs.emplace_back(*residuals_), "--residuals");
    if (picture_) picture_format(outputs.emplace_back(*picture_));
    for (std::set<std::filesystem::path> seen; const std::filesystem::path& file : outputs) {
      check_can_write(file, force_);
      if (!seen.insert(absolute(file).lexically_normal()).second)
        throw InputError(file.string() + " is named twice");
    }
  }

  void deliver(const FitReport& report, TableFormat format) const {
    for (const Table* table : {&report.parameters, &report.quantities, &report.residuals})
      record_table(*table);
    for (const std::string& warning : report.warnings) print_warning(warning);
    if (format_ || !quiet_ || files_.empty()) write_fit(report, format, print_output);
    for (const std::string& file : files_) {
      write_text_file(file, force_, [&](const TextSink& sink) {
        is_toml(file) ? sink(fitted_toml(report))
                      : write_fit(report, table_format_of(file, "-o"), sink);
      });
    }
    if (!residuals_) return;
    write_text_file(*residuals_, force_, [&](const TextSink& sink) {
      write_table(report.residuals, table_format_of(*residuals_, "--residuals"), sink);
    });
  }

  ExitStatus draw(const FitReport& report) const {
    const std::filesystem::path target = picture_.value_or("");
    const DraftFile picture(target);
    const DraftFile residuals(std::filesystem::path(target).replace_extension(".csv"));
    fill_draft(residuals, [&](const TextSink& sink) {
      write_table(report.residuals, TableFormat::csv, sink);
    });
    const ExitStatus status =
        run_plotter({"--fit=" + report.caption, "--result=" + residuals.path().string(),
                     "--format=" + picture_format(target), "--output=" + picture.path().string()});
    if (status == ExitStatus::done) picture.publish(force_);
    return status;
  }

  std::string case_file_;
  FitOptions options_;
  std::vector<std::string> files_;
  Arguments::Text format_, residuals_, picture_;
  bool force_ = false;
  bool quiet_ = false;
};

const Registration<FitCommand> fit_registration{48, "fit",
                                                "Fit materials and dimensions to measured data"};

}  // namespace
}  // namespace cryoguide

// cryoguide material: conductivity, penetration depth, surface impedance and cross-over frequency.
#include "command.hpp"
#include "io/case/material_loader.hpp"
#include "io/results/material_report.hpp"
#include "run/console.hpp"

namespace cryoguide {
namespace {

class MaterialCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required("NAME", options_.names, "A material, or a comma list of them");
    arguments.optional("CASE", options_.case_file,
                       "A case file, for its materials, temperature and frequencies");
    arguments.option("--freq", "VALUES", options_.frequency,
                     "One value, a comma list, or START:STOP:COUNT[:log] (default 10GHz)");
    arguments.option("--temperature", "VALUES", options_.temperature,
                     "In the same forms, such as 77K");
    arguments.option("--against", "NAME", options_.against,
                     "Find where Rs crosses this material's (default for a "
                     "superconductor: copper)");
    arguments.option("--format", "FORMAT", format_, "text (default), csv or markdown");
    arguments.examples({"cryoguide material ybco --temperature 77K --freq 1GHz:1THz:4:log",
                        "cryoguide material ybco --temperature 20K:80K:4 --against copper-cryo",
                        "cryoguide material film inputs/thin_film.toml"});
  }

  ExitStatus run(const Invocation& /*invocation*/) override {
    const TableFormat format = parse_table_format(format_.value_or("text"));
    MaterialReport report = report_materials(load_material_study(options_));
    if (format != TableFormat::csv) {
      std::erase_if(report.table.columns,
                    [](const Column& column) { return !column.ever_applies(); });
    }
    for (const std::string& warning : report.warnings) print_warning(warning);
    print_table(report.table, format);
    return ExitStatus::done;
  }

 private:
  MaterialOptions options_;
  Arguments::Text format_;
};

const Registration<MaterialCommand> material_registration{
    80, "material", "Conductivity, penetration depth, surface impedance and cross-over frequency"};

}  // namespace
}  // namespace cryoguide

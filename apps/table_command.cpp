#include "solving_command.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

class TableCommand final : public SolvingCommand {
 public:
  TableCommand() : SolvingCommand(Purpose::table) {
    case_options_.default_points = 11;
    case_options_.default_guide = "all";
    case_options_.default_wall = "ybco,copper";
  }

  void declare(Arguments& arguments) override {
    SolvingCommand::declare(arguments);
    arguments.examples({
        "cryoguide table --guide WR-90,WR-28,WR-10 --wall ybco,copper --temperature 77K",
        "cryoguide table --guide all --wall niobium,gold --temperature 4.2K --points 5 -o all.md",
    });
  }

 private:
  Study load() const override {
    Study study = SolvingCommand::load();
    if (study.target) {
      throw InputError(
          "table compares walls on one cross-section, so it takes no target; use sweep");
    }
    return study;
  }
};

const Registration<TableCommand> table_registration{
    30, "table", "Tabulate the attenuation of standard guides, one wall beside another"};

}  // namespace
}  // namespace cryoguide

#include "solving_command.hpp"

namespace cryoguide {
namespace {

class SweepCommand final : public SolvingCommand {
 public:
  SweepCommand() : SolvingCommand(Purpose::sweep) {}

  void declare(Arguments& arguments) override {
    SolvingCommand::declare(arguments);
    declare_field_options(arguments, "none");
    arguments.examples({
        "cryoguide sweep --guide WR-90 --wall ybco --temperature 77K --freq 8.2GHz:12.4GHz:43",
        "cryoguide sweep --guide WR-28 --wall niobium --temperature 2K:9K:8 --freq 33GHz",
        "cryoguide sweep --guide WR-10 --wall gold --length 1in -o wr10.s2p",
        "cryoguide sweep --guide WR-90 --freq 10GHz --target z_pv=400ohm --solve-for height",
        "mpirun -n 4 cryoguide sweep case.toml -o result.h5",
    });
  }
};

const Registration<SweepCommand> sweep_registration{
    10, "sweep", "Follow modes over frequencies and temperatures"};

}  // namespace
}  // namespace cryoguide

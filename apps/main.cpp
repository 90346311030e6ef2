#include <csignal>
#include <exception>

#include "command_line.hpp"
#include "io/formats/hdf5_handle.hpp"
#include "run/console.hpp"
#include "support/launcher.hpp"

int main(int argc, char** argv) {
  using namespace cryoguide;
  std::signal(SIGXFSZ, SIG_IGN);  // a file past its size limit is then an error like a full disk
  // Work that needs no MPI is left to the first rank where that has the same to do.
  bool takes_part = !repeats_first_rank({argv, argv + argc});
  try {
    const CommandLine line = read_command_line({argv + 1, argv + argc});
    takes_part = takes_part || (line.command && line.command->parallel());
    if (!takes_part) return 0;
    print_output(line.reply);
    start_hdf5_without_cleanup();
    const ExitStatus status = line.command ? line.command->run(line.invocation) : ExitStatus::done;
    confirm_output();
    return static_cast<int>(status);
  } catch (const std::exception& error) {
    if (!takes_part) return 0;
    print_error(error);
    return static_cast<int>(exit_status_of(error));
  }
}

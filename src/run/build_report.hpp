// What the program was built with, for bug reports.
#pragma once

#include <string>

namespace cryoguide {

/// Lines of the form "Name: version". Needs no running MPI.
std::string build_report();

}  // namespace cryoguide

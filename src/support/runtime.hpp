// Starts and stops MPI, PETSc and SLEPc.
#pragma once

#include <string>
#include <vector>

namespace cryoguide {

/// Starts MPI alone, which the caller must finalize. Collective on MPI_COMM_WORLD.
void start_mpi();

/// The user's options, as on a command line. A Runtime that starts PETSc takes them from its
/// argument and from PETSC_OPTIONS, and from no file that these do not name.
std::string petsc_options_in_effect();

/// Starts what is not yet running and stops only what it started. Collective on MPI_COMM_WORLD.
class Runtime {
 public:
  explicit Runtime(const std::vector<std::string>& petsc_options = {});
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();

 private:
  void start_slepc(const std::vector<std::string>& petsc_options);

  std::vector<std::string> arguments_;
  std::vector<char*> argument_pointers_;  // PETSc keeps these until it is finalized
  bool owns_mpi_ = false;
  bool owns_slepc_ = false;
};

}  // namespace cryoguide

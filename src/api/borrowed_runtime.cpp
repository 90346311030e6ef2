#include "api/borrowed_runtime.hpp"

#include <cstdlib>

#include "support/error.hpp"
#include "support/petsc.hpp"

namespace cryoguide::api {
namespace {

bool mpi_has_ended() {
  int ended = 0;
  MPI_Finalized(&ended);
  return ended != 0;
}

// MPI cannot be started twice, so it is left running until the program exits.
void keep_mpi_running() {
  if (mpi_has_ended()) throw Failure("cryoguide cannot solve after MPI_Finalize");
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return;
  start_mpi();
  std::atexit([] {
    if (!mpi_has_ended()) MPI_Finalize();
  });
}

}  // namespace

BorrowedRuntime::BorrowedRuntime() : callers_world_(PETSC_COMM_WORLD) {
  keep_mpi_running();
  PetscBool petsc_running = PETSC_FALSE;
  check(PetscInitialized(&petsc_running));
  // Starting PETSc is collective on its world, which must hold no rank that does not call.
  if (!petsc_running) PETSC_COMM_WORLD = MPI_COMM_SELF;
  runtime_.emplace();
}

BorrowedRuntime::~BorrowedRuntime() {
  runtime_.reset();
  PETSC_COMM_WORLD = callers_world_;
}

}  // namespace cryoguide::api

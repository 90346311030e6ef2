#include <gtest/gtest.h>
#include <mpi.h>

#include <cstdlib>

#include "support/runtime.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  // As in a program that uses the library, and has started MPI in the usual way.
  const bool without_threads = std::getenv("UNIT_TESTS_WITHOUT_THREADS") != nullptr;
  if (without_threads) MPI_Init(nullptr, nullptr);
  int status = 0;
  {
    const cryoguide::Runtime runtime({argv + 1, argv + argc});
    status = RUN_ALL_TESTS();
  }
  if (without_threads) MPI_Finalize();
  return status;
}

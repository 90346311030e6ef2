#include "run/build_report.hpp"

#include <fmt/format.h>
#include <hdf5.h>
#include <petscpkg_version.h>
#include <slepcsys.h>

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <boost/version.hpp>
#include <climits>

namespace cryoguide {
namespace {

std::string dotted(long major, long minor, long patch) {
  return fmt::format("{}.{}.{}", major, minor, patch);
}

// That of the library in use, which a module may have replaced since the build.
std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name = text.data();
  name = name.substr(0, name.find_first_of(",\n"));
  std::ranges::replace(name, '\t', ' ');
  name.erase(
      std::unique(name.begin(), name.end(), [](char a, char b) { return a == ' ' && b == a; }),
      name.end());
  return name;
}

std::string mpi_of_build() {
#if defined(OPEN_MPI)
  return "Open MPI " + dotted(OMPI_MAJOR_VERSION, OMPI_MINOR_VERSION, OMPI_RELEASE_VERSION);
#elif defined(MPICH_VERSION)
  return "MPICH " MPICH_VERSION;
#else
  return fmt::format("standard {}.{}", MPI_VERSION, MPI_SUBVERSION);
#endif
}

std::string mumps_version() {
#ifdef PETSC_PKG_MUMPS_VERSION_MAJOR
  return dotted(PETSC_PKG_MUMPS_VERSION_MAJOR, PETSC_PKG_MUMPS_VERSION_MINOR,
                PETSC_PKG_MUMPS_VERSION_SUBMINOR);
#else
  return "of a version that PETSc does not record";
#endif
}

std::string eigen_version() {
#ifdef EIGEN_PATCH_VERSION  // version 5 dropped the leading 3
  return dotted(EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION, EIGEN_PATCH_VERSION);
#else
  return dotted(EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION);
#endif
}

}  // namespace

std::string build_report() {
  std::string report;
  const auto add = [&](const char* name, const std::string& value) {
    report += fmt::format("{}: {}\n", name, value);
  };
  add("Compiler", CRYOGUIDE_COMPILER);
  add("MPI", mpi_of_build());
  add("MPI now loaded", mpi_library());
  add("PETSc", dotted(PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR));
  add("Scalars", fmt::format("{}, of {}-bit reals", PetscDefined(USE_COMPLEX) ? "complex" : "real",
                             CHAR_BIT * sizeof(PetscReal)));
  add("Indices", fmt::format("{}-bit", CHAR_BIT * sizeof(PetscInt)));
  add("SLEPc", dotted(SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR, SLEPC_VERSION_SUBMINOR));
  add("MUMPS", mumps_version());
  add("HDF5", dotted(H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE));
  add("Eigen", eigen_version());
  add("Boost", dotted(BOOST_VERSION / 100'000, BOOST_VERSION / 100 % 1000, BOOST_VERSION % 100));
  add("fmt", dotted(FMT_VERSION / 10'000, FMT_VERSION / 100 % 100, FMT_VERSION % 100));
  add("toml++", CRYOGUIDE_TOML_VERSION);
  return report;
}

}  // namespace cryoguide

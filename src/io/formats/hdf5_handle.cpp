#include "io/formats/hdf5_handle.hpp"

#include <string>

#include "support/error.hpp"

namespace cryoguide {

void start_hdf5_without_cleanup() {
  H5dont_atexit();
  hdf5_checked(H5open());  // once MPI runs, this would tie the cleanup to MPI_Finalize
}

void throw_hdf5_error() {
  std::string innermost = "no reason was given";
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &innermost);
  // After a colon come addresses and flags, and for a system call its message in quotes.
  const std::string system_marker = "error message = '";
  const std::size_t system = innermost.find(system_marker);
  if (system == std::string::npos)
    throw Failure("HDF5: " + innermost.substr(0, innermost.find(':')));
  const std::size_t start = system + system_marker.size();
  throw Failure("HDF5: " + innermost.substr(start, innermost.find('\'', start) - start));
}

Hdf5Handle hdf5_text_type(std::size_t width) {
  Hdf5Handle type(H5Tcopy(H5T_C_S1));
  hdf5_checked(H5Tset_size(type, width));
  hdf5_checked(H5Tset_cset(type, H5T_CSET_UTF8));
  if (width != H5T_VARIABLE) hdf5_checked(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

Hdf5Handle hdf5_element_type(const ArrayLayout& layout) {
  if (layout.type == ElementType::text) return hdf5_text_type(layout.element_bytes);
  if (layout.type == ElementType::single) return Hdf5Handle(H5Tcopy(H5T_NATIVE_FLOAT));
  if (layout.type == ElementType::real) return Hdf5Handle(H5Tcopy(H5T_NATIVE_DOUBLE));
  Hdf5Handle type(H5Tcreate(H5T_COMPOUND, sizeof(Complex)));
  hdf5_checked(H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE));
  hdf5_checked(H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE));
  return type;
}

Hdf5Handle hdf5_file_access() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  // A file is never changed once it has its name, and many cluster file systems refuse locks.
  hdf5_checked(H5Pset_file_locking(access, false, true));
#endif
  return access;
}

}  // namespace cryoguide

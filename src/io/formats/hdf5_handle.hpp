// Owners of HDF5 identifiers, the translation of HDF5's errors, and the types that are stored.
#pragma once

#include <hdf5.h>

#include <utility>

#include "io/formats/stored_array.hpp"

namespace cryoguide {

/// For a program, before MPI and any other use of HDF5. A file that could not be written stays
/// half closed in HDF5, whose cleanup at exit would crash on it.
void start_hdf5_without_cleanup();

/// Throws Failure with the innermost message on HDF5's error stack.
[[noreturn]] void throw_hdf5_error();

/// HDF5 functions fail with a negative result.
template <typename Result>
Result hdf5_checked(Result result) {
  if (result < 0) throw_hdf5_error();
  return result;
}

class Hdf5Handle {
 public:
  /// Takes the result of a function that opens or makes something; throws if that failed.
  explicit Hdf5Handle(hid_t id) : id_(hdf5_checked(id)) {}
  Hdf5Handle(Hdf5Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Hdf5Handle& operator=(Hdf5Handle&&) = delete;
  ~Hdf5Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  /// Closes now and reports a failure, which the destructor cannot.
  void close() { hdf5_checked(H5Idec_ref(std::exchange(id_, -1))); }

 private:
  hid_t id_;
};

/// UTF-8, padded with zeros to `width` bytes, or H5T_VARIABLE.
Hdf5Handle hdf5_text_type(std::size_t width);
Hdf5Handle hdf5_element_type(const ArrayLayout& layout);

/// Access properties for any file. Also stops HDF5 from printing its error stack.
Hdf5Handle hdf5_file_access();

}  // namespace cryoguide

// Move-only owners of PETSc and SLEPc objects, and the translation of their error codes.
#pragma once

#include <petscsys.h>

#include <string>
#include <utility>

namespace cryoguide {

/// Throws Failure with PETSc's own message unless the code is zero.
void check(PetscErrorCode code);

/// A sentence that names the user's PETSc options as a possible cause of a failure, or nothing.
std::string blame_on_options();

/// For decltype alone: the type of a third parameter, where it differs between PETSc versions.
template <typename A, typename B, typename C>
C third_parameter(PetscErrorCode (*function)(A, B, C));

template <typename Handle, PetscErrorCode (*destroy)(Handle*)>
class Owner {
 public:
  Owner() = default;
  Owner(Owner&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owner& operator=(Owner&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Owner() {
    if (handle_ != nullptr) static_cast<void>(destroy(&handle_));
  }

  operator Handle() const { return handle_; }
  /// Where a Create function puts the new object; any earlier one is destroyed.
  Handle* reset() {
    *this = Owner();
    return &handle_;
  }

 private:
  Handle handle_ = nullptr;
};

}  // namespace cryoguide

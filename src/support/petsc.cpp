#include "support/petsc.hpp"

#include <string>
#include <type_traits>

#include "support/error.hpp"
#include "support/runtime.hpp"

namespace cryoguide {

std::string blame_on_options() {
  if (PetscBool running = PETSC_FALSE; PetscInitialized(&running) != 0 || !running) return "";
  const std::string options = petsc_options_in_effect();
  return options.empty()
             ? ""
             : "; the PETSc options " + options + " may be the cause, so try without them";
}

void check(PetscErrorCode code) {
  if (code == 0) return;
  const char* general = nullptr;
  std::remove_pointer_t<decltype(third_parameter(PetscErrorMessage))> specific = nullptr;
  static_cast<void>(PetscErrorMessage(code, &general, &specific));
  const bool has_specific = specific != nullptr && specific[0] != '\0';
  throw Failure(std::string("PETSc: ") +
                (has_specific         ? specific
                 : general != nullptr ? general
                                      : "unknown error") +
                blame_on_options());
}

}  // namespace cryoguide

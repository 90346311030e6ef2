// Results go to standard output; everything else goes to standard error.
#pragma once

#include <exception>
#include <string_view>

#include "io/formats/table_writers.hpp"

namespace cryoguide {

/// These two throw Failure if standard output cannot take the text.
void print_output(std::string_view text);
void print_table(const Table& table, TableFormat format);
/// Throws Failure if standard output is a file that a network file system could not store.
void confirm_output();

void print_note(std::string_view message);
void print_warning(std::string_view message);
void print_error(const std::exception& error);

/// Call once PETSc has started, so that its monitors and logs stay out of the results.
void send_petsc_output_to_standard_error();

}  // namespace cryoguide

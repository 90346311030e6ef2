// What mpirun or srun tells a process before MPI starts.
#pragma once

#include <string>
#include <vector>

namespace cryoguide {

/// This process's rank; 0 when it was started alone.
long launcher_rank();

/// Whether MPI has no other ranks to find. A launcher's variables alone do not say that it has,
/// since every command in a shell under srun inherits them.
bool is_lone_process();

/// The number of tasks that srun started together with this process; 1 for a command that was
/// typed in a shell, or started in another way.
long tasks_of_srun();

/// Whether the first rank is known to run these same words, starting with the program's name.
/// Only Open MPI's launcher tells; the task of any other may be a script, with work of its own.
bool repeats_first_rank(const std::vector<std::string>& words);

/// The names of the variables through which MPI would look for srun; none outside a job step.
std::vector<std::string> variables_of_srun();

}  // namespace cryoguide

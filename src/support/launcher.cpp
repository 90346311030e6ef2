#include "support/launcher.hpp"

#include <fcntl.h>
#include <mpi.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <set>
#include <string_view>

#include "support/text.hpp"

namespace cryoguide {
namespace {

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

std::string_view variable_text(const char* name) { return is_set(name) ? std::getenv(name) : ""; }

long variable_number(const char* name, long if_unset) {
  return is_set(name) ? std::strtol(std::getenv(name), nullptr, 10) : if_unset;
}

// Through these a rank reaches its launcher. Names with MCA are the user's settings.
bool is_rank_variable(std::string_view entry) {
  return entry.starts_with("OMPI_COMM_WORLD_") || entry.starts_with("PMI_") ||
         entry.starts_with("MPI_LOCAL") ||
         (entry.starts_with("PMIX_") && !entry.starts_with("PMIX_MCA_"));
}

bool has_rank_of_session_leader() {
  std::set<std::string> own;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (is_rank_variable(*entry)) own.insert(*entry);
  }
  std::ifstream leader("/proc/" + std::to_string(::getsid(0)) + "/environ");
  for (std::string entry; std::getline(leader, entry, '\0');) own.erase(entry);
  return own.empty();
}

bool has_terminal() {
  const int terminal = ::open("/dev/tty", O_RDONLY | O_CLOEXEC);
  return terminal >= 0 && ::close(terminal) == 0;
}

// Only an interactive shell gives a command its own process group. A launcher typed there gives
// its ranks new variables, or no terminal.
bool is_typed_in_srun_shell() {
  return is_set("SLURM_PTY_PORT") && ::getpgrp() != ::getsid(0) && has_terminal() &&
         has_rank_of_session_leader();
}

bool has_rank() {
  return is_set("OMPI_COMM_WORLD_SIZE") || is_set("PMIX_RANK") || is_set("PMI_RANK");
}

// An mpirun inside a job may reach its nodes by srun, whose variables are then not the rank's own.
bool is_task_of_srun() {
  if (!is_set("SLURM_STEP_ID") || is_set("OMPI_COMM_WORLD_SIZE")) return false;
  if (is_set("PMI_SIZE")) {
    return variable_text("PMI_SIZE") == variable_text("SLURM_STEP_NUM_TASKS");
  }
  return !is_set("PMIX_RANK") || variable_text("PMIX_NAMESPACE").starts_with("slurm.");
}

// The answer must not change when MPI, on starting, sets such variables itself.
struct Launch {
  bool typed = is_typed_in_srun_shell();
  bool by_srun = !typed && is_task_of_srun();
  bool with_rank = !typed && has_rank();
  long srun_tasks = by_srun ? variable_number("SLURM_STEP_NUM_TASKS", 1) : 1;
};

const Launch& this_launch() {
  static const Launch launch;
  return launch;
}

}  // namespace

long launcher_rank() {
  if (is_lone_process()) return 0;
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"}) {
    if (is_set(name)) return variable_number(name, 0);
  }
  return 0;
}

bool is_lone_process() {
#ifdef OPEN_MPI
  constexpr bool needs_rank = true;  // version 4 would abort, on seeing Slurm but no way to it
#else
  constexpr bool needs_rank = false;  // others may find their ranks through Slurm's own library
#endif
  const Launch& launch = this_launch();
  if (!launch.by_srun) return !launch.with_rank;
  return launch.srun_tasks == 1 || (needs_rank && !launch.with_rank);
}

long tasks_of_srun() { return this_launch().srun_tasks; }

bool repeats_first_rank(const std::vector<std::string>& words) {
  if (words.empty() || variable_number("OMPI_COMM_WORLD_RANK", 0) == 0) return false;
  const std::string program = std::filesystem::path(words[0]).filename();
  const std::vector<std::string> arguments(words.begin() + 1, words.end());
  return variable_number("OMPI_NUM_APP_CTX", 1) == 1 && variable_text("OMPI_COMMAND") == program &&
         variable_text("OMPI_ARGV") == join(arguments, " ");
}

std::vector<std::string> variables_of_srun() {
  if (!is_set("SLURM_STEP_ID")) return {};
  std::vector<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (is_rank_variable(text) || text.starts_with("SLURM_")) {
      names.emplace_back(text.substr(0, text.find('=')));
    }
  }
  return names;
}

}  // namespace cryoguide

// The folder OUTPUT.journal, which holds a run's saved points until its output is complete.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "io/formats/files.hpp"

namespace cryoguide {

/// Its file `run` says what is being solved, and is locked while a process works there. Each
/// attempt at the run adds new journals, and never changes an earlier one.
class Workspace {
 public:
  enum class Earlier { refuse, resume, discard };

  explicit Workspace(const std::filesystem::path& output);

  /// For one rank. Makes or takes over the folder; `earlier` says what becomes of saved points.
  /// Throws InputError if they are refused or are of another run, or if the folder is in use.
  void open(const std::string& identity, Earlier earlier);
  /// Adds this attempt's PETSc options to those under which points were saved, and returns all.
  std::string record_options(const std::string& options) const;
  /// Removes the folder, if this process opened it.
  void remove();

  const std::filesystem::path& folder() const { return folder_; }
  /// The journals in the folder, in order of name.
  std::vector<std::filesystem::path> journals() const;
  /// A new journal's path; `earlier_journals` is the number there were when this attempt began.
  std::filesystem::path new_journal(std::size_t earlier_journals, int rank) const;

 private:
  void lock();

  std::filesystem::path folder_;
  std::unique_ptr<OpenFile> run_file_;
};

}  // namespace cryoguide

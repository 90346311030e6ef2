#include "run/workspace.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "io/results/result_header.hpp"
#include "support/error.hpp"

namespace cryoguide {
namespace {

constexpr const char* journal_ending = ".points";
constexpr const char* run_file_name = "run";
constexpr const char* options_file_name = "options";

// MPI-IO names its lock files by adding to the draft's name, and a killed run leaves them.
bool has_ending(const std::filesystem::path& file, const std::string& ending) {
  const std::string name = file.filename();
  const std::size_t digits = name.find_first_not_of("0123456789");
  return file.extension() == ending ||
         (digits > 0 && digits < name.size() && name.substr(digits).starts_with(ending));
}

// Only what a run puts there is ever deleted.
void remove_files(const std::filesystem::path& folder, const char* ending) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    if (has_ending(entry.path(), ending)) std::filesystem::remove(entry.path(), ignored);
  }
}

}  // namespace

Workspace::Workspace(const std::filesystem::path& output) : folder_(output.string() + ".journal") {}

// The ranks of a killed job can outlive their launcher by a moment, and may yet remove the folder.
void Workspace::lock() {
  using namespace std::chrono_literals;
  const auto deadline = std::chrono::steady_clock::now() + 3s;
  while (std::chrono::steady_clock::now() < deadline) {
    std::error_code error;
    std::filesystem::create_directory(folder_, error);
    if (error) throw Failure(fmt::format("cannot make {}: {}", folder_.string(), error.message()));
    auto file = std::make_unique<OpenFile>(folder_ / run_file_name, O_RDWR | O_CREAT);
    if (file->try_lock()) {
      run_file_ = std::move(file);
      return;
    }
    std::this_thread::sleep_for(20ms);
  }
  throw InputError(folder_.string() + ": another run is writing this output now");
}

void Workspace::open(const std::string& identity, Earlier earlier) {
  lock();
  remove_files(folder_, draft_ending);

  // The last line tells a whole text from one whose writer was killed.
  const std::string last_line = "\n# end of the run's description\n";
  const std::string wanted = identity + last_line;
  const std::filesystem::path run_path = folder_ / run_file_name;
  const std::string found = run_file_->read(0, std::filesystem::file_size(run_path));
  const bool has_points = !journals().empty();
  if (earlier == Earlier::resume) {
    if (found == wanted) return;
    if (has_points || found.ends_with(last_line)) {
      throw InputError(fmt::format(
          "--resume: the saved points are of a different case, options or program version (see "
          "{}); repeat the earlier command, or start afresh with --force and without --resume",
          run_path.string()));
    }
  } else if (earlier == Earlier::refuse && has_points) {
    throw InputError(fmt::format(
        "{}: holds an interrupted run; add --resume to continue it, or --force to start afresh",
        folder_.string()));
  }
  remove_files(folder_, journal_ending);
  std::filesystem::resize_file(run_path, 0);
  run_file_->write(wanted);
  run_file_->sync();
  sync_name_of(run_path);
  sync_name_of(folder_);
}

std::string Workspace::record_options(const std::string& options) const {
  const std::filesystem::path path = folder_ / options_file_name;
  std::string earlier;
  if (std::filesystem::exists(path) && !journals().empty()) {
    earlier = OpenFile(path, O_RDONLY).read(0, std::filesystem::file_size(path));
  }
  std::string all = joined_petsc_options(earlier, options);
  if (all.empty()) {
    std::filesystem::remove(path);
  } else {
    replace_file(path, all);
  }
  return all;
}

void Workspace::remove() {
  if (!run_file_) return;
  remove_files(folder_, journal_ending);
  remove_files(folder_, draft_ending);
  run_file_.reset();
  std::error_code ignored;
  std::filesystem::remove(folder_ / options_file_name, ignored);
  std::filesystem::remove(folder_ / run_file_name, ignored);
  std::filesystem::remove(folder_, ignored);
}

std::vector<std::filesystem::path> Workspace::journals() const {
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
    if (entry.path().extension() == journal_ending) paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  return paths;
}

std::filesystem::path Workspace::new_journal(std::size_t earlier_journals, int rank) const {
  return folder_ / fmt::format("{}-{}{}", earlier_journals, rank, journal_ending);
}

}  // namespace cryoguide

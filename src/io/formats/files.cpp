#include "io/formats/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "support/error.hpp"

namespace cryoguide {
namespace {

std::filesystem::path folder_holding(const std::filesystem::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

// The drafts ".NAME.PID.draft" and "NAME.ENDING/PID.draft" are known to the user as NAME.
std::string name_for_user(const std::filesystem::path& file) {
  if (file.extension() != draft_ending) return file.string();
  return file.stem().has_extension() ? file.stem().stem().string().substr(1)
                                     : file.parent_path().stem().string();
}

std::string already_exists(const std::filesystem::path& target) {
  return fmt::format("{}: already exists; add --force to replace it", target.string());
}

}  // namespace

OpenFile::OpenFile(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail("open", errno);
}

OpenFile::~OpenFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void OpenFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail("write", errno);
}

std::filesystem::path OpenFile::short_path() const {
  return fmt::format("/proc/self/fd/{}", descriptor_);
}

void OpenFile::fail(const char* action, int error) const {
  throw Failure(
      fmt::format("cannot {} {}: {}", action, name_for_user(path_), std::strerror(error)));
}

void OpenFile::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail("write", errno);
    if (written > 0) bytes.remove_prefix(written);
  }
}

std::string OpenFile::read(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  std::size_t filled = 0;
  while (filled < count) {
    const ssize_t got =
        ::pread(descriptor_, &bytes[filled], count - filled, static_cast<off_t>(offset + filled));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail("read", errno);
    if (got > 0) filled += got;
  }
  bytes.resize(filled);
  return bytes;
}

void OpenFile::reserve(std::uint64_t bytes) const {
  // Not posix_fallocate, which writes to every block where the file system cannot reserve.
  while (::fallocate(descriptor_, 0, 0, static_cast<off_t>(bytes)) != 0) {
    if (errno == EOPNOTSUPP || errno == ENOSYS || errno == EINVAL) return;
    if (errno != EINTR) fail("write", errno);
  }
}

void OpenFile::sync() const {
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail("write", errno);
}

bool OpenFile::try_lock() const {
  return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void sync_name_of(const std::filesystem::path& file) {
  const std::filesystem::path folder = folder_holding(file);
  if (::access(folder.c_str(), R_OK) != 0) return;  // a drop box cannot be opened
  OpenFile(folder, O_RDONLY | O_DIRECTORY).sync();
}

DraftFile::DraftFile(std::filesystem::path target, const std::filesystem::path& folder)
    : target_(std::move(target)),
      draft_(folder.empty()
                 ? target_.parent_path() / fmt::format(".{}.{}{}", target_.filename().string(),
                                                       ::getpid(), draft_ending)
                 : folder / fmt::format("{}{}", ::getpid(), draft_ending)) {}

DraftFile::~DraftFile() { ::unlink(draft_.c_str()); }

void DraftFile::publish(bool may_replace) const {
  OpenFile file(draft_, O_WRONLY);
  file.sync();
  file.close();
  take_target_name(may_replace);
  sync_name_of(target_);
}

void DraftFile::take_target_name(bool may_replace) const {
  if (!may_replace) {
    // Unlike a rename, a link never replaces; but some file systems have no links.
    if (::link(draft_.c_str(), target_.c_str()) == 0) return;
    if (errno == EEXIST || std::filesystem::exists(target_)) throw Failure(already_exists(target_));
  }
  if (::rename(draft_.c_str(), target_.c_str()) != 0) {
    throw Failure(fmt::format("cannot write {}: {}", target_.string(), std::strerror(errno)));
  }
}

void replace_file(const std::filesystem::path& target, std::string_view content) {
  const DraftFile draft(target);
  OpenFile file(draft.path(), O_WRONLY | O_CREAT | O_TRUNC);
  file.write(content);
  file.close();
  draft.publish(true);
}

void check_can_write(const std::filesystem::path& target, bool may_replace) {
  namespace fs = std::filesystem;
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("cannot write {}: {}", target.string(), cause));
  };
  std::error_code ignored;
  const fs::path folder = folder_holding(target);
  if (!fs::is_directory(folder, ignored)) refuse("there is no folder " + folder.string());
  if (fs::exists(target, ignored) && !fs::is_regular_file(target, ignored)) {
    refuse("it exists and is not an ordinary file");
  }
  if (!may_replace && fs::exists(fs::symlink_status(target, ignored))) {
    throw InputError(already_exists(target));
  }
  // Only trying tells: permissions do not show quotas, long names or special file systems.
  const DraftFile trial(target);
  const int descriptor = ::open(trial.path().c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) refuse(std::strerror(errno));
  if (::close(descriptor) != 0 && errno != EINTR) refuse(std::strerror(errno));
}

}  // namespace cryoguide

// Writing files so that no error goes unseen and no half-written file gets its final name.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace cryoguide {

/// An open file. Every member throws Failure with the path and the system's reason.
class OpenFile {
 public:
  /// `flags` are those of open(2).
  OpenFile(std::filesystem::path path, int flags);
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile();

  /// Every writer must end with this: NFS and Lustre may report a full disk or quota only here,
  /// and only once.
  void close();
  void write(std::string_view bytes) const;
  /// Fewer bytes than asked for come back only at the end of the file.
  std::string read(std::uint64_t offset, std::size_t count) const;
  /// Claims disk space for the file's first `bytes`, where the file system can.
  void reserve(std::uint64_t bytes) const;
  /// Waits until what was written is on the disk.
  void sync() const;
  /// False if another process holds the lock; true also where the file system has no locks.
  bool try_lock() const;
  /// Another path to the same file or folder, for this process and while it is open.
  std::filesystem::path short_path() const;

 private:
  [[noreturn]] void fail(const char* action, int error) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// Waits until the folder's entry for a new or renamed file is on the disk.
void sync_name_of(const std::filesystem::path& file);

inline constexpr const char* draft_ending = ".draft";

/// A file under a temporary name, removed unless it is published.
class DraftFile {
 public:
  /// The draft lies beside the target, or in `folder`, whose path is the target's and an ending.
  /// There its name is short and plain, whatever the target's.
  explicit DraftFile(std::filesystem::path target, const std::filesystem::path& folder = {});
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile();

  const std::filesystem::path& path() const { return draft_; }
  /// Gives it the target's name in one step, which a crash does not undo.
  void publish(bool may_replace) const;

 private:
  void take_target_name(bool may_replace) const;

  std::filesystem::path target_;
  std::filesystem::path draft_;
};

/// Puts a whole file in place in one step, replacing any earlier one.
void replace_file(const std::filesystem::path& target, std::string_view content);

/// Throws InputError unless a file of this name can be made, or replaced if that is allowed.
void check_can_write(const std::filesystem::path& target, bool may_replace);

}  // namespace cryoguide

// A file that is only ever appended to, in checksummed entries. However its writer dies, the
// entries before the first broken one are good.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "io/formats/files.hpp"

namespace cryoguide {

class JournalWriter {
 public:
  /// The file must be new.
  explicit JournalWriter(const std::filesystem::path& path);

  /// Adds data for a later record to refer to, and returns its place in the file.
  std::uint64_t add_data(std::string_view bytes, std::uint32_t checksum);
  /// Adds a record. Less than a tenth of a second's records are ever held back from the
  /// operating system, and less than five seconds' from the disk.
  void add_record(std::string_view bytes);
  /// Hands everything to the file system. Nothing can be added afterwards.
  void close();

 private:
  using Clock = std::chrono::steady_clock;

  void flush();

  std::filesystem::path path_;
  OpenFile file_;
  std::string unwritten_;
  std::uint64_t written_ = 0;
  Clock::time_point flushed_{};
  Clock::time_point synced_ = Clock::now();
  bool name_synced_ = false;
};

/// Visits each record that is whole and has all the data before it whole.
void read_journal(const std::filesystem::path& path,
                  const std::function<void(std::string_view)>& visit);

}  // namespace cryoguide

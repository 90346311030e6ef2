#include "io/formats/journal.hpp"

#include <fcntl.h>

#include <utility>

#include "io/formats/bytes.hpp"

namespace cryoguide {
namespace {

// An entry is its kind, checksum and size, then its bytes. No kind is zero, since a crash can
// leave zeros at the end of a file.
enum class EntryKind : std::uint32_t { data = 0x61746164, record = 0x64636572 };
constexpr std::size_t entry_head_bytes = 16;

void pack_entry_head(std::string& bytes, EntryKind kind, std::uint32_t checksum,
                     std::uint64_t size) {
  pack(bytes, kind);
  pack(bytes, checksum);
  pack(bytes, size);
}

}  // namespace

JournalWriter::JournalWriter(const std::filesystem::path& path)
    : path_(path), file_(path, O_WRONLY | O_CREAT | O_EXCL) {}

std::uint64_t JournalWriter::add_data(std::string_view bytes, std::uint32_t checksum) {
  pack_entry_head(unwritten_, EntryKind::data, checksum, bytes.size());
  const std::uint64_t offset = written_ + unwritten_.size();
  file_.write(unwritten_);
  file_.write(bytes);
  unwritten_.clear();
  written_ = offset + bytes.size();
  return offset;
}

void JournalWriter::add_record(std::string_view bytes) {
  using namespace std::chrono_literals;
  pack_entry_head(unwritten_, EntryKind::record, checksum_of(bytes), bytes.size());
  unwritten_ += bytes;
  if (Clock::now() - flushed_ < 100ms) return;
  flush();
  if (flushed_ - synced_ < 5s) return;
  file_.sync();
  if (!std::exchange(name_synced_, true)) sync_name_of(path_);
  synced_ = Clock::now();
}

void JournalWriter::flush() {
  file_.write(unwritten_);
  written_ += unwritten_.size();
  unwritten_.clear();
  flushed_ = Clock::now();
}

void JournalWriter::close() {
  flush();
  file_.close();
}

void read_journal(const std::filesystem::path& path,
                  const std::function<void(std::string_view)>& visit) {
  const OpenFile file(path, O_RDONLY);
  const std::uint64_t end = std::filesystem::file_size(path);
  for (std::uint64_t at = 0; end - at >= entry_head_bytes;) {
    const std::string head_bytes = file.read(at, entry_head_bytes);
    Unpacker head(head_bytes);
    const auto kind = head.next<EntryKind>();
    const auto checksum = head.next<std::uint32_t>();
    const auto size = head.next<std::uint64_t>();
    at += entry_head_bytes;
    if ((kind != EntryKind::data && kind != EntryKind::record) || size > end - at) return;
    const std::string bytes = file.read(at, size);
    if (checksum_of(bytes) != checksum) return;
    if (kind == EntryKind::record) visit(bytes);
    at += size;
  }
}

}  // namespace cryoguide

// Reads an HDF5 file without trusting it. Members throw Failure.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/formats/hdf5_handle.hpp"

namespace cryoguide {

class Hdf5Reader {
 public:
  explicit Hdf5Reader(const std::filesystem::path& path);

  hid_t id() const { return file_; }
  /// The object's parent must exist.
  bool has(const std::string& object) const;
  bool is_group(const std::string& object) const;
  /// In the order they were made, where the file records it. Empty if there is no such group.
  std::vector<std::string> members(const std::string& group) const;

  bool has_attribute(const std::string& object, const char* name) const;
  /// Empty if there is no such attribute.
  std::string text_attribute(const std::string& object, const char* name) const;
  long whole_attribute(const std::string& object, const char* name) const;

  ArrayLayout layout(const std::string& dataset) const;
  StoredArray read(const std::string& dataset) const;

 private:
  Hdf5Handle open_scalar_attribute(const std::string& object, const char* name) const;

  Hdf5Handle file_;
  std::uintmax_t file_bytes_;
};

}  // namespace cryoguide

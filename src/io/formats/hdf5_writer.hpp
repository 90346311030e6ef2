// Writes HDF5 files. Members throw Failure.
#pragma once

#include <mpi.h>

#include <filesystem>
#include <string>
#include <string_view>

#include "io/formats/files.hpp"
#include "io/formats/hdf5_reader.hpp"

namespace cryoguide {

/// Makes a file, from one process. Needs no MPI.
class Hdf5Writer {
 public:
  /// Space for `most_bytes` is claimed first where it can be, so that a full disk shows at once.
  Hdf5Writer(std::filesystem::path path, std::uint64_t most_bytes);

  /// Does nothing if the group exists. Its parent must.
  void add_group(const std::string& group);
  void set_attribute(const std::string& object, const char* name, const std::string& text);
  void set_attribute(const std::string& object, const char* name, double number);
  void set_attribute(const std::string& object, const char* name, long whole);

  /// Stores an array with HDF5's own checksum.
  void add_array(const std::string& group, const StoredArray& array);
  /// Sets aside one block for an array that an Hdf5Filler writes later.
  void add_space(const std::string& group, const ArrayLayout& layout);
  void copy(const Hdf5Reader& source, const std::string& from, const std::string& to);

  /// Closes the file and gives back the space that was not needed.
  void finish();

 private:
  Hdf5Handle add_dataset(const std::string& group, const ArrayLayout& layout, hid_t creation);
  void write_attribute(const std::string& object, const char* name, hid_t type, const void* value);

  std::filesystem::path path_;
  Hdf5Handle file_;
};

/// Writes arrays into the space set aside for them, from all ranks at once through MPI-IO.
/// No metadata changes, so each rank opens and writes its own arrays independently.
class Hdf5Filler {
 public:
  /// Collective, as is finish. The file's own name must be short and hold no colon.
  Hdf5Filler(MPI_Comm communicator, const std::filesystem::path& path);

  void fill(const std::string& group, const ArrayLayout& layout, std::string_view bytes);
  /// After this rank's last array: waits until they are on the disk.
  void sync() const;
  void finish();

 private:
  // MPI-IO gets a path through this: Open MPI overruns a buffer on a long one, and ROMIO takes
  // all before a colon for the kind of file system.
  OpenFile folder_;
  OpenFile witness_;  // sees the late write errors that Open MPI drops on closing its own
  Hdf5Handle file_;
};

}  // namespace cryoguide

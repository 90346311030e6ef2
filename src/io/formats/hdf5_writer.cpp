#include "io/formats/hdf5_writer.hpp"

#include <fcntl.h>

#include <algorithm>

#include "support/error.hpp"
#include "support/ranks.hpp"

namespace cryoguide {
namespace {

constexpr hsize_t most_rows_in_chunk = 1 << 16;

// Without time stamps, equal results are equal files.
Hdf5Handle timeless_creation(hid_t property_class) {
  Hdf5Handle creation(H5Pcreate(property_class));
  hdf5_checked(H5Pset_obj_track_times(creation, false));
  return creation;
}

Hdf5Handle utf8_link() {
  Hdf5Handle link(H5Pcreate(H5P_LINK_CREATE));
  hdf5_checked(H5Pset_char_encoding(link, H5T_CSET_UTF8));
  return link;
}

void reserve_space(const std::filesystem::path& path, std::uint64_t bytes) {
  OpenFile file(path, O_RDWR | O_CREAT);
  file.reserve(bytes);
  file.close();
}

Hdf5Handle create_hdf5_file(const std::filesystem::path& path, std::uint64_t most_bytes) {
  reserve_space(path, most_bytes);
  const Hdf5Handle access = hdf5_file_access();
  // From version 1.10 on, all of a file's structure has checksums.
  hdf5_checked(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  Hdf5Handle file(
      H5Fcreate(path.c_str(), H5F_ACC_TRUNC, timeless_creation(H5P_FILE_CREATE), access));
  reserve_space(path, most_bytes);  // again, since HDF5 empties the file
  return file;
}

Hdf5Handle open_to_fill(MPI_Comm communicator, const std::filesystem::path& path) {
  const Hdf5Handle access = hdf5_file_access();
  if (size_of(communicator) > 1) {
    hdf5_checked(H5Pset_fapl_mpio(access, communicator, MPI_INFO_NULL));
  }
  return Hdf5Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR, access));
}

void write_whole_dataset(Hdf5Handle dataset, const ArrayLayout& layout, std::string_view bytes) {
  if (bytes.size() != layout.bytes()) throw Failure(layout.name + " does not match its shape");
  if (bytes.empty()) return;
  hdf5_checked(
      H5Dwrite(dataset, hdf5_element_type(layout), H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()));
  dataset.close();
}

}  // namespace

Hdf5Writer::Hdf5Writer(std::filesystem::path path, std::uint64_t most_bytes)
    : path_(std::move(path)), file_(create_hdf5_file(path_, most_bytes)) {}

void Hdf5Writer::add_group(const std::string& group) {
  if (hdf5_checked(H5Lexists(file_, group.c_str(), H5P_DEFAULT)) > 0) return;
  const Hdf5Handle creation = timeless_creation(H5P_GROUP_CREATE);
  hdf5_checked(H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  Hdf5Handle(H5Gcreate2(file_, group.c_str(), H5P_DEFAULT, creation, H5P_DEFAULT)).close();
}

void Hdf5Writer::write_attribute(const std::string& object, const char* name, hid_t type,
                                 const void* value) {
  const Hdf5Handle owner(H5Oopen(file_, object.c_str(), H5P_DEFAULT));
  const Hdf5Handle scalar(H5Screate(H5S_SCALAR));
  const Hdf5Handle attribute(H5Acreate2(owner, name, type, scalar, H5P_DEFAULT, H5P_DEFAULT));
  hdf5_checked(H5Awrite(attribute, type, value));
}

void Hdf5Writer::set_attribute(const std::string& object, const char* name,
                               const std::string& text) {
  const char* pointer = text.c_str();
  write_attribute(object, name, hdf5_text_type(H5T_VARIABLE), &pointer);
}

void Hdf5Writer::set_attribute(const std::string& object, const char* name, double number) {
  write_attribute(object, name, H5T_NATIVE_DOUBLE, &number);
}

void Hdf5Writer::set_attribute(const std::string& object, const char* name, long whole) {
  write_attribute(object, name, H5T_NATIVE_LONG, &whole);
}

Hdf5Handle Hdf5Writer::add_dataset(const std::string& group, const ArrayLayout& layout,
                                   hid_t creation) {
  const std::string name = group + "/" + layout.name;
  const std::vector<hsize_t> shape(layout.shape.begin(), layout.shape.end());
  const Hdf5Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  Hdf5Handle dataset(H5Dcreate2(file_, name.c_str(), hdf5_element_type(layout), space, utf8_link(),
                                creation, H5P_DEFAULT));
  set_attribute(name, "units", layout.unit);
  return dataset;
}

void Hdf5Writer::add_array(const std::string& group, const StoredArray& array) {
  const Hdf5Handle creation = timeless_creation(H5P_DATASET_CREATE);
  if (!array.bytes.empty()) {
    // Chunks are stored whole, so they are made nearly equal.
    std::vector<hsize_t> chunk(array.layout.shape.begin(), array.layout.shape.end());
    const hsize_t chunks = (chunk[0] + most_rows_in_chunk - 1) / most_rows_in_chunk;
    chunk[0] = (chunk[0] + chunks - 1) / chunks;
    hdf5_checked(H5Pset_chunk(creation, static_cast<int>(chunk.size()), chunk.data()));
    hdf5_checked(H5Pset_fletcher32(creation));
  }
  write_whole_dataset(add_dataset(group, array.layout, creation), array.layout, array.bytes);
}

void Hdf5Writer::add_space(const std::string& group, const ArrayLayout& layout) {
  const Hdf5Handle creation = timeless_creation(H5P_DATASET_CREATE);
  hdf5_checked(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  hdf5_checked(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  add_dataset(group, layout, creation).close();
}

void Hdf5Writer::copy(const Hdf5Reader& source, const std::string& from, const std::string& to) {
  hdf5_checked(H5Ocopy(source.id(), from.c_str(), file_, to.c_str(), H5P_DEFAULT, H5P_DEFAULT));
}

void Hdf5Writer::finish() {
  hsize_t used = 0;
  hdf5_checked(H5Fflush(file_, H5F_SCOPE_LOCAL));
  hdf5_checked(H5Fget_filesize(file_, &used));
  file_.close();
  if (std::filesystem::file_size(path_) > used) std::filesystem::resize_file(path_, used);
}

Hdf5Filler::Hdf5Filler(MPI_Comm communicator, const std::filesystem::path& path)
    : folder_(std::filesystem::absolute(path).parent_path(), O_PATH | O_DIRECTORY),
      witness_(path, O_WRONLY),
      file_(open_to_fill(communicator, folder_.short_path() / path.filename())) {}

void Hdf5Filler::sync() const { witness_.sync(); }

void Hdf5Filler::finish() {
  file_.close();
  witness_.sync();
  witness_.close();
}

void Hdf5Filler::fill(const std::string& group, const ArrayLayout& layout, std::string_view bytes) {
  const std::string name = group + "/" + layout.name;
  write_whole_dataset(Hdf5Handle(H5Dopen2(file_, name.c_str(), H5P_DEFAULT)), layout, bytes);
}

}  // namespace cryoguide

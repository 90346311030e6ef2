#include "io/formats/hdf5_reader.hpp"

#include <fmt/format.h>

#include <memory>

#include "support/error.hpp"

namespace cryoguide {
namespace {

constexpr double best_compression = 1100.0;  // above deflate's, in case the file was repacked

void describe_element(hid_t type, ArrayLayout& layout) {
  const H5T_class_t kind = H5Tget_class(type);
  const std::size_t size = H5Tget_size(type);
  if (kind == H5T_STRING && H5Tis_variable_str(type) == 0 && size > 0) {
    layout.type = ElementType::text;
    layout.element_bytes = size;
  } else if (kind == H5T_COMPOUND) {
    layout.type = ElementType::complex;
    layout.element_bytes = sizeof(Complex);
  } else if (kind == H5T_FLOAT && size == sizeof(float)) {
    layout.type = ElementType::single;
    layout.element_bytes = size;
  } else if (kind != H5T_FLOAT && kind != H5T_INTEGER) {
    throw Failure(layout.name + " is of an unexpected type");
  }
}

}  // namespace

Hdf5Reader::Hdf5Reader(const std::filesystem::path& path)
    : file_(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5_file_access())),
      file_bytes_(std::filesystem::file_size(path)) {}

bool Hdf5Reader::has(const std::string& object) const {
  return hdf5_checked(H5Lexists(file_, object.c_str(), H5P_DEFAULT)) > 0;
}

bool Hdf5Reader::is_group(const std::string& object) const {
  return H5Iget_type(Hdf5Handle(H5Oopen(file_, object.c_str(), H5P_DEFAULT))) == H5I_GROUP;
}

std::vector<std::string> Hdf5Reader::members(const std::string& group) const {
  std::vector<std::string> names;
  if (!has(group)) return names;
  const Hdf5Handle opened(H5Gopen2(file_, group.c_str(), H5P_DEFAULT));
  unsigned order = 0;
  hdf5_checked(H5Pget_link_creation_order(Hdf5Handle(H5Gget_create_plist(opened)), &order));
  const auto add_name = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  hdf5_checked(H5Literate(opened, order != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME, H5_ITER_INC,
                          nullptr, add_name, &names));
  return names;
}

bool Hdf5Reader::has_attribute(const std::string& object, const char* name) const {
  return hdf5_checked(H5Aexists_by_name(file_, object.c_str(), name, H5P_DEFAULT)) > 0;
}

Hdf5Handle Hdf5Reader::open_scalar_attribute(const std::string& object, const char* name) const {
  Hdf5Handle attribute(H5Aopen_by_name(file_, object.c_str(), name, H5P_DEFAULT, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Hdf5Handle(H5Aget_space(attribute))) != 1) {
    throw Failure(fmt::format("the attribute {} of {} is not a single value", name, object));
  }
  return attribute;
}

std::string Hdf5Reader::text_attribute(const std::string& object, const char* name) const {
  if (!has_attribute(object, name)) return "";
  const Hdf5Handle attribute = open_scalar_attribute(object, name);
  const Hdf5Handle type(H5Aget_type(attribute));
  if (H5Tis_variable_str(type) <= 0) {
    throw Failure(fmt::format("the attribute {} of {} is not variable-length text", name, object));
  }
  char* text = nullptr;
  hdf5_checked(H5Aread(attribute, type, &text));
  const std::unique_ptr<char, herr_t (*)(void*)> owned(text, H5free_memory);
  return text != nullptr ? text : "";
}

long Hdf5Reader::whole_attribute(const std::string& object, const char* name) const {
  const Hdf5Handle attribute = open_scalar_attribute(object, name);
  long value = 0;
  if (H5Aread(attribute, H5T_NATIVE_LONG, &value) < 0) {
    throw Failure(fmt::format("the attribute {} of {} is not a number", name, object));
  }
  return value;
}

ArrayLayout Hdf5Reader::layout(const std::string& dataset) const {
  const Hdf5Handle opened(H5Dopen2(file_, dataset.c_str(), H5P_DEFAULT));
  const Hdf5Handle space(H5Dget_space(opened));
  std::vector<hsize_t> shape(hdf5_checked(H5Sget_simple_extent_ndims(space)));
  hdf5_checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  ArrayLayout layout{.name = dataset,
                     .unit = text_attribute(dataset, "units"),
                     .shape = {shape.begin(), shape.end()}};
  describe_element(Hdf5Handle(H5Dget_type(opened)), layout);

  auto claimed = static_cast<double>(layout.element_bytes);
  for (const hsize_t extent : shape) claimed *= static_cast<double>(extent);
  if (claimed > best_compression * static_cast<double>(file_bytes_)) {
    throw Failure(dataset + " claims more data than the file can hold");
  }
  return layout;
}

StoredArray Hdf5Reader::read(const std::string& dataset) const {
  StoredArray array{layout(dataset), {}};
  array.bytes.resize(array.layout.bytes());
  const Hdf5Handle opened(H5Dopen2(file_, dataset.c_str(), H5P_DEFAULT));
  hdf5_checked(H5Dread(opened, hdf5_element_type(array.layout), H5S_ALL, H5S_ALL, H5P_DEFAULT,
                       array.bytes.data()));
  return array;
}

}  // namespace cryoguide

#include "io/results/result_writer.hpp"

#include <map>
#include <set>

#include "io/formats/hdf5_writer.hpp"
#include "io/formats/readable_numbers.hpp"
#include "io/formats/xdmf.hpp"
#include "io/results/field_arrays.hpp"
#include "io/results/result_reader.hpp"
#include "support/text.hpp"
#include "sweep/preview.hpp"

namespace cryoguide {
namespace {

using Geometries = std::map<std::size_t, std::vector<StoredArray>>;  // by series

// Upper bounds on the bytes that things take in a file.
constexpr std::uint64_t structure_of_file = 1 << 16;
constexpr std::uint64_t structure_of_dataset = 1 << 11;

std::uint64_t room_for(const ArrayLayout& layout) {
  return layout.bytes() + layout.bytes() / 256 + structure_of_dataset;
}

std::uint64_t room_for(const ResultHeader& header, const Table& results) {
  std::uint64_t room = structure_of_file + header.identity().size();
  if (header.shard) room += header.shard->command.size() + header.shard->folder.size();
  for (const Column& column : results.columns) {
    ArrayLayout layout{.name = "", .unit = "", .shape = {column.size()}};
    for (const std::string& text : column.texts) {
      layout.element_bytes = std::max(layout.element_bytes, text.size());
    }
    room += room_for(layout);
  }
  return room;
}

std::uint64_t room_for(const Geometries& geometries, const std::vector<FieldOutline>& fields) {
  std::uint64_t room = 0;
  for (const auto& [series, arrays] : geometries) {
    for (const StoredArray& array : arrays) room += room_for(array.layout);
  }
  for (const FieldOutline& outline : fields) {
    for (const WaitingArray& array : outline.arrays) room += room_for(array.layout);
  }
  return room;
}

void write_root_attributes(Hdf5Writer& file, const ResultHeader& header) {
  file.set_attribute("/", "format_version", result_format_version);
  file.set_attribute("/", "program_version", CRYOGUIDE_VERSION);
  file.set_attribute("/", "case", header.resolved_case);
  file.set_attribute("/", "command", purpose_names().at(static_cast<int>(header.purpose)));
  if (header.varied) {
    file.set_attribute("/", "varied", header.varied->name);
    file.set_attribute("/", "varied_unit", header.varied->unit);
  }
  if (!header.field_choice.empty()) file.set_attribute("/", "field_choice", header.field_choice);
  if (header.shard) {
    file.set_attribute("/", "shard_index", header.shard->index);
    file.set_attribute("/", "shard_count", header.shard->count);
    file.set_attribute("/", "shard_command", header.shard->command);
    file.set_attribute("/", "shard_folder", header.shard->folder);
  }
}

void write_result_columns(Hdf5Writer& file, const Table& results) {
  file.add_group("/results");
  for (const Column& column : results.columns) {
    file.add_array("/results", column.is_text()
                                   ? stored_texts(column.name, column.texts)
                                   : stored_numbers(column.name, column.unit, column.numbers));
  }
}

void add_geometry(Geometries& geometries, const Study& study, std::size_t index) {
  if (geometries.contains(index)) return;
  const Series& series = study.series.at(index);
  geometries[index] =
      geometry_arrays(series.section, preview(series, study.modes, study.solver).grid_lines);
}

void write_geometries(Hdf5Writer& file, const Study& study, const Geometries& geometries) {
  for (const auto& [index, arrays] : geometries) {
    const Series& series = study.series[index];
    const std::string group = "/geometry/" + std::to_string(index);
    std::string label = series.guide + ", " + series.wall;
    if (study.varied) {
      label += ", " + study.varied->name + " " + readable(series.parameter, study.varied->unit);
    }
    file.add_group("/geometry");
    file.add_group(group);
    file.set_attribute(group, "width", series.section.width);
    file.set_attribute(group, "height", series.section.height);
    file.set_attribute(group, "label", label);
    for (const StoredArray& array : arrays) file.add_array(group, array);
  }
}

void write_field_outline(Hdf5Writer& file, const FieldOutline& outline) {
  const std::string group = outline.group();
  for (const std::string& name :
       {std::string("/fields"), group, group + "/surfaces", group + "/" + viewer_group}) {
    file.add_group(name);
  }
  file.set_attribute(group, "geometry", static_cast<long>(outline.series));
  for (std::size_t n = 0; n < outline.surface_names.size(); ++n) {
    const std::string surface = group + "/surfaces/" + std::to_string(n);
    file.add_group(surface);
    file.set_attribute(surface, "name", outline.surface_names[n]);
  }
  for (const WaitingArray& array : outline.arrays) {
    file.add_space(group, array.layout);
    file.set_attribute(group + "/" + array.layout.name, "crc32", long{array.checksum});
  }
}

std::string xdmf_label(const Table& results, std::size_t row) {
  std::vector<std::string> parts;
  for (const char* name : {"guide", "wall", "parameter", "temperature_k", "frequency_hz", "mode"}) {
    const Column* column = results.find(name);
    if (column != nullptr && column->applies(row)) parts.push_back(readable(*column, row));
  }
  return join(parts, ", ");
}

}  // namespace

void write_result(const std::filesystem::path& path, const ResultHeader& header,
                  const Table& results, const Study& study,
                  const std::vector<FieldOutline>& fields) {
  Geometries geometries;
  for (const FieldOutline& outline : fields) add_geometry(geometries, study, outline.series);
  Hdf5Writer file(path, room_for(header, results) + room_for(geometries, fields));
  write_root_attributes(file, header);
  write_result_columns(file, results);
  write_geometries(file, study, geometries);
  for (const FieldOutline& outline : fields) write_field_outline(file, outline);
  file.finish();
}

void write_merged_result(const std::filesystem::path& path, const ResultHeader& header,
                         const Table& results, const std::vector<std::filesystem::path>& shards) {
  std::uint64_t room = room_for(header, results);
  for (const auto& shard : shards) {
    if (!header.field_choice.empty()) room += std::filesystem::file_size(shard);
  }
  Hdf5Writer file(path, room);
  write_root_attributes(file, header);
  write_result_columns(file, results);
  std::set<std::string> geometries;
  std::size_t first_row = 0;
  for (const auto& shard : shards) {
    const Hdf5Reader source(shard);
    for (const std::string& series : source.members("/geometry")) {
      if (!geometries.insert(series).second) continue;
      file.add_group("/geometry");
      file.copy(source, "/geometry/" + series, "/geometry/" + series);
    }
    for (const std::string& row : source.members("/fields")) {
      file.add_group("/fields");
      file.copy(source, "/fields/" + row, "/fields/" + std::to_string(first_row + std::stoul(row)));
    }
    first_row += source.layout("/results/status").shape.at(0);
  }
  file.finish();
}

void write_preview(const Study& study, const std::filesystem::path& path) {
  const ResultHeader header{Purpose::preview, study.resolved_case, study.varied};
  Geometries geometries;
  for (std::size_t i = 0; i < study.series.size(); ++i) add_geometry(geometries, study, i);
  Hdf5Writer file(path, room_for(header, {}) + room_for(geometries, {}));
  write_root_attributes(file, header);
  write_geometries(file, study, geometries);
  file.finish();
}

std::string xdmf_of_result(const std::filesystem::path& result) {
  const Hdf5Reader file(result);
  const std::vector<std::string> rows = file.members("/fields");
  if (rows.empty()) return "";
  const Table results = read_result(result).results;
  std::vector<XdmfGrid> grids;
  for (const std::string& name : rows) {
    const std::size_t row = std::stoul(name);
    const std::vector<std::uint64_t> shape = file.layout("/fields/" + name + "/Ex").shape;
    grids.push_back({row, xdmf_label(results, row), shape.at(1), shape.at(0),
                     file.has("/fields/" + name + "/Jx")});
  }
  return xdmf_text(result.filename().string(), grids);
}

}  // namespace cryoguide

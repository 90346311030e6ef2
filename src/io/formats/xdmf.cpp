#include "io/formats/xdmf.hpp"

#include <fmt/format.h>

#include <span>
#include <string_view>

namespace cryoguide {
namespace {

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    if (std::string_view("&<>\"'").find(character) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(character));
    } else {
      // XML has no way to write most control characters.
      escaped += static_cast<unsigned char>(character) < ' ' ? ' ' : character;
    }
  }
  return escaped;
}

void add_viewer_vector(std::vector<ViewerArray>& arrays, const std::string& symbol,
                       const std::string& units, std::span<const std::vector<Complex>, 3> xyz) {
  ViewerArray real{symbol + "_real", units, {}};
  ViewerArray imaginary{symbol + "_imag", units, {}};
  real.values.reserve(3 * xyz[0].size());
  imaginary.values.reserve(3 * xyz[0].size());
  for (std::size_t point = 0; point < xyz[0].size(); ++point) {
    for (const std::vector<Complex>& component : xyz) {
      real.values.push_back(static_cast<float>(component[point].real()));
      imaginary.values.push_back(static_cast<float>(component[point].imag()));
    }
  }
  arrays.push_back(std::move(real));
  arrays.push_back(std::move(imaginary));
}

std::string xdmf_data_item(const std::string& shape, int bytes, const std::string& dataset) {
  return fmt::format(
      R"(<DataItem Dimensions="{}" NumberType="Float" Precision="{}" Format="HDF">{}</DataItem>)",
      shape, bytes, dataset);
}

// The grid is three-dimensional with one layer, since VTK lays a 2DRectMesh in the yz plane.
std::string xdmf_grid(const std::string& file, const XdmfGrid& grid) {
  const std::string group = fmt::format("{}:/fields/{}/", file, grid.row);
  const std::string shape = fmt::format("1 {} {}", grid.ny, grid.nx);
  std::string text = fmt::format(
      R"(   <Grid Name="{}" GridType="Uniform">
    <Time Value="{}"/>
    <Topology TopologyType="3DRectMesh" Dimensions="{}"/>
    <Geometry GeometryType="VXVYVZ">
     {}
     {}
     <DataItem Dimensions="1" NumberType="Float" Precision="8" Format="XML">0</DataItem>
    </Geometry>
)",
      xml_escaped(grid.label), grid.row, shape,
      xdmf_data_item(std::to_string(grid.nx), 8, group + "x"),
      xdmf_data_item(std::to_string(grid.ny), 8, group + "y"));
  for (const char symbol : std::string_view(grid.has_current_density ? "EHJ" : "EH")) {
    for (const char* part : {"real", "imag"}) {
      const std::string name = fmt::format("{}_{}", symbol, part);
      text += fmt::format(
          R"(    <Attribute Name="{}" AttributeType="Vector" Center="Node">
     {}
    </Attribute>
)",
          name, xdmf_data_item(shape + " 3", 4, fmt::format("{}{}/{}", group, viewer_group, name)));
    }
  }
  return text + "   </Grid>\n";
}

}  // namespace

std::vector<ViewerArray> viewer_arrays(const Fields& fields) {
  std::vector<ViewerArray> arrays;
  const std::span components(fields.components);
  add_viewer_vector(arrays, "E", "V/m", components.subspan<ex, 3>());
  add_viewer_vector(arrays, "H", "A/m", components.subspan<hx, 3>());
  if (!fields.current_density[0].empty()) {
    add_viewer_vector(arrays, "J", "A/m^2", fields.current_density);
  }
  return arrays;
}

std::string xdmf_text(const std::string& hdf5_name, const std::vector<XdmfGrid>& grids) {
  // Readers split at colons, and would take the start of such a name for a storage domain.
  const bool has_colon = hdf5_name.find(':') != std::string::npos;
  const std::string file = (has_colon ? "FILE:./" : "./") + xml_escaped(hdf5_name);
  std::string text = R"(<?xml version="1.0" encoding="UTF-8"?>
<Xdmf Version="2.0">
 <Domain>
  <Grid Name="fields" GridType="Collection" CollectionType="Temporal">
)";
  for (const XdmfGrid& grid : grids) text += xdmf_grid(file, grid);
  return text + "  </Grid>\n </Domain>\n</Xdmf>\n";
}

}  // namespace cryoguide

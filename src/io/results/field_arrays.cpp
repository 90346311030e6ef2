#include "io/results/field_arrays.hpp"

#include "io/formats/xdmf.hpp"

namespace cryoguide {
namespace {

constexpr std::array material_kind_names{"dielectric", "pec",       "pmc",
                                         "conductor",  "impedance", "meissner"};

void add_surface_arrays(std::vector<StoredArray>& arrays, const std::string& group,
                        const SurfaceCurrent& surface) {
  arrays.push_back(stored_numbers(group + "/x", "m", surface.x));
  arrays.push_back(stored_numbers(group + "/y", "m", surface.y));
  arrays.push_back(stored_numbers(group + "/along", "A/m", surface.along));
  arrays.push_back(stored_numbers(group + "/axial", "A/m", surface.axial));
  arrays.push_back(stored_numbers(group + "/loss_density", "W/m^2", surface.loss_density));
}

}  // namespace

std::vector<StoredArray> field_arrays(const Fields& fields) {
  const std::uint64_t nx = fields.x.size();
  const std::uint64_t ny = fields.y.size();
  std::vector<StoredArray> arrays;
  arrays.push_back(stored_numbers("x", "m", fields.x));
  arrays.push_back(stored_numbers("y", "m", fields.y));
  for (const Component component : {ex, ey, ez, hx, hy, hz}) {
    arrays.push_back(stored_numbers(component_names.at(component), component < hx ? "V/m" : "A/m",
                                    fields.components.at(component), {ny, nx}));
  }
  for (std::size_t axis = 0; axis < 3 && !fields.current_density[0].empty(); ++axis) {
    arrays.push_back(
        stored_numbers({'J', "xyz"[axis]}, "A/m^2", fields.current_density.at(axis), {ny, nx}));
  }
  for (std::size_t n = 0; n < fields.surfaces.size(); ++n) {
    add_surface_arrays(arrays, "surfaces/" + std::to_string(n), fields.surfaces[n]);
  }
  for (const ViewerArray& array : viewer_arrays(fields)) {
    const std::string name = std::string(viewer_group) + "/" + array.name;
    arrays.push_back(stored_numbers(name, array.units, array.values, {ny, nx, 3}));
  }
  return arrays;
}

std::vector<StoredArray> geometry_arrays(const Section& section, const Preview& preview) {
  std::vector<std::string> walls;
  for (const MaterialPtr& wall : section.walls) walls.push_back(wall->name());
  std::vector<double> bounds;
  std::vector<std::string> names;
  std::vector<std::string> materials;
  std::vector<std::string> kinds;
  for (const Region& region : section.regions) {
    bounds.insert(bounds.end(), {region.x.from, region.x.to, region.y.from, region.y.to});
    names.push_back(region.name);
    materials.push_back(region.material->name());
    kinds.emplace_back(material_kind_names.at(static_cast<int>(region.material->kind())));
  }
  std::vector<StoredArray> arrays{stored_texts("walls", walls),
                                  stored_numbers("region_bounds", "m", bounds, {names.size(), 4}),
                                  stored_texts("region_name", names),
                                  stored_texts("region_material", materials),
                                  stored_texts("region_kind", kinds),
                                  stored_numbers("grid_x", "m", preview.grid_lines[0]),
                                  stored_numbers("grid_y", "m", preview.grid_lines[1])};
  std::vector<double> blocks;
  for (const std::array<double, 4>& outline : preview.blocks)
    blocks.insert(blocks.end(), outline.begin(), outline.end());
  if (!blocks.empty())
    arrays.push_back(stored_numbers("blocks", "m", blocks, {preview.blocks.size(), 4}));
  if (const auto& path = section.voltage) {
    const std::vector ends{path->from[0], path->from[1], path->to[0], path->to[1]};
    arrays.push_back(stored_numbers("voltage", "m", ends));
  }
  return arrays;
}

}  // namespace cryoguide

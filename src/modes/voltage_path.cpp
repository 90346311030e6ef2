#include "modes/voltage_path.hpp"

#include <algorithm>

namespace cryoguide {
namespace {

// From the end of a piece of either conductor to the nearest point of the other.
std::optional<VoltagePath> shortest_path_among_shapes(const Geometry& geometry) {
  const std::vector<Boundary> boundaries = boundaries_of(geometry);
  std::optional<VoltagePath> path;
  float shortest = std::numeric_limits<float>::infinity();
  for (const Boundary& one : boundaries) {
    for (const Boundary& other : boundaries) {
      if (other.conductor == one.conductor) continue;
      std::array ends{one.curve.from, other.curve.at(other.curve.nearest(one.curve.from))};
      const auto length = static_cast<float>(magnitude(ends[1] - ends[0]));
      if (length >= shortest) continue;
      shortest = length;
      if (one.conductor == 0) std::swap(ends[0], ends[1]);
      path = VoltagePath{{ends[0].real(), ends[0].imag()}, {ends[1].real(), ends[1].imag()}};
    }
  }
  return path;
}

}  // namespace

// Among paths of one length, that nearest the conductor's middle is taken.
std::optional<VoltagePath> line_voltage_path(const Problem& problem) {
  if (problem.section.voltage || problem.line_count() != 1) return problem.section.voltage;
  const Layout& layout = problem.layout();
  if (layout.atlas() != nullptr) return shortest_path_among_shapes(*problem.geometry);
  const Conductors& conductors = problem.geometry->conductors;
  std::vector<std::pair<float, VoltagePath>>
      paths;  // single precision makes equals of mirror images
  for (const int axis : {1, 0}) {
    for (int across = 0; across <= 2 * layout.segments(1 - axis); ++across) {
      const auto conductor = [&](int along) {
        return conductors.at(oriented(axis, along, across));
      };
      const auto position = [&](int along) {
        const Complex point = layout.point(oriented(axis, along, across));
        return Position{point.real(), point.imag()};
      };
      for (int along = 0, last = -1; along <= 2 * layout.segments(axis); ++along) {
        if (conductor(along) < 0) {
          const auto has_field = [&](int offset) {
            return layout.has_field(oriented(axis, along / 2, (across + offset) / 2));
          };
          if (along % 2 == 1 && !has_field(0) && !has_field(-1)) last = -1;
          continue;
        }
        if (last >= 0 && conductor(last) != conductor(along)) {
          const auto [from, to] =
              conductor(last) == 1 ? std::pair(last, along) : std::pair(along, last);
          paths.emplace_back(position(along)[axis] - position(last)[axis],
                             VoltagePath{position(from), position(to)});
        }
        last = along;
      }
    }
  }
  if (paths.empty()) return std::nullopt;
  const float shortest =
      std::ranges::min(paths, {}, [](const auto& path) { return path.first; }).first;
  std::erase_if(paths, [shortest](const auto& path) { return path.first > shortest; });
  return paths[paths.size() / 2].second;
}

std::optional<VoltagePath> guide_voltage_path(const Problem& problem, const ModeName& name) {
  using enum ModeName::Family;
  const Section& section = problem.section;
  if (section.voltage || problem.layout().has_meissner_wall()) return section.voltage;
  if (problem.layout().surroundings().any()) return std::nullopt;
  if (name == ModeName{te, 1, section.round ? 1 : 0} ||
      (name == ModeName{numbered, 1} && problem.geometry->conductors.count() == 1)) {
    return VoltagePath{{section.width / 2, 0.0}, {section.width / 2, section.height}};
  }
  if (name == (section.round ? ModeName{te, 1, 1, true} : ModeName{te, 0, 1}))
    return VoltagePath{{0.0, section.height / 2}, {section.width, section.height / 2}};
  return std::nullopt;
}

}  // namespace cryoguide

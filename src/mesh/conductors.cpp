#include "mesh/conductors.hpp"

#include <algorithm>
#include <map>
#include <queue>

#include "support/error.hpp"

namespace cryoguide {
namespace {

constexpr std::array<Place, 4> place_steps{{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}};

Place stepped(Place place, Place step, int count = 1) {
  return {place[0] + count * step[0], place[1] + count * step[1]};
}

}  // namespace

Conductors::Conductors(const Layout& layout)
    : places_{2 * layout.segments(0) + 1, 2 * layout.segments(1) + 1},
      labels_(static_cast<size_t>(places_[0]) * places_[1], -1),
      conduction_(labels_.size(), Conduction::none) {
  std::vector<Place> walls;
  std::vector<Place> grounded;
  std::vector<Place> others;
  for (const Face& face : layout.faces()) {
    const Surface& surface = layout.surfaces()[face.surface];
    if (surface.is(MaterialKind::pmc)) continue;
    const Place first = oriented(face.normal, 2 * face.edge, 2 * face.segment);
    mark(first, oriented(face.normal, 2 * face.edge, 2 * face.segment + 2),
         surface.is(MaterialKind::pec) ? Conduction::perfect : Conduction::real);
    (face.surface < 4 ? walls : (surface.ground ? grounded : others)).push_back(first);
  }
  for (int j = 0; j < layout.segments(1); ++j) {
    for (int i = 0; i < layout.segments(0); ++i) {
      const Medium& medium = layout.medium({i, j});
      if (medium.role == Role::dielectric || medium.material->kind() == MaterialKind::pmc) continue;
      mark({2 * i, 2 * j}, {2 * i + 2, 2 * j + 2}, Conduction::real);
      (medium.wall ? walls : (medium.ground ? grounded : others)).push_back({2 * i, 2 * j});
    }
  }

  // The ground is the lowest wall that conducts; without one, what reaches the box comes first.
  const auto height = [](Place place) { return std::pair(place[1], place[0]); };
  std::ranges::sort(walls, {}, height);
  std::stable_partition(others.begin(), others.end(),
                        [](Place place) { return place[0] * place[1] == 0; });
  const auto label_all = [this](const std::vector<Place>& starts) {
    for (const Place start : starts) {
      if (at(start) < 0) label_from(start, count_++);
    }
  };
  label_all({walls.begin(), walls.begin() + (walls.empty() ? 0 : 1)});
  for (const Place start : grounded) {
    if (at(start) < 0 && start[0] <= 2 * layout.last_solved_edge(0) &&
        start[1] <= 2 * layout.last_solved_edge(1)) {
      tie_to_ground(layout, start);
    }
  }
  for (const Place start : grounded) label_from(start, 0);  // the mirror images of those
  label_all(walls);
  label_all(others);
}

bool Conductors::has_bridges() const {
  return std::ranges::find(conduction_, Conduction::bridge) != conduction_.end();
}

void Conductors::mark(Place first, Place last, Conduction conduction) {
  for (int j = first[1]; j <= last[1]; ++j) {
    for (int i = first[0]; i <= last[0]; ++i) {
      conduction_[index({i, j})] = std::max(conduction_[index({i, j})], conduction);
    }
  }
}

void Conductors::label_from(Place start, int label) {
  for (std::vector<Place> pending{start}; !pending.empty();) {
    const Place place = pending.back();
    pending.pop_back();
    if (place[0] < 0 || place[1] < 0 || place[0] >= places_[0] || place[1] >= places_[1] ||
        conduction(place) < Conduction::real || at(place) == label) {
      continue;
    }
    labels_[index(place)] = label;
    for (const Place step : place_steps) pending.push_back(stepped(place, step));
  }
}

void Conductors::tie_to_ground(const Layout& layout, Place start) {
  if (count_ > 0) {
    label_from(start, count_);
    if (!add_bridge(layout, count_)) {
      throw InputError(
          "regions: a region with ground = true is enclosed by other conductors, so no bridge can "
          "reach it from the ground");
    }
  }
  label_from(start, 0);
  count_ = 1;
}

// The shortest way along the layout's lines from a conductor to the ground, in the solved part.
bool Conductors::add_bridge(const Layout& layout, int from) {
  const Place last{2 * layout.last_solved_edge(0), 2 * layout.last_solved_edge(1)};
  using Arrival = std::tuple<double, Place, Place>;  // length, vertex, and the step to it
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> arrivals;
  for (int j = 0; j <= last[1]; j += 2) {
    for (int i = 0; i <= last[0]; i += 2) {
      if (at({i, j}) == from) arrivals.push({0.0, {i, j}, {0, 0}});
    }
  }
  std::map<Place, Place> steps_to;
  while (!arrivals.empty()) {
    auto [length, vertex, arriving] = arrivals.top();
    arrivals.pop();
    if (!steps_to.emplace(vertex, arriving).second) continue;
    if (at(vertex) == 0) {
      for (; at(vertex) != from; vertex = stepped(vertex, steps_to[vertex], -2)) {
        mark(vertex, vertex, Conduction::bridge);
        const Place side = stepped(vertex, steps_to[vertex], -1);
        mark(side, side, Conduction::bridge);
      }
      return true;
    }
    for (const Place step : place_steps) {
      const Place next = stepped(vertex, step, 2);
      if (next[0] < 0 || next[1] < 0 || next[0] > last[0] || next[1] > last[1]) continue;
      if (conduction(next) >= Conduction::real && at(next) != 0) continue;
      const Place side = stepped(vertex, step);
      const int axis = step[0] != 0 ? 0 : 1;
      const auto beside = [&](int offset) {
        return layout.has_field(oriented(axis, side[axis] / 2, side[1 - axis] / 2 + offset));
      };
      if (beside(-1) || beside(0)) {
        arrivals.push({length + layout.length(axis, side[axis] / 2), next, step});
      }
    }
  }
  return false;
}

}  // namespace cryoguide

#include "mesh/conductors.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <queue>

#include "support/error.hpp"

namespace cryoguide {

Conductors::Conductors(const Layout& layout)
    : layout_(&layout),
      conduction_(layout.place_count(), Conduction::none),
      pieces_(conduction_.size()),
      labels_(conduction_.size(), -1) {
  std::iota(pieces_.begin(), pieces_.end(), 0);
  std::vector<Place> walls;
  std::vector<Place> grounded;
  std::vector<Place> others;
  for (const Face& face : layout.faces()) {
    const Surface& surface = layout.surfaces()[face.surface];
    if (surface.is(MaterialKind::pmc)) continue;
    const Place first = oriented(face.normal, 2 * face.edge, 2 * face.segment);
    mark(first, oriented(face.normal, 2 * face.edge, 2 * face.segment + 2),
         surface.is(MaterialKind::pec) ? Conduction::perfect : Conduction::real);
    (is_wall(face.surface) ? walls : (surface.ground ? grounded : others)).push_back(first);
  }
  for (int j = 0; j < layout.segments(1); ++j) {
    for (int i = 0; i < layout.segments(0); ++i) {
      const Medium& medium = layout.medium({i, j});
      if (medium.role == Role::dielectric || medium.material->kind() == MaterialKind::pmc) continue;
      mark({2 * i, 2 * j}, {2 * i + 2, 2 * j + 2}, Conduction::real);
      (medium.wall ? walls : (medium.ground ? grounded : others)).push_back({2 * i, 2 * j});
    }
  }

  for (int index = 0; index < std::ssize(pieces_); ++index) pieces_[index] = piece_of(index);

  // The ground is the lowest wall that conducts; without one, what reaches the box comes first.
  std::ranges::sort(walls, {}, [&](Place place) {
    return std::pair(layout.point(place).imag(), layout.point(place).real());
  });
  std::stable_partition(others.begin(), others.end(), [&](Place place) {
    return layout.point(place).real() * layout.point(place).imag() == 0;
  });
  const auto label_all = [this](const std::vector<Place>& starts) {
    for (const Place start : starts) {
      if (at(start) < 0) label(start) = count_++;
    }
  };
  label_all({walls.begin(), walls.begin() + (walls.empty() ? 0 : 1)});
  for (const Place start : grounded) {
    if (at(start) < 0 && start[0] <= 2 * layout.last_solved_edge(0) &&
        start[1] <= 2 * layout.last_solved_edge(1)) {
      tie_to_ground(start);
    }
  }
  for (const Place start : grounded) label(start) = 0;  // the mirror images of those
  label_all(walls);
  label_all(others);
}

bool Conductors::has_bridges() const {
  return std::ranges::find(conduction_, Conduction::bridge) != conduction_.end();
}

void Conductors::mark(Place first, Place last, Conduction conduction) {
  const int piece = piece_of(static_cast<int>(layout_->index(first)));
  for (int j = first[1]; j <= last[1]; ++j) {
    for (int i = first[0]; i <= last[0]; ++i) {
      const int index = static_cast<int>(layout_->index({i, j}));
      conduction_[index] = std::max(conduction_[index], conduction);
      if (conduction >= Conduction::real) pieces_[piece_of(index)] = piece;
    }
  }
}

int Conductors::piece_of(int index) {
  while (pieces_[index] != index) index = pieces_[index] = pieces_[pieces_[index]];
  return index;
}

void Conductors::tie_to_ground(Place start) {
  if (count_ > 0) {
    label(start) = count_;
    if (!add_bridge(count_)) {
      throw InputError(
          "regions: a region with ground = true is enclosed by other conductors, so no bridge can "
          "reach it from the ground");
    }
  }
  label(start) = 0;
  count_ = 1;
}

// The shortest way along the layout's lines from a conductor to the ground, in the solved part.
bool Conductors::add_bridge(int from) {
  using Step = std::tuple<double, Place, Place>;  // the length, the vertex reached, and the side
  std::multimap<size_t, Step> steps;              // by the vertex that they leave
  std::priority_queue<Step, std::vector<Step>, std::greater<>> arrivals;
  for (int j = 0; j < layout_->last_solved_edge(1); ++j) {
    for (int i = 0; i < layout_->last_solved_edge(0); ++i) {
      for (int corner = 0; corner < 4 && layout_->has_field({i, j}); ++corner) {
        const Place vertex{2 * (i + corner % 2), 2 * (j + corner / 2)};
        if (at(vertex) == from) arrivals.push({0.0, vertex, vertex});
        for (const Place side : {Place{2 * i + 1, vertex[1]}, Place{vertex[0], 2 * j + 1}}) {
          const Place next{2 * side[0] - vertex[0], 2 * side[1] - vertex[1]};
          if (conduction(next) < Conduction::real || at(next) == 0)
            steps.emplace(layout_->index(vertex), Step{layout_->curve(side).length(), next, side});
        }
      }
    }
  }
  std::map<size_t, std::array<Place, 2>> reached;  // each vertex, with the side that led to it
  while (!arrivals.empty()) {
    const auto [length, vertex, arriving] = arrivals.top();
    arrivals.pop();
    if (!reached.try_emplace(layout_->index(vertex), std::array{vertex, arriving}).second) continue;
    if (at(vertex) == 0) {
      for (Place back = vertex; at(back) != from;) {
        const auto [end, side] = reached.at(layout_->index(back));
        for (const Place place : {end, side}) mark(place, place, Conduction::bridge);
        back = {2 * side[0] - end[0], 2 * side[1] - end[1]};
      }
      return true;
    }
    for (auto [step, last] = steps.equal_range(layout_->index(vertex)); step != last; ++step) {
      const auto [more, next, side] = step->second;
      arrivals.push({length + more, next, side});
    }
  }
  return false;
}

}  // namespace cryoguide

#include "space/spanning_tree.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include <queue>

namespace cryoguide {
namespace {

std::vector<int> bodies_of_vertices(const Space& space) {
  const Conductors& conductors = space.geometry->conductors;
  const int mirror = conductors.count();
  std::vector<int> body;
  std::vector<bool> on_mirror(mirror + 1);
  for (int vertex = 0; vertex < std::ssize(space.skeleton.vertices); ++vertex) {
    const Place place = space.place_of_vertex(vertex);
    body.push_back(conductors.at(place));
    if (!space.on_electric_mirror(place)) continue;
    if (body.back() < 0) body.back() = mirror;
    on_mirror[body.back()] = true;
  }
  for (int& label : body) label = label >= 0 && on_mirror[label] ? mirror : label;
  return body;
}

// Prim's algorithm. A hanging vertex is reached with the two ends of its edge. An absorbing layer
// is spanned first and from outside, so that its vast blocks have no potential for c to cancel.
class TreeGrower {
 public:
  TreeGrower(const Space& space, SpanningTree& tree)
      : skeleton_(space.skeleton),
        tree_(tree),
        edges_at_(skeleton_.vertices.size()),
        hanging_(skeleton_.edges.size()),
        reached_(skeleton_.vertices.size()) {
    for (int index = 0; const Skeleton::Edge& edge : skeleton_.edges) {
      for (const int end : edge.ends) edges_at_[end].push_back(index);
      conduction_.push_back(space.conduction(space.place(edge)));
      const TrueBlock shape = space.true_block(edge.block);
      depths_.push_back(shape.is_in_absorber() ? shape.beyond_walls() : 0.0);
      lengths_.push_back(shape.length(tangent_of(edge.side)));
      ++index;
    }
    for (int index = 0; const Skeleton::Vertex& vertex : skeleton_.vertices) {
      if (vertex.hangs_on >= 0) hanging_[vertex.hangs_on].push_back(index);
      ++index;
    }
  }

  bool has_reached(size_t vertex) const { return reached_[vertex]; }
  bool may_start_at(int vertex) const {
    return !reached_[vertex] && skeleton_.vertices[vertex].hangs_on < 0;
  }

  void grow_from(int start) {
    for (reach(start, -1); !frontier_.empty();) {
      const auto [conduction, depth, minus_length, edge, from, to] = frontier_.top();
      frontier_.pop();
      if (reached_[to]) continue;
      tree_.holds[edge] = true;
      const bool enters = conduction < Conduction::real && tree_.body[to] >= 0;
      reach(to, conduction == Conduction::perfect ? tree_.carrier[from] : (enters ? -1 : to));
    }
  }

 private:
  void reach(int vertex, int carrier) {
    std::vector<std::array<int, 2>> pending{{vertex, carrier}};
    while (!pending.empty()) {
      const auto [here, its_carrier] = pending.back();
      pending.pop_back();
      reached_[here] = true;
      tree_.carrier[here] = its_carrier;
      for (const int index : edges_at_[here]) {
        const Skeleton::Edge& edge = skeleton_.edges[index];
        const int other = edge.ends[0] + edge.ends[1] - here;
        if (reached_[other]) {
          for (const int within : hanging_[index]) pending.push_back({within, its_carrier});
        } else if (skeleton_.vertices[other].hangs_on < 0) {
          frontier_.emplace(conduction_[index], depths_[index], -lengths_[index], index, here,
                            other);
        }
      }
    }
  }

  using Indices = boost::container::small_vector<int, 4>;

  const Skeleton& skeleton_;
  SpanningTree& tree_;
  std::vector<Indices> edges_at_;       // by vertex
  std::vector<Indices> hanging_;        // by edge
  std::vector<Conduction> conduction_;  // by edge
  std::vector<double> depths_;          // in the absorbing layer
  std::vector<double> lengths_;
  std::vector<bool> reached_;
  std::priority_queue<std::tuple<Conduction, double, double, int, int, int>> frontier_;
};

}  // namespace

SpanningTree::SpanningTree(const Space& space)
    : holds(space.skeleton.edges.size()),
      body(bodies_of_vertices(space)),
      grounded(space.geometry->conductors.count() + 1),
      carrier(body.size(), -1) {
  // A conductor can part the box into chambers, and each has a tree of its own.
  std::vector<std::tuple<unsigned, bool, int>> starts;  // the ground first, and no conductor last
  starts.reserve(body.size());
  for (int vertex = 0; vertex < std::ssize(body); ++vertex) {
    starts.emplace_back(space.geometry->conductors.at(space.place_of_vertex(vertex)),
                        body[vertex] < 0, vertex);
  }
  std::ranges::sort(starts);
  TreeGrower grower(space, *this);
  std::vector<bool> met(grounded.size());
  for (const auto& [conductor, is_free, start] : starts) {
    if (!grower.may_start_at(start)) continue;
    if (body[start] >= 0 && !met[body[start]]) grounded[body[start]] = true;
    grower.grow_from(start);
    for (size_t vertex = 0; vertex < body.size(); ++vertex) {
      if (body[vertex] >= 0 && grower.has_reached(vertex)) met[body[vertex]] = true;
    }
  }
}

}  // namespace cryoguide

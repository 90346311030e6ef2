#include "network/wiring.hpp"

#include <Eigen/SparseLU>
#include <map>

#include "support/error.hpp"

// A node of n ends scatters as J = 2/n − δ, and ground as −1. With the waves x into the ports,
// those onto the terminals are a = J (S a, x).

namespace cryoguide {
namespace {

// Nodes lose this much, so that a lossless loop which no port can drive is not singular.
constexpr double node_loss = 1e-15;

}  // namespace

struct Wiring::State {
  struct Path {
    int to;  // ends are the terminals, and then the ports
    int from;
    double share;
  };

  int terminals() const { return starts.back(); }

  std::vector<int> starts{0};  // of each element's terminals, and then their number
  std::vector<int> owners;     // the element of each terminal
  int ports = 0;
  std::vector<Path> paths;
  Eigen::SparseLU<Eigen::SparseMatrix<Complex>> factors;
  bool analysed = false;
};

Wiring::Wiring(const std::vector<CircuitElement>& elements,
               const std::vector<std::string>& port_nodes)
    : state_(std::make_unique<State>()) {
  State& state = *state_;
  std::map<std::string, std::vector<int>> nodes;
  int end = 0;
  const auto join = [&](const std::string& node) {
    if (node == ground_node || node == open_node) {
      state.paths.push_back({end, end, node == ground_node ? -1.0 : 1.0});
    } else {
      nodes[node].push_back(end);
    }
    ++end;
  };
  for (const CircuitElement& element : elements) {
    std::ranges::for_each(element.nodes, join);
    state.owners.resize(end, static_cast<int>(state.starts.size()) - 1);
    state.starts.push_back(end);
  }
  std::ranges::for_each(port_nodes, join);
  state.ports = end - state.terminals();
  for (const auto& [name, ends] : nodes) {
    for (const int to : ends) {
      for (const int from : ends) {
        const double share = 2.0 / static_cast<double>(ends.size()) - (to == from ? 1.0 : 0.0);
        if (share != 0.0) state.paths.push_back({to, from, share});
      }
    }
  }
}

Wiring::~Wiring() = default;

Wiring::Waves Wiring::solve(const Blocks& blocks) {
  State& state = *state_;
  const int size = state.terminals();
  const auto leaving = [&](int terminal) {
    const int owner = state.owners[terminal];
    return std::pair(blocks[owner].row(terminal - state.starts[owner]), state.starts[owner]);
  };

  std::vector<Eigen::Triplet<Complex>> entries;
  entries.reserve(size + 2 * state.paths.size());
  for (int k = 0; k < size; ++k) entries.emplace_back(k, k, 1.0 + node_loss);
  Eigen::MatrixXcd driven = Eigen::MatrixXcd::Zero(size, state.ports);
  for (const auto& [to, from, share] : state.paths) {
    if (to >= size) continue;
    if (from >= size) {
      driven(to, from - size) = share;
      continue;
    }
    const auto [row, first] = leaving(from);
    for (int k = 0; k < row.size(); ++k) entries.emplace_back(to, first + k, -share * row[k]);
  }
  Eigen::SparseMatrix<Complex> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  if (!std::exchange(state.analysed, true)) state.factors.analyzePattern(matrix);
  state.factors.factorize(matrix);
  if (state.factors.info() != Eigen::Success) throw Failure("the network's equations are singular");

  Waves waves{Eigen::MatrixXcd::Zero(state.ports, state.ports), state.factors.solve(driven),
              std::real(state.factors.logAbsDeterminant())};
  for (const auto& [to, from, share] : state.paths) {
    if (to < size) continue;
    if (from >= size) {
      waves.s(to - size, from - size) += share;
      continue;
    }
    const auto [row, first] = leaving(from);
    waves.s.row(to - size) += share * row.lazyProduct(waves.incident.middleRows(first, row.size()));
  }
  return waves;
}

Eigen::MatrixXcd Wiring::on_element(const Waves& waves, std::size_t element) const {
  const int first = state_->starts[element];
  return waves.incident.middleRows(first, state_->starts[element + 1] - first);
}

}  // namespace cryoguide

// What turns a vector of unknowns into values at the nodes of a rank's own blocks.
#pragma once

#include "linalg/rows.hpp"
#include "space/expansion.hpp"

namespace cryoguide {

class FieldTable {
 public:
  /// Takes the same fields for each own block in turn.
  void add_block(std::initializer_list<const Expansion*> fields);
  const std::vector<int>& unknowns() const { return unknowns_; }
  void renumber(const Halo& halo);

  /// `count` columns, one for each field, from the rows of a vector that the halo holds.
  Eigen::MatrixXcd values(const Space& space, const Eigen::VectorXcd& read, int count) const;

 private:
  std::vector<std::array<Basis, 2>> bases_;  // by field
  std::vector<int> ends_{0};                 // of each amplitude in the two lists below
  std::vector<int> unknowns_;
  std::vector<double> weights_;
};

}  // namespace cryoguide

#include "space/field_table.hpp"

namespace cryoguide {

void FieldTable::add_block(std::initializer_list<const Expansion*> fields) {
  bases_.clear();
  for (const Expansion* field : fields) {
    bases_.push_back(field->basis);
    for (const Amplitude& amplitude : field->amplitudes()) {
      for (const auto& [unknown, weight] : amplitude) {
        unknowns_.push_back(unknown);
        weights_.push_back(weight);
      }
      ends_.push_back(static_cast<int>(unknowns_.size()));
    }
  }
}

void FieldTable::renumber(const Halo& halo) {
  for (int& unknown : unknowns_) unknown = halo.local(unknown);
}

Eigen::MatrixXcd FieldTable::values(const Space& space, const Eigen::VectorXcd& read,
                                    int count) const {
  Eigen::MatrixXcd columns = Eigen::MatrixXcd::Zero(space.node_count(), count);
  std::vector<Complex> along_x;
  const int* end = ends_.data();
  for (const int block : space.own_blocks()) {
    for (int field = 0; field < count; ++field) {
      const Eigen::MatrixXd& in_x = space.rule_of(block, 0).values[bases_[field][0]];
      const Eigen::MatrixXd& in_y = space.rule_of(block, 1).values[bases_[field][1]];
      auto values = space.of_block(block, columns.col(field).data());
      for (int b = 0; b < in_y.cols(); ++b) {
        along_x.assign(in_x.rows(), 0.0);
        const int first = *end;
        for (int a = 0; a < in_x.cols(); ++a, ++end) {
          if (end[0] == end[1]) continue;
          Complex amplitude = 0.0;
          for (int k = end[0]; k < end[1]; ++k) amplitude += weights_[k] * read[unknowns_[k]];
          for (int i = 0; i < in_x.rows(); ++i) along_x[i] += in_x(i, a) * amplitude;
        }
        for (int j = 0; j < in_y.rows() && *end != first; ++j) {
          for (int i = 0; i < in_x.rows(); ++i) values(i, j) += in_y(j, b) * along_x[i];
        }
      }
    }
  }
  return columns;
}

}  // namespace cryoguide

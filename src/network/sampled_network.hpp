// A network known at some frequencies, as an instrument or a simulator gives it.
#pragma once

#include <Eigen/Core>
#include <vector>

namespace cryoguide {

struct NetworkSample {
  double frequency = 0.0;
  Eigen::MatrixXcd s;
  Eigen::VectorXcd references;  // Ω, of each port; complex only where they are a mode's own
};

struct SampledNetwork {
  std::vector<NetworkSample> samples;  // at least one, by strictly rising frequency
  bool own_references = false;         // each port is referred to its own mode

  int ports() const { return static_cast<int>(samples.front().s.rows()); }
};

}  // namespace cryoguide

// A network known at some frequencies, as an instrument or a simulator gives it.
#pragma once

#include <Eigen/Core>
#include <string>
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

inline constexpr int most_one_digit_ports = 9;

/// "21" for what leaves port 1 (counted from 0) when port 0 is driven; "2_1" with more ports.
inline std::string port_pair(int out, int in, int ports) {
  return std::to_string(out + 1) + (ports > most_one_digit_ports ? "_" : "") +
         std::to_string(in + 1);
}

}  // namespace cryoguide

// Shows how far a long run has come. A short run shows nothing.
#pragma once

#include <chrono>
#include <cstdio>

#include "run/time_left.hpp"

namespace cryoguide {

/// On a terminal, a bar that is wiped at the end; in a log, lines at growing intervals.
class Progress {
 public:
  using Seconds = std::chrono::duration<double>;

  /// Of `total` points, `saved` were done by an earlier run.
  Progress(long total, long saved, std::FILE* stream = stderr);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// `fraction` is that of the points left for this run.
  void update(double fraction) { update(fraction, std::chrono::steady_clock::now() - start_); }
  void update(double fraction, Seconds elapsed);

 private:
  long total_;
  long saved_;
  std::FILE* stream_;
  bool terminal_;
  bool bar_shown_ = false;
  Seconds next_;
  TimeLeft time_left_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace cryoguide

// Estimates how much longer a run will take, once its pace allows that.
#pragma once

#include <optional>
#include <vector>

namespace cryoguide {

/// The first points of an adaptive sweep are solved in full, and take up to hundreds of times as
/// long as the rest. So the pace is that of the latest half of the time, and there is no estimate
/// until it has been steady over that half. From then on there is always one.
class TimeLeft {
 public:
  explicit TimeLeft(long points) : points_(static_cast<double>(points)) {}

  /// Notes that `fraction` of the points were done at `elapsed` seconds. Neither may fall.
  void record(double fraction, double elapsed);
  /// In seconds from the latest record.
  std::optional<double> estimate() const;

 private:
  struct Sample {
    double elapsed = 0.0;
    double fraction = 0.0;
  };

  double fraction_at(double elapsed) const;
  bool is_past_start() const;
  bool is_steady() const;

  double points_;
  std::vector<Sample> history_{Sample{}, Sample{}};  // thinned out, but ends with the latest
  bool trusted_ = false;
};

}  // namespace cryoguide

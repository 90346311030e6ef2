// Tables of measured surface impedance, as instruments and spreadsheets write them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cryoguide {

struct ImpedanceSample {
  double frequency = 0.0;
  double resistance = 0.0;
  double reactance = 0.0;
  std::string place;
};

/// Frequency, Rs and Xs of each sample in turn, by rising frequency, with repeats dropped. Throws
/// InputError for two values at one frequency, or fewer than two frequencies.
std::vector<double> ordered_samples(std::vector<ImpedanceSample> samples);

/// The ordered samples of a table's decoded text. Throws InputError with `origin` and the line.
std::vector<double> parse_impedance_table(std::string_view text, const std::string& origin);

}  // namespace cryoguide

#include "run/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <string>

namespace cryoguide {
namespace {

using namespace std::chrono_literals;

constexpr const char* wipe_line = "\r\033[K";
constexpr long bar_width = 20;

std::string rough_time(double seconds) {
  if (seconds < 100.0) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000.0) return fmt::format("{:.0f} min", seconds / 60.0);
  return fmt::format("{:.1f} h", seconds / 3600.0);
}

}  // namespace

Progress::Progress(long total, long saved, std::FILE* stream)
    : total_(total),
      saved_(saved),
      stream_(stream),
      terminal_(isatty(fileno(stream)) != 0),
      next_(terminal_ ? 1s : 5s),
      time_left_(total - saved) {}

Progress::~Progress() {
  if (bar_shown_) std::fputs(wipe_line, stream_);
}

void Progress::update(double fraction, Seconds elapsed) {
  if (fraction <= 0.0 || fraction >= 1.0) return;
  time_left_.record(fraction, elapsed.count());
  if (elapsed < next_) return;
  const long done = saved_ + std::lround(fraction * static_cast<double>(total_ - saved_));
  std::string state = fmt::format("{} of {} points ({}%)", done, total_, 100 * done / total_);
  if (const auto seconds = time_left_.estimate())
    state += ", about " + rough_time(*seconds) + " left";
  if (terminal_) {
    const std::string filled(bar_width * done / total_, '#');
    std::fputs(fmt::format("{}[{:.<{}}] {}", wipe_line, filled, bar_width, state).c_str(), stream_);
  } else {
    std::fputs(("cryoguide: " + state + "\n").c_str(), stream_);
  }
  std::fflush(stream_);
  bar_shown_ = terminal_;
  next_ = elapsed + (terminal_ ? 100ms : std::min<Seconds>(elapsed, 10min));
}

}  // namespace cryoguide

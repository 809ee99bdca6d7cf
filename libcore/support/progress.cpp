#include "support/progress.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <mutex>
#include <utility>

namespace zq {
namespace {

bool bars_enabled = false;
bool bar_on_screen = false;
std::atomic<int> open_bars = 0;
std::mutex screen;

}  // namespace

Progress::Progress(std::string label, Index total)
    : label_(std::move(label)), total_(total), visible_(open_bars++ == 0 && bars_enabled) {}

Progress::~Progress() {
  --open_bars;
  if (visible_) erase();
}

void Progress::advance(Index steps) {
  if (visible_) show(static_cast<double>(done_ += steps) / static_cast<double>(total_), "");
}

void Progress::show(double fraction, const std::string& note) {
  if (!visible_) return;
  const std::lock_guard lock(screen);
  if (watch_.seconds() < next_draw_) return;
  next_draw_ = watch_.seconds() + 0.1;
  constexpr int kWidth = 24;
  fraction = std::clamp(fraction, 0.0, 1.0);
  const std::string filled(static_cast<std::size_t>(fraction * kWidth), '#');
  const std::string line =
      fmt::format("\r{} [{:<{}}] {:3.0f}% {}\033[K", label_, filled, kWidth, 100 * fraction, note);
  bar_on_screen = std::fputs(line.c_str(), stderr) >= 0;
}

void Progress::enable(bool enabled) { bars_enabled = enabled; }

void Progress::erase() {
  const std::lock_guard lock(screen);
  if (bar_on_screen) bar_on_screen = std::fputs("\r\033[K", stderr) < 0;
}

}  // namespace zq

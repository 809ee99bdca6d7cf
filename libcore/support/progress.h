#pragma once

#include <atomic>
#include <string>

#include "support/stopwatch.h"
#include "support/types.h"

namespace zq {

/// A progress bar on stderr. It appears only once enabled and after half a second, and only the
/// outermost bar is drawn.
class Progress {
 public:
  Progress(std::string label, Index total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// May be called from any thread.
  void advance(Index steps);
  void show(double fraction, const std::string& note);

  static void enable(bool enabled);
  /// Clears the bar's line, so that other text can be printed.
  static void erase();

 private:
  std::string label_;
  Index total_;
  bool visible_;
  std::atomic<Index> done_ = 0;
  double next_draw_ = 0.5;
  Stopwatch watch_;
};

}  // namespace zq

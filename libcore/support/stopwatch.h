#pragma once

namespace zq {

class Stopwatch {
 public:
  Stopwatch();
  [[nodiscard]] double seconds() const;

 private:
  double start_;
};

/// The parts of a run that are timed apart. What is neither reading nor writing is computing.
enum class Phase { read, write };

/// Adds its lifetime to a phase. Inside a parallel loop it adds this thread's share of the wall
/// time. A timer within another one adds nothing.
class PhaseTimer {
 public:
  explicit PhaseTimer(Phase phase);
  ~PhaseTimer();
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;

  static double total(Phase phase);

 private:
  Phase phase_;
  Stopwatch watch_;
};

}  // namespace zq

#include "support/stopwatch.h"

#include <omp.h>

#include <array>
#include <atomic>

namespace zq {
namespace {

std::array<std::atomic<double>, 2> totals;
thread_local int open_timers = 0;

}  // namespace

Stopwatch::Stopwatch() : start_(omp_get_wtime()) {}
double Stopwatch::seconds() const { return omp_get_wtime() - start_; }

PhaseTimer::PhaseTimer(Phase phase) : phase_(phase) { ++open_timers; }

PhaseTimer::~PhaseTimer() {
  if (--open_timers == 0)
    totals[static_cast<int>(phase_)] += watch_.seconds() / omp_get_num_threads();
}

double PhaseTimer::total(Phase phase) { return totals[static_cast<int>(phase)]; }

}  // namespace zq

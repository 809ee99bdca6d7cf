#include "support/threads.h"

#include <omp.h>

#include <atomic>
#include <exception>

namespace zq {
namespace {

std::exception_ptr attempt(const std::function<void(Index)>& work, Index i) {
  try {
    work(i);
  } catch (...) {
    return std::current_exception();
  }
  return nullptr;
}

}  // namespace

void set_thread_count(int count) { omp_set_num_threads(count); }
int thread_count() { return omp_get_max_threads(); }
int thread_number() { return omp_get_thread_num(); }

void parallel_for(Index count, const std::function<void(Index)>& body) {
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
#pragma omp parallel for schedule(dynamic) if (count > 1)
  for (Index i = 0; i < count; ++i) {
    if (failed) continue;
    const std::exception_ptr error = attempt(body, i);
    if (error && !failed.exchange(true)) failure = error;
  }
  if (failure) std::rethrow_exception(failure);
}

void parallel_pieces(Index count, Index piece, const std::function<void(Range)>& body) {
  parallel_for(ceil_div(count, piece), [&](Index i) { body(piece_of({0, count}, piece, i)); });
}

void parallel_in_order(Index count, const std::function<void(Index)>& produce,
                       const std::function<void(Index)>& consume) {
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
#pragma omp parallel for schedule(dynamic) ordered if (count > 1)
  for (Index i = 0; i < count; ++i) {
    const std::exception_ptr error = failed ? nullptr : attempt(produce, i);
#pragma omp ordered
    if (!failed) {
      failure = error ? error : attempt(consume, i);
      failed = failure != nullptr;
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace zq

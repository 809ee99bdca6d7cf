#pragma once

#include <functional>

#include "support/types.h"

namespace zq {

void set_thread_count(int count);
int thread_count();

/// The calling thread's number in [0, thread_count()), for choosing its workspace.
int thread_number();

/// Runs body(i) for i in [0, count) on all threads. An exception ends the loop and is rethrown.
void parallel_for(Index count, const std::function<void(Index)>& body);

/// Runs body on consecutive pieces of [0, count), each of at most `piece` items.
void parallel_pieces(Index count, Index piece, const std::function<void(Range)>& body);

/// Runs produce(i) on all threads, and then consume(i) on the same thread, one at a time and in
/// order of i. The exception with the least i is rethrown, whatever the number of threads.
void parallel_in_order(Index count, const std::function<void(Index)>& produce,
                       const std::function<void(Index)>& consume);

/// The i-th of the consecutive pieces of `whole`, each of at most `piece` items.
inline Range piece_of(Range whole, Index piece, Index i) {
  const Index first = whole.first + i * piece;
  return {first, first + piece < whole.last ? first + piece : whole.last};
}

}  // namespace zq

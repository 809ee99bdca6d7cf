#pragma once

namespace zq {

/// Makes the C library keep freed memory, and back the heap's start with huge pages. Page faults
/// otherwise take a quarter of a short run on a virtual machine. Call it once, before any thread.
void prepare_heap();

}  // namespace zq

#include "support/heap.h"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdlib>

namespace zq {

void prepare_heap() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  constexpr int kMebibyte = 1 << 20;
  // The values that glibc moves to by itself, once it has seen large blocks freed.
  mallopt(M_MMAP_THRESHOLD, 32 * kMebibyte);
  mallopt(M_TRIM_THRESHOLD, 64 * kMebibyte);
  // The block stays in the heap, untouched, and keeps the advice.
  constexpr std::size_t kSize = std::size_t{28} * kMebibyte;
  void* const block = std::aligned_alloc(std::size_t{2} * kMebibyte, kSize);
  if (block != nullptr) madvise(block, kSize, MADV_HUGEPAGE);
  std::free(block);  // NOLINT(cppcoreguidelines-no-malloc)
#endif
}

}  // namespace zq

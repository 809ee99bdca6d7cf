#include "support/dense_algebra.h"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>

#include "support/error.h"
#include "support/shared_library.h"
#include "support/threads.h"

// BLAS stores matrices column by column, so it sees the transposes of ours.
namespace zq {
namespace {

// OpenBLAS reads both variables as it loads. Its own threads would make the results depend on their
// number, and it takes its slowest kernels for any processor that is newer than itself.
SharedLibrary load_blas() {
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool wide = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq");
    setenv("OPENBLAS_CORETYPE", wide ? "SkylakeX" : "Haswell", 0);
  }
#endif
  return SharedLibrary("libopenblas.so.0");
}

const SharedLibrary& blas_library() {
  static const SharedLibrary library = load_blas();
  return library;
}

bool memory_is_limited() {
  return std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
}

// OpenBLAS maps a buffer for each thread that calls it, and retries for ever if that fails. It
// keeps its buffers, so they are claimed here, just after a mapping of their size has succeeded.
bool claim_blas_buffers() {
  // BUFFER_SIZE in OpenBLAS's common_x86_64.h, and a mebibyte for its alignment.
  constexpr std::size_t kBufferBytes = std::size_t{129} << 20;
  const std::size_t bytes = kBufferBytes * thread_count();
  void* const room =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) return false;
  munmap(room, bytes);
  const auto claim = reinterpret_cast<void* (*)(int)>(blas_library().find("blas_memory_alloc"));
  const auto release = reinterpret_cast<void (*)(void*)>(blas_library().find("blas_memory_free"));
  if (claim == nullptr || release == nullptr) return false;
  std::vector<void*> buffers(thread_count());
  for (void*& buffer : buffers) buffer = claim(0);
  std::ranges::for_each(buffers, release);
  return true;
}

std::string_view find_blas_fault() {
  const auto threading = reinterpret_cast<int (*)()>(blas_library().find("openblas_get_parallel"));
  if (threading == nullptr) return "OpenBLAS cannot be loaded";
  if (threading() == 0 && thread_count() > 1)
    return "the installed OpenBLAS is its serial build, which several threads cannot share";
  return memory_is_limited() && !claim_blas_buffers() ? "memory is too short for OpenBLAS" : "";
}

/// Fortran takes every argument by its address.
template <class Value>
const void* blas_argument(const Value& value) {
  if constexpr (std::is_pointer_v<Value>) {
    return value;
  } else {
    return &value;
  }
}

template <class Value>
auto narrowed(const Value& value) {
  if constexpr (std::is_same_v<Value, Index>) {
    return static_cast<int>(value);
  } else {
    return value;
  }
}

/// Calls the real or the complex version of a routine. A Complex argument serves as a real one too.
template <class... Args>
void call_blas(Index parts, const std::string& routine, const Args&... args) {
  const std::string name = (parts == 2 ? "z" : "d") + routine + "_";
  if (!has_dense_algebra()) throw NotReached("{}", dense_algebra_fault());
  void* const function = blas_library().require(name.c_str());
  reinterpret_cast<void (*)(decltype(blas_argument(args))...)>(function)(
      blas_argument(narrowed(args))...);
}

/// The columns that are eliminated together, and those that a thread updates at a time. The product
/// of two such blocks runs near the processor's peak.
constexpr Index kPanel = 192;

double* numbers_of(Field& field) { return reinterpret_cast<double*>(field.data()); }

}  // namespace

std::string_view dense_algebra_fault() {
  static const std::string_view fault = find_blas_fault();
  return fault;
}

void add_transposed_product(Index rows, Index columns, Index inner, MatrixPart<const double> a,
                            MatrixPart<const double> b, MatrixPart<double> c) {
  call_blas(1, "gemm", 'N', 'T', columns, rows, inner, 1.0, b.first, b.stride, a.first, a.stride,
            1.0, c.first, c.stride);
}

void add_transposed_product(const Columns& a, const Columns& b, Columns& c) {
  call_blas(2, "gemm", 'N', 'T', b.count, a.count, a.rows(), Complex(1), b.row(0), b.count,
            a.row(0), a.count, Complex(1), c.row(0), c.count);
}

double Factorisation::operations(Index size, bool complex) {
  return (complex ? 4 : 1) * 2 * std::pow(static_cast<double>(size), 3) / 3;
}

Columns transposed_product(const Columns& a, const Columns& b) {
  // From so many columns on, a product is worth loading the library for.
  constexpr Index kWideProduct = 32;
  Columns sums = Columns::zeros(a.count, b.count);
  if (b.count >= kWideProduct && has_dense_algebra()) {
    add_transposed_product(a, b, sums);
    return sums;
  }
  const AddMultiple add_multiple = multiple_adder();
  for (Index n = 0, end = a.rows(); n < end; ++n) {
    for (Index k = 0; k < a.count; ++k) add_multiple(a.row(n)[k], b.row(n), sums.row(k), b.count);
  }
  return sums;
}

Factorisation::Factorisation(Columns matrix)
    : size_(matrix.count),
      parts_(is_real(matrix.values) ? 1 : 2),
      factors_(std::move(matrix.values)),
      pivots_(size_) {
  if (parts_ == 1) {
    for (Index k = 0; k < size_ * size_; ++k) numbers_of(factors_)[k] = factors_[k].real();
    factors_.resize(ceil_div(size_ * size_, 2));
  }
  for (Index k = 0; k < ceil_div(size_, kPanel); ++k) eliminate(piece_of({0, size_}, kPanel, k));
}

// One step of LAPACK's blocked algorithm, with the other columns shared out in fixed pieces.
void Factorisation::eliminate(Range panel) {
  const auto at = [&](Index row, Index column) {
    return numbers_of(factors_) + (column * size_ + row) * parts_;
  };
  int failure = 0;
  call_blas(parts_, "getrf", size_ - panel.first, panel.size(), at(panel.first, panel.first), size_,
            &pivots_[panel.first], &failure);
  singular_ = singular_ || failure != 0;
  for (Index k = panel.first; k < panel.last; ++k) pivots_[k] += static_cast<int>(panel.first);
  parallel_pieces(size_, kPanel, [&](Range piece) {
    if (piece.first == panel.first) return;
    call_blas(parts_, "laswp", piece.size(), at(0, piece.first), size_, panel.first + 1, panel.last,
              pivots_.data(), 1);
    if (piece.first < panel.first) return;
    call_blas(parts_, "trsm", 'L', 'L', 'N', 'U', panel.size(), piece.size(), Complex(1),
              at(panel.first, panel.first), size_, at(panel.first, piece.first), size_);
    call_blas(parts_, "gemm", 'N', 'N', size_ - panel.last, piece.size(), panel.size(), Complex(-1),
              at(panel.last, panel.first), size_, at(panel.first, piece.first), size_, Complex(1),
              at(panel.last, piece.first), size_);
  });
}

// The factors are those of the transpose, P L U, so the rows of the solution are b U^-1 L^-1 P^-1.
// Real factors take real and imaginary parts as separate columns.
Columns Factorisation::solve(Columns right_sides) const {
  constexpr Index kColumnsAPiece = 64;
  const Index width = right_sides.count * 2 / parts_;
  parallel_pieces(width, kColumnsAPiece, [&](Range piece) {
    double* const first = numbers_of(right_sides.values) + piece.first * parts_;
    for (const auto& [triangle, diagonal] : {std::pair('U', 'N'), std::pair('L', 'U')}) {
      call_blas(parts_, "trsm", 'R', triangle, 'N', diagonal, piece.size(), size_, Complex(1),
                factors_.data(), size_, first, width);
    }
  });
  for (Index k = size_ - 1; k >= 0; --k) {
    if (pivots_[k] - 1 != k)
      std::swap_ranges(right_sides.row(k), right_sides.row(k + 1), right_sides.row(pivots_[k] - 1));
  }
  return right_sides;
}

}  // namespace zq

#include "support/dense_algebra.h"

#include <dlfcn.h>

#include <cstdlib>

#include "support/error.h"
#include "support/threads.h"

// BLAS stores matrices column by column, so it sees the transposes of ours.
namespace zq {
namespace {

constexpr const char* kBlasLibrary = "libopenblas.so.0";

// OpenBLAS reads both variables as it loads. Its own threads would make the results depend on their
// number, and it takes its slowest kernels for any processor that is newer than itself.
void* load_blas() {
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool wide = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq");
    setenv("OPENBLAS_CORETYPE", wide ? "SkylakeX" : "Haswell", 0);
  }
#endif
  return dlopen(kBlasLibrary, RTLD_LAZY);
}

void* blas_library() {
  static void* const library = load_blas();
  return library;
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
  void* const function = has_dense_algebra() ? dlsym(blas_library(), name.c_str()) : nullptr;
  if (function == nullptr) throw NotReached("cannot load {}; install OpenBLAS", kBlasLibrary);
  reinterpret_cast<void (*)(decltype(blas_argument(args))...)>(function)(
      blas_argument(narrowed(args))...);
}

/// The columns that are eliminated together, and those that a thread updates at a time. The product
/// of two such blocks runs near the processor's peak.
constexpr Index kPanel = 192;

double* numbers_of(Field& field) { return reinterpret_cast<double*>(field.data()); }

}  // namespace

bool has_dense_algebra() { return blas_library() != nullptr; }

void add_transposed_product(Index rows, Index columns, Index inner, MatrixPart<const double> a,
                            MatrixPart<const double> b, MatrixPart<double> c) {
  call_blas(1, "gemm", 'N', 'T', columns, rows, inner, 1.0, b.first, b.stride, a.first, a.stride,
            1.0, c.first, c.stride);
}

double Factorisation::operations(Index size, bool complex) {
  return (complex ? 4 : 1) * 2 * std::pow(static_cast<double>(size), 3) / 3;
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

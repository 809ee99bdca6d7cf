#pragma once

#include <memory>
#include <span>

#include "support/types.h"

namespace zq {

/// The discrete Fourier transform of one length, in O(n log n) for every n. One thread at a time.
class Fourier {
 public:
  explicit Fourier(Index n);
  ~Fourier();
  Fourier(const Fourier&) = delete;
  Fourier& operator=(const Fourier&) = delete;

  /// From values to the c_k of sum c_k e^(2 pi i k j / n), in place.
  void analyse(Field& values);
  /// From the c_k to values, in place.
  void synthesise(Field& coefficients);

 private:
  struct Plan;
  std::unique_ptr<Plan> plan_;
};

/// Many lists of one length. `width` of them are interleaved, and such blocks follow one another.
struct Lists {
  std::span<Complex> values;
  Index length = 1;
  Index width = 1;

  [[nodiscard]] Complex* start(Index list) const {
    return &values[list / width * length * width + list % width];
  }
  /// As a Fourier does for each list, on all threads.
  void analyse() const;
  void synthesise() const;
};

/// The least length from n on whose prime factors are 2, 3 and 5. Its transform is several times
/// quicker than one with a large prime factor.
Index quick_length(Index n);

/// The signed frequency of coefficient k out of n; +n/2 for the Nyquist mode.
constexpr Index frequency(Index k, Index n) { return 2 * k <= n ? k : k - n; }

}  // namespace zq

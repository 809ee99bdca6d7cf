#pragma once

#include <type_traits>
#include <vector>

#include "rules/stencil.h"
#include "support/types.h"

namespace zq {

/// The linear map from the Wigner limits of degrees 2 k1, ..., 2 k2 to the weights tau on
/// U(k1, k2) whose moments are minus those limits.
///
/// tau splits into a part even in mu and nu and a part odd in both. Each is fitted on one quadrant.
class MomentFit {
 public:
  /// Fits are built once and shared; safe to call from any thread.
  static const MomentFit& get(int k1, int k2);
  MomentFit(int k1, int k2);

  [[nodiscard]] const Stencil& stencil() const { return stencil_; }
  /// The number of limits: those of degree 2 k1 first, each degree by rising power of v.
  [[nodiscard]] int moment_count() const { return even_.size() + odd_.size(); }

  /// Fills `weights`, one for each stencil point. `scratch` holds moment_count() + 1 values.
  template <class T>
  ZQ_GENERIC void apply(const T* limits, T* scratch, T* weights) const {
    even_.solve(limits, scratch);
    odd_.solve(limits, scratch + even_.size());
    scratch[moment_count()] = T(0);
    for (const Source& source : sources_)
      *weights++ = scratch[source.even] + T(source.sign) * scratch[source.odd];
  }

 private:
  struct Part {
    std::vector<Offset> points;
    /// The place of each equation's right-hand side among the limits.
    std::vector<int> moments;
    std::vector<Extended> inverse;
    std::vector<double> rounded_inverse;

    [[nodiscard]] int size() const { return static_cast<int>(points.size()); }

    template <class T>
    ZQ_GENERIC void solve(const T* limits, T* values) const {
      if constexpr (std::is_same_v<T, Extended>) {
        multiply(inverse.data(), limits, values);
      } else {
        multiply(rounded_inverse.data(), limits, values);
      }
    }

    template <class Entry, class T>
    ZQ_GENERIC void multiply(const Entry* matrix, const T* limits, T* values) const {
      const int n = size();
      const int* const places = moments.data();
      for (int i = 0; i < n; ++i, matrix += n) {
        T sum = T(0);
        for (int j = 0; j < n; ++j) sum += T(matrix[j]) * limits[places[j]];
        values[i] = sum;
      }
    }
  };

  /// Where a stencil point's two parts stand in the scratch array.
  struct Source {
    int even;
    int odd;
    double sign;
  };

  static Part fit_part(int k1, int k2, int parity);

  Stencil stencil_;
  Part even_;
  Part odd_;
  std::vector<Source> sources_;
};

}  // namespace zq

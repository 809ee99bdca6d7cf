// The regular solutions J_n B_nm of translation_tables.h, for one point in each lane. Each is a
// smooth function f_n of r^2 times a solid harmonic.
#if defined(ZQ_REGULAR_BASIS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_REGULAR_BASIS_INL_H
#undef ZQ_REGULAR_BASIS_INL_H
#else
#define ZQ_REGULAR_BASIS_INL_H
#endif

#include "summation/fmm/translation_tables.h"
#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// The complex solid harmonics sqrt((n - m)! / (n + m)!) r^n P_n^m e^(i m phi), degree after
/// degree. For m > 0, their real and imaginary parts are B_nm / sqrt 2.
class SolidHarmonics {
 public:
  void start(const Pack3& x) {
    x_ = x;
    r_squared_ = dot(x, x);
    previous_ = rows_[0].data();
    current_ = rows_[1].data();
    previous_[0] = previous_[1] = current_[1] = {0.0, 0.0};
    current_[0] = {1.0, 0.0};
    n_ = 0;
  }

  /// Moves to the next degree n, and calls visit(m, harmonic, gradient) for m = 0, ..., n. The
  /// gradient costs nothing unless it is used.
  template <class Visit>
  HWY_INLINE void advance(const Visit& visit) {
    const int n = ++n_;
    const Constants* const constants = &table_[n * (n + 1) / 2];
    const ComplexPack* const below = current_;
    ComplexPack* const row = previous_;
    const Pack z = x_[2];
    const Pack r_squared = r_squared_;
    ComplexPack left{-below[1].re, below[1].im};
    ComplexPack here = below[0];
    current_[n + 1] = {0.0, 0.0};
    for (int m = 0; m <= n; ++m) {
      const Constants& c = constants[m];
      const ComplexPack right = below[m + 1];
      const ComplexPack value = m < n ? (c.along * z) * here - (c.back * r_squared) * row[m]
                                      : c.along * (ComplexPack{x_[0], x_[1]} * left);
      row[m] = value;
      const ComplexPack up = c.raise * right;
      const ComplexPack down = c.lower * left;
      visit(m, value,
            std::array<ComplexPack, 3>{down - up, ComplexPack{-up.im - down.im, up.re + down.re},
                                       c.height * here});
      left = here;
      here = right;
    }
    row[n + 1] = {0.0, 0.0};
    std::swap(previous_, current_);
  }

 private:
  struct Constants {
    double along;
    double back;
    double height;
    double raise;
    double lower;
  };

  static const std::vector<Constants>& table() {
    static const std::vector<Constants> constants = [] {
      std::vector<Constants> all{Constants{}};
      for (int n = 1; n <= kHighestDegree; ++n) {
        for (int m = 0; m <= n; ++m) {
          const double height = std::sqrt(n * n - m * m);
          all.push_back({m < n ? (2 * n - 1) / height : std::sqrt(1 - 0.5 / n),
                         m < n ? std::sqrt((n - 1) * (n - 1) - m * m) / height : 0, height,
                         std::sqrt((n - m) * (n - m - 1)) / 2,
                         std::sqrt((n + m) * (n + m - 1)) / 2});
        }
      }
      return all;
    }();
    return constants;
  }

  std::array<std::array<ComplexPack, kHighestDegree + 2>, 2> rows_;
  Pack3 x_;
  Pack r_squared_;
  const Constants* table_ = table().data();
  ComplexPack* previous_ = nullptr;
  ComplexPack* current_ = nullptr;
  int n_ = 0;
};

/// f_n = (2n + 1)!! j_n(kr) / (kr)^n for n = 0, ..., degree + 1, for |r| < 1. Its gradient is
/// -k^2 f_(n+1) x / (2n + 3).
inline void smooth_factors(Complex k, const Pack& r_squared, int degree, ComplexPack* f) {
  // From this degree on the power series does not cancel; the recurrence is stable downward.
  const int top = std::max(degree + 1, static_cast<int>(std::norm(k) / 4));
  const ComplexPack square = r_squared * broadcast(k * k);
  const ComplexPack one{1.0, 0.0};
  ComplexPack above = one;
  ComplexPack current = one;
  for (int j = 18; j > 0; --j) {
    above = one - (0.5 / (j * (2 * top + 2 * j + 3))) * (square * above);
    current = one - (0.5 / (j * (2 * top + 2 * j + 1))) * (square * current);
  }
  for (int n = top; n >= 0; --n) {
    if (n <= degree + 1) f[n] = current;
    const ComplexPack below = current - (1 / ((2.0 * n + 1) * (2 * n + 3))) * (square * above);
    above = current;
    current = below;
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

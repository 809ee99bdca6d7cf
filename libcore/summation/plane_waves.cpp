#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/plane_waves.cpp"
#include "summation/plane_waves.h"

#include <hwy/foreach_target.h>

#include "support/pack_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

HWY_FLATTEN void fill_plane_waves(const Vectors& points, Complex rate, const Vectors& directions,
                                  Range some, Columns& waves) {
  for (Index first = 0; first < points.size(); first += kLanes) {
    const Index count = std::min<Index>(kLanes, points.size() - first);
    const Pack3 x = load(points, first, count);
    for (Index k = 0; k < some.size(); ++k) {
      const Vec3 toward = directions[some.first + k];
      const Pack along = toward[0] * x[0] + toward[1] * x[1] + toward[2] * x[2];
      ComplexPack wave = cis(rate.imag() * along);
      // The largest exponent that exp() takes.
      constexpr double kOverflow = 709;
      if (rate.real() != 0) {
        const Pack growth = rate.real() * along;
        wave = select(kOverflow < growth, std::numeric_limits<double>::infinity(),
                      exp(min(growth, kOverflow))) *
               wave;
      }
      auto* const to = reinterpret_cast<double*>(waves.row(first) + k);
      scatter(wave.re, to, 2 * waves.count, count);
      scatter(wave.im, to + 1, 2 * waves.count, count);
    }
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

Columns plane_waves_at(const Vectors& points, Complex rate, const Vectors& directions, Range some) {
  Columns waves = Columns::zeros(points.size(), some.size());
  ZQ_DISPATCH(fill_plane_waves)(points, rate, directions, some, waves);
  return waves;
}

}  // namespace zq
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "zeta/cloud_sum.cpp"
#include "zeta/cloud_sum.h"

#include <hwy/foreach_target.h>

#include "support/pack_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

/// The points beyond x add about e^-x x^(d/2 - 2), which is below 1e-16 from this plus the next
/// times d on.
constexpr double kQuickCutoff = 31;
constexpr double kQuickCutoffADimension = 1.6;
/// Below this x a power series serves, with so many terms: 1.5^22 / 22! is 7e-18.
constexpr double kSeriesEnd = 1.5;
constexpr int kSeriesLength = 22;
/// Points below this x need a deep fraction, and get vectors of their own.
constexpr double kDeepEnd = 9;
/// At the depth n, Legendre's fraction has the error 2 pi e^(-4 sqrt(n x)), which is 4e-17 where
/// n x is this. Exponents below 0 take a few steps more.
constexpr double kDepthTimesX = 98;
/// Beyond so many points, the sum in extended precision checks the limit.
constexpr double kMostQuickPoints = 4e6;

/// Points that wait for their vector.
struct PointQueue {
  static constexpr Index kRoom = 64;

  alignas(64) std::array<double, kRoom + kLanes> x;
  alignas(64) std::array<double, kRoom + kLanes> turns;
  Index size = 0;
};

class QuickSum {
 public:
  // The fraction and the series take an exponent of at most 1/2, and the recurrence rises from it.
  QuickSum(double a, bool phases)
      : rises_(std::max(static_cast<int>(std::ceil(a - 0.5)), 0)),
        a_(a - rises_),
        phases_(phases) {}

  void add(double x, double turns) {
    const int kind = x < kSeriesEnd ? 0 : x < kDeepEnd ? 1 : 2;
    PointQueue& queue = queues_[kind];
    queue.x[queue.size] = x;
    queue.turns[queue.size] = turns;
    queue.size += x > 0 ? 1 : 0;
    if (queue.size == PointQueue::kRoom) empty(kind);
  }

  CloudSum<double> total() {
    for (int kind = 2; kind >= 0; --kind) empty(kind);
    return {{sum_of_lanes(sum_.re), sum_of_lanes(sum_.im)}, sum_of_lanes(terms_)};
  }

 private:
  /// e^x g(a, x), by Legendre's fraction from its far end.
  [[nodiscard]] HWY_INLINE Pack fraction(const Pack& x, double least) const {
    const int depth = static_cast<int>(kDepthTimesX / least + 2 - a_ / 2);
    const Pack start = x + (1 - a_);
    Pack above = start + 2.0 * depth;
    Pack below = 1.0;
    for (double k = depth; k > 0; --k) {
      const Pack next = (start + 2 * (k - 1)) * above + (k * (a_ - k)) * below;
      below = above;
      above = next;
    }
    return below / above;
  }

  // As IncompleteGamma::near_zero() in zeta/gamma.h.
  void prepare_series() {
    static constexpr auto kFactors = inverse_factorials<kSeriesLength + kLanes>(0, 1, -1);
    pole_ = static_cast<int>(0.5 - a_);
    pole_factor_ = kFactors[pole_];
    std::array<double, kSeriesLength + kLanes> all;
    for (int k = 0; k < kSeriesLength; k += kLanes)
      store(load(&kFactors[k]) / (count_from(k) + a_), &all[k]);
    std::copy_n(all.begin(), kSeriesLength, series_.begin());
    series_[pole_] = 0;
    constant_ =
        fraction(kSeriesEnd, kSeriesEnd) * std::exp(-kSeriesEnd) + polynomial(series_, kSeriesEnd);
  }

  [[nodiscard]] HWY_INLINE Pack near_zero(const Pack& x, Pack& terms) const {
    // (e^t - 1) / t.
    static constexpr auto kGrowth = inverse_factorials<18>(1, 1, 1);
    const Pack distance = log(kSeriesEnd / x);
    const Pack t = (a_ + pole_) * distance;
    const Pack growth = select(abs(t) < 1.0, polynomial(kGrowth, t), (exp(t) - 1.0) / t);
    const Pack scaled = exp(a_ * distance) * constant_;
    const Pack series = polynomial(series_, x);
    const Pack pole = pole_factor_ * integer_power(x, pole_) * distance * growth;
    terms = abs(scaled) + abs(series) + abs(pole);
    return scaled - series + pole;
  }

  HWY_NOINLINE HWY_FLATTEN void empty(int kind) {
    PointQueue& queue = queues_[kind];
    if (kind == 0 && queue.size > 0 && pole_ < 0) prepare_series();
    store(kind == 0 ? kSeriesEnd : kQuickCutoff, &queue.x[queue.size]);
    store(0.0, &queue.turns[queue.size]);
    for (Index first = 0; first < queue.size; first += kLanes) {
      const Pack x = load(&queue.x[first]);
      const Pack decay = exp(-x);
      Pack terms;
      Pack value = kind == 0 ? near_zero(x, terms) : decay * fraction(x, least_lane(x));
      if (kind != 0) terms = value;
      const Pack inverse = 1.0 / x;
      for (int k = 0; k < rises_; ++k) {
        value = ((a_ + k) * value + decay) * inverse;
        terms = (std::abs(a_ + k) * terms + decay) * inverse;
      }
      const Mask used = count_from(first) < static_cast<double>(queue.size);
      value = select(used, value, 0.0);
      terms_ += select(used, terms, 0.0);
      const Pack turns = load(&queue.turns[first]);
      sum_ += phases_ ? value * cis(2 * kPi * (turns - round(turns))) : ComplexPack{value, 0.0};
    }
    queue.size = 0;
  }

  ComplexPack sum_{0.0, 0.0};
  Pack terms_ = 0.0;
  Pack constant_ = 0.0;
  std::array<PointQueue, 3> queues_;
  std::array<double, kSeriesLength> series_;
  int rises_;
  double a_;
  bool phases_;
  /// The series' term that is nearest to a pole; -1 until that is prepared.
  int pole_ = -1;
  double pole_factor_ = 0;
};

}  // namespace

std::optional<CloudSum<double>> sum_over_cloud(const LatticeCloud<double>& cloud, double a) {
  const double cutoff = kQuickCutoff + kQuickCutoffADimension * cloud.dimension;
  if (cloud.count_within(cutoff) > kMostQuickPoints) return std::nullopt;
  QuickSum sum(a, cloud.turns != LatticeVector<double>{});
  cloud.visit_within(
      cutoff, [&](const LatticeVector<double>&, double x, double turns) { sum.add(x, turns); });
  return sum.total();
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

std::optional<CloudSum<double>> quick_cloud_sum(const LatticeCloud<double>& cloud, double a) {
  return ZQ_DISPATCH(sum_over_cloud)(cloud, a);
}

}  // namespace zq
#endif

// Corrections on closed curves, in index coordinates: y = x(t), and the nodes are at integer t.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/fixed/curve.cpp"
#include <hwy/foreach_target.h>

#include "correction/fixed/batch-inl.h"
#include "correction/fixed/curve_plan.h"
#include "kernels/bessel.h"
#include "kernels/numerator-inl.h"
#include "support/pack_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

/// The factors of -log r in the Green's function and in its slope: J_0(k r) and k J_1(k r) / r.
struct LogFactors {
  ComplexPack green;
  ComplexPack slope;
};

LogFactors log_factors(Complex k, const Pack& r_squared) {
  const ComplexPack square = r_squared * broadcast(-0.25 * k * k);
  const ComplexPack one{1.0, 0.0};
  LogFactors factors{one, one};
#pragma GCC unroll 17
  for (int n = 17; n > 0; --n) {
    factors.green = one + (1.0 / (n * n)) * (square * factors.green);
    factors.slope = one + (1.0 / (n * (n + 1))) * (square * factors.slope);
  }
  factors.slope = broadcast(0.5 * k * k) * factors.slope;

  // Beyond |k r| = 4 the series cancels.
  const double limit = 16 / std::norm(k);
  if (!any(limit < r_squared)) return factors;
  std::array parts{lanes(factors.green.re), lanes(factors.green.im), lanes(factors.slope.re),
                   lanes(factors.slope.im)};
  for (int lane = 0; lane < kLanes; ++lane) {
    if (lanes(r_squared)[lane] <= limit) continue;
    const double r = std::sqrt(lanes(r_squared)[lane]);
    const BesselPair bessel = bessel_j(k * r);
    const Complex slope = k * bessel.order1 / r;
    parts[0][lane] = bessel.order0.real();
    parts[1][lane] = bessel.order0.imag();
    parts[2][lane] = slope.real();
    parts[3][lane] = slope.imag();
  }
  return {{load(parts[0].data()), load(parts[1].data())},
          {load(parts[2].data()), load(parts[3].data())}};
}

LogFactors less_subtracted(const LogFactors& own, const Kernel::Difference& difference,
                           const Pack& r_squared) {
  const LogFactors other = log_factors(difference.subtracted, r_squared);
  return {own.green - broadcast(difference.green_factor) * other.green, own.slope - other.slope};
}

/// The weight at t of a rule on -K, ..., K; 0 beyond it.
double weight_at(const std::vector<double>& weights, int t) {
  const int reach = static_cast<int>(weights.size() / 2);
  return weights.empty() || std::abs(t) > reach ? 0 : weights[t + reach];
}

HWY_INLINE Pack inverse_power(const Pack& x, double exponent) {
  if (exponent != std::round(exponent) || exponent < 0) return pow(x, -exponent);
  return 1.0 / integer_power(x, static_cast<int>(exponent));
}

class CurveRows {
 public:
  CurveRows(const CurvePlan& plan, const RowTargets& targets)
      : plan_(plan), body_(*plan.request.body), targets_(targets) {
    for (const Kernel& kernel : plan.request.kernels) writers_.push_back(block_writer<2>(kernel));
    for (const Stencil& stencil : plan.stencils) {
      first_ = std::min(first_, stencil.front().mu);
      last_ = std::max(last_, stencil.back().mu);
    }
  }

  void compute(const Batch& batch) {
    centre_ = load_nodes(body_, batch, {});
    for (int t = first_; t <= last_; ++t) {
      const NodePack source = load_nodes(body_, batch, {t, 0});
      const Pair<Pack> nodes =
          make_pair<2>(centre_.point - source.point, centre_.normal, source.normal);
      const Pair<Pack> pair = t == 0 ? leading_coefficients(batch) : nodes;
      const Pack r_squared = dot<2>(pair.d, pair.d);
      const bool waves = plan_.wavenumber != 0.0 && t != 0 && weight_at(plan_.log_weights, t) != 0;
      const LogFactors logs =
          waves ? log_factors(plan_.wavenumber, r_squared) : LogFactors{{0.0, 0.0}, {0.0, 0.0}};
      for (std::size_t k = 0; k < writers_.size(); ++k) {
        const Stencil& stencil = plan_.stencils[k];
        if (t < stencil.front().mu || t > stencil.back().mu) continue;
        const Kernel& kernel = plan_.request.kernels[k];
        const LogFactors own = waves && kernel.difference
                                   ? less_subtracted(logs, *kernel.difference, r_squared)
                                   : logs;
        TermFactors factors = term_factors(k, t, source.weight, r_squared, own);
        if (kernel.numerator) factors[0].re *= numerator_at(kernel.numerator.get(), nodes);
        writers_[k](pair, factors,
                    batch.destination(targets_.values[k], kernel, stencil, t - stencil.front().mu));
      }
    }
  }

 private:
  /// What multiplies each term of kernel `k` at `t` nodes from the target.
  [[nodiscard]] HWY_INLINE TermFactors term_factors(std::size_t k, int t, const Pack& weight,
                                                    const Pack& r_squared,
                                                    const LogFactors& logs) const {
    const bool complex = plan_.request.kernels[k].complex();
    TermFactors factors;
    ComplexPack* next = factors.data();
    for (const CurvePlan::TermPlan& term : plan_.terms[k]) {
      const ComplexPack factor =
          t == 0 ? centre_factor(term) : side_factor(term, t, r_squared, complex ? &logs : nullptr);
      *next++ = weight * (broadcast(term.coefficient) * factor);
    }
    return factors;
  }

  /// The pair that makes each numerator its own leading coefficient in t.
  [[nodiscard]] HWY_FLATTEN Pair<Pack> leading_coefficients(const Batch& batch) const {
    const Grid& grid = body_.grid();
    const auto tangent = [&](int t) HWY_ATTR {
      return Neighbours(body_, batch, {t, 0}).tangents(0);
    };
    Pack height = 0.0;
    for (int t = static_cast<int>(plan_.derivative_weights.size() / 2); t > 0; --t) {
      height +=
          weight_at(plan_.derivative_weights, t) * dot<2>(tangent(t) - tangent(-t), centre_.normal);
    }
    height *= grid.spacing[0] / 2;
    return {-grid.spacing[0] * tangent(0), centre_.normal, centre_.normal, -height, height};
  }

  [[nodiscard]] ComplexPack centre_factor(const CurvePlan::TermPlan& plan) const {
    const Pack& speed = centre_.weight;
    const bool finite_part = plan.power - plan.term.vanishing == 2;
    const double weight = !plan.alternating ? weight_at(plan.pole_weights, 0)
                          : finite_part     ? -kPi * kPi / 2
                                            : 0;
    ComplexPack factor{weight * inverse_power(speed, plan.power), 0.0};
    if (plan.logarithmic && plan.term.vanishing == 2 * plan.term.inverse_squares) {
      factor += inverse_power(speed, plan.term.vanishing) *
                ((weight_at(plan_.log_weights, 0) - log(speed)) * broadcast(plan.log_factor) +
                 broadcast(plan.smooth));
    }
    return factor;
  }

  [[nodiscard]] Pack pole_factor(const CurvePlan::TermPlan& plan, int t,
                                 const Pack& r_squared) const {
    // The plain sum has weight 1; the alternating one has 2 on odd nodes and 0 on even ones.
    if (plan.alternating)
      return (t % 2 != 0 ? 1.0 : -1.0) * inverse_power(r_squared, plan.power / 2);
    double weight = weight_at(plan.pole_weights, t);
    if (weight == 0) return 0.0;
    for (int k = 0; k < plan.term.vanishing; ++k) weight /= t;
    const Pack ratio = r_squared / (t * t * centre_.weight * centre_.weight);
    Pack bend = plan.bend_series.empty() ? inverse_power(ratio, plan.power / 2) : 0.0;
    for (auto m = plan.bend_series.size(); m-- > 0;)
      bend = bend * (ratio - 1.0) + plan.bend_series[m];
    return weight * bend * inverse_power(centre_.weight, plan.power);
  }

  [[nodiscard]] ComplexPack side_factor(const CurvePlan::TermPlan& plan, int t,
                                        const Pack& r_squared, const LogFactors* logs) const {
    ComplexPack factor{pole_factor(plan, t, r_squared), 0.0};
    if (!plan.logarithmic) return factor;
    const ComplexPack smooth = logs == nullptr                     ? ComplexPack{1.0, 0.0}
                               : plan.term.radial == Radial::slope ? logs->slope
                                                                   : logs->green;
    return factor +
           (weight_at(plan_.log_weights, t) * inverse_power(r_squared, plan.term.inverse_squares)) *
               smooth;
  }

  NodePack centre_{};
  const CurvePlan& plan_;
  const Body& body_;
  const RowTargets& targets_;
  std::vector<BlockWriter> writers_;
  int first_ = 0;
  int last_ = 0;
};

}  // namespace

void curve_rows(const CurvePlan& plan, const SchemeNodes& nodes, const RowTargets& targets) {
  compute_batches<CurveRows>(plan, nodes, targets);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

std::unique_ptr<RowScheme> curve_scheme(const SchemeRequest& request, bool alternating) {
  return std::make_unique<PlannedScheme<CurvePlan>>(CurvePlan(request, alternating),
                                                    ZQ_DISPATCH(curve_rows));
}

}  // namespace zq
#endif

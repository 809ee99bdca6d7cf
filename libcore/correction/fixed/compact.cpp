// The compact scheme: expand everything but the density in Taylor series, find the correction's
// moments, and turn them into weights by Newton-Stirling interpolation.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/fixed/compact.cpp"
#include <hwy/foreach_target.h>

#include "correction/fixed/compact_plan.h"
#include "correction/fixed/taylor-inl.h"
#include "zeta/wigner_packs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

using Expander = void (*)(const Pair<Series>&, Series*);
using Expanders = std::array<Expander, kernels::kMostTerms>;

template <class Definition, int K>
void expand_numerators(const Pair<Series>& pair, Series* out) {
  kernels::term_numerators<Definition, K>(pair, out);
}

template <class Definition, int... K>
constexpr Expanders expanders_for(std::integer_sequence<int, K...>) {
  return {expand_numerators<Definition, K>...};
}

Expanders expanders_of(const Kernel& kernel) {
  return kernels::look_up<3>(kernel.index, []<class Definition>(Definition) {
    return expanders_for<Definition>(std::make_integer_sequence<int, Definition::kTerms.size()>());
  });
}

Series inner_product(const std::array<Series, 3>& a, const std::array<Series, 3>& b, int low,
                     int high) {
  const Series sum = zero_series(low, high);
  for (int c = 0; c < 3; ++c) add_product(sum, a[c], b[c]);
  return sum;
}

/// The moments of each component's real and imaginary part.
using Moments = std::array<std::array<Series, 2>, kernels::kMostComponents>;

class CompactRows {
 public:
  CompactRows(const CompactPlan& plan, const RowTargets& targets)
      : plan_(plan),
        body_(*plan.request.body),
        targets_(targets),
        taylor_(*plan.taylor, body_.grid()),
        wigner_(plan.wigner) {
    for (const Kernel& kernel : plan.request.kernels) expanders_.push_back(expanders_of(kernel));
  }

  void compute(const Batch& batch) {
    const SeriesArena::Scope scope(0);
    diagonal_ = batch.fine == nullptr;
    expand_geometry(batch);
    functionals_.clear();
    for (const CompactPlan::Functional& functional : plan_.functionals)
      functionals_.push_back(evaluate(functional));
    if (plan_.request.row_sums > 0) write_row_sums(batch);
    for (std::size_t k = 0; k < plan_.kernels.size(); ++k) {
      const SeriesArena::Scope kernel_scope(0);
      write_weights(k, find_moments(k), batch);
    }
  }

 private:
  // pair_.ny is the normal times the source's weight, which is a polynomial in the tangents.
  void expand_geometry(const Batch& batch) {
    const auto& d = pair_.d = taylor_.separation(batch);
    const Series r_squared = inner_product(d, d, 2, std::max(plan_.bend_depth + 3, 2));
    const FormPack form{r_squared[2][0], 0.5 * r_squared[2][1], r_squared[2][2]};
    area_ = cell_area(form);
    limits_ = wigner_.compute(form);

    const Pack3 normal =
        (body_.orientation() / area_) *
        cross(Pack3{d[0][1][0], d[1][1][0], d[2][1][0]}, Pack3{d[0][1][1], d[1][1][1], d[2][1][1]});
    for (int c = 0; c < 3; ++c) pair_.nx[c] = Series(normal[c]);
    pair_.d_nx = inner_product(pair_.nx, d, 2, plan_.taylor->degree());
    if (plan_.normal_depth >= 0) expand_normal();

    bends_.assign({Series(1), combination({}, 1.0 / area_, r_squared.slice(3, r_squared.high))});
    for (int depth = plan_.bend_depth - 1; depth >= 0; --depth)
      bends_.push_back(product(bends_.back(), bends_[1], depth));
    squares_.assign({Series(1), r_squared});
    for (int n = 2; 2 * n <= plan_.wave_depth; ++n)
      squares_.push_back(product(squares_.back(), r_squared, plan_.wave_depth - 2 * n));
  }

  void expand_normal() {
    const int depth = std::max(plan_.normal_depth, plan_.source_height_depth + 1);
    const int first = body_.orientation() > 0 ? 0 : 1;
    std::array<Series, 3> along;
    std::array<Series, 3> across;
    for (int c = 0; c < 3; ++c) {
      along[c] = derivative(pair_.d[c], first, depth);
      across[c] = derivative(pair_.d[c], 1 - first, depth);
    }
    for (int c = 0; c < 3; ++c) {
      pair_.ny[c] = zero_series(0, depth);
      add_product(pair_.ny[c], along[(c + 1) % 3], across[(c + 2) % 3]);
      add_product(pair_.ny[c], -along[(c + 2) % 3], across[(c + 1) % 3]);
    }
    pair_.d_ny = inner_product(pair_.ny, pair_.d, 2, plan_.source_height_depth + 2);
  }

  /// The Wigner limits of one term and one degree, as a functional.
  [[nodiscard]] Series limits_of(const CompactPlan::Functional& functional, const RuleTerm& term,
                                 int k) const {
    Series limits;
    limits.coefficients = limits_ + functional.limits[term.m][k - term.k1];
    limits.low = limits.high = 2 * k;
    return limits;
  }

  /// f -> -sum over m of binomial W^(p + 2m)[f (r^2 - Q)^m].
  [[nodiscard]] Series evaluate(const CompactPlan::Functional& functional) const {
    const Series sum = zero_series(functional.low, functional.high);
    const Pack scale = area_scale(area_, functional.singularity.power);
    for (const RuleTerm& term : functional.terms) {
      const SeriesArena::Scope scope(0);
      const Series part = zero_series(functional.low, functional.high - term.m);
      for (int k = term.k1; k <= term.k2; ++k)
        add_pullback(part, limits_of(functional, term, k), bends_[term.m]);
      add_scaled(sum, -term.binomial * scale, part);
    }
    return sum;
  }

  void write_row_sums(const Batch& batch) const {
    const SeriesArena::Scope scope(0);
    const CompactPlan::Functional& probe = plan_.probe;
    const int count = plan_.request.row_sums;
    const Series increments = zero_series(count - 1, count - 1);
    for (const RuleTerm& term : probe.terms) {
      const Series numerator = product(pair_.d_ny, bends_[term.m], probe.high - probe.low - term.m);
      for (int k = term.k1; k <= term.k2; ++k) {
        const Pack* const limits = limits_of(probe, term, k).coefficients;
        Pack sum = 0.0;
        for (int l = 0; l <= 2 * k; ++l) sum += limits[l] * numerator[2 * k][l];
        increments.coefficients[k - term.m - 1] -= term.binomial * sum;
      }
    }
    const Pack scale = area_scale(area_, 3) * (0.25 / kPi);
    Pack sum = 0.0;
    for (int k = 0; k < count; ++k) {
      sum += scale * increments.coefficients[k];
      scatter(sum, targets_.row_sums + batch.done * count + k, count, batch.count);
    }
  }

  /// The term's functional with its radial function and coefficient folded in; one part of it.
  [[nodiscard]] Series term_functional(const CompactPlan::TermUse& use, int vanishing,
                                       int part) const {
    const auto component = [&](Complex value) { return part == 0 ? value.real() : value.imag(); };
    const Series radial = zero_series(0, use.radial.size() > 1 ? use.depth : 0);
    for (std::size_t n = 0; n < use.radial.size(); ++n)
      add_scaled(radial, component(use.radial[n]), squares_[n]);
    const Series folded = zero_series(vanishing, vanishing + std::max(use.depth, 0));
    add_pullback(folded, functionals_[use.functional], radial);
    if (diagonal_) folded.coefficients[0] += component(use.diagonal);
    return folded;
  }

  [[nodiscard]] Moments find_moments(std::size_t k) const {
    const Kernel& kernel = plan_.request.kernels[k];
    const CompactPlan::KernelPlan& plan = plan_.kernels[k];
    Moments moments;
    for (int c = 0; c < kernel.components(); ++c) {
      for (int part = 0; part < kernel.parts(); ++part)
        moments[c][part] = zero_series(0, plan.degree);
    }
    for (std::size_t t = 0; t < plan.uses.size(); ++t) {
      const CompactPlan::TermUse& use = plan.uses[t];
      if (use.depth < 0 && use.diagonal == 0.0) continue;
      const SeriesArena::Scope scope(std::max(use.depth, 0));
      std::array<Series, kernels::kMostComponents> numerators;
      expanders_[k][t](pair_, numerators.data());
      for (int part = 0; part < kernel.parts(); ++part) {
        const Series functional = term_functional(use, kernel.terms[t].vanishing, part);
        for (int c = 0; c < kernel.components(); ++c)
          add_pullback(moments[c][part], functional, numerators[c]);
      }
    }
    return moments;
  }

  /// The weights at a corner's four images.
  static std::array<Pack, 4> interpolate(const CompactPlan::Corner& corner, const Pack* moments) {
    std::array<Pack, 4> sums;
#pragma GCC unroll 4
    for (int parity = 0; parity < 4; ++parity) {
      Pack sum = 0.0;
      for (const CompactPlan::Share& share : corner.shares[parity])
        sum += share.value * moments[share.moment];
      sums[parity] = sum;
    }
    return {(sums[0] + sums[1]) + (sums[2] + sums[3]), (sums[0] - sums[1]) + (sums[2] - sums[3]),
            (sums[0] + sums[1]) - (sums[2] + sums[3]), (sums[0] - sums[1]) - (sums[2] - sums[3])};
  }

  HWY_FLATTEN void write_weights(std::size_t k, const Moments& moments, const Batch& batch) const {
    const Kernel& kernel = plan_.request.kernels[k];
    for (const CompactPlan::Corner& corner : plan_.kernels[k].corners) {
      std::array<Block, 4> blocks;
      for (int c = 0; c < kernel.components(); ++c) {
        const auto real = interpolate(corner, moments[c][0].coefficients);
        const auto imaginary =
            kernel.complex() ? interpolate(corner, moments[c][1].coefficients) : real;
        for (int image = 0; image < 4; ++image) blocks[image][c] = {real[image], imaginary[image]};
      }
      for (int image = 0; image < 4; ++image) {
        if (corner.places[image] >= 0) write_point(k, corner.places[image], blocks[image], batch);
      }
    }
  }

  // Without n_y in the kernel, the source's weight stays with the density.
  void write_point(std::size_t k, int place, Block& block, const Batch& batch) const {
    const Kernel& kernel = plan_.request.kernels[k];
    Pack3 normal{0.0, 0.0, 0.0};
    if (!kernel.signature.source_normal) {
      const Neighbours sources(body_, batch, plan_.stencils[k][place]);
      const Pack weight = sources.weight();
      for (int c = 0; c < kernel.components(); ++c) block[c] = weight * block[c];
      if (kernel.signature.tangential) normal = sources.normals();
    }
    keep_tangential(kernel.signature, block.data(), normal);
    scatter_block(kernel.signature, block.data(),
                  batch.destination(targets_.values[k], kernel, plan_.stencils[k], place));
  }

  Pack area_{};
  const CompactPlan& plan_;
  const Body& body_;
  const RowTargets& targets_;
  TaylorPacks taylor_;
  WignerPacks wigner_;
  std::vector<Expanders> expanders_;
  Pack* limits_ = nullptr;
  bool diagonal_ = true;
  Pair<Series> pair_;
  /// The powers of (r^2 - Q) / area, and of r^2.
  std::vector<Series> bends_;
  std::vector<Series> squares_;
  std::vector<Series> functionals_;
};

}  // namespace

void compact_rows(const CompactPlan& plan, const SchemeNodes& nodes, const RowTargets& targets) {
  compute_batches<CompactRows>(plan, nodes, targets);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

std::unique_ptr<RowScheme> compact_scheme(const SchemeRequest& request) {
  return std::make_unique<PlannedScheme<CompactPlan>>(CompactPlan(request),
                                                      ZQ_DISPATCH(compact_rows));
}

}  // namespace zq
#endif

// The paper's scheme: sample phi (r^2 - Q)^m on the stencils, and weigh it with tau.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/fixed/unified.cpp"
#include <hwy/foreach_target.h>

#include "correction/fixed/batch-inl.h"
#include "correction/fixed/unified_plan.h"
#include "kernels/even_parts-inl.h"
#include "kernels/numerator-inl.h"
#include "support/limits.h"
#include "zeta/wigner_packs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

// Lengths are measured in units of sqrt(area), which keeps high powers in range.
class UnifiedRows {
 public:
  UnifiedRows(const UnifiedPlan& plan, const RowTargets& targets)
      : plan_(plan),
        body_(*plan.request.body),
        targets_(targets),
        wigner_(plan.wigner),
        weights_(plan.weight_count),
        scales_(plan.rules.size()),
        factors_(plan.rules.size()),
        row_sums_(plan.probes.size()) {
    for (const Kernel& kernel : plan.request.kernels) writers_.push_back(block_writer<3>(kernel));
    for (const UnifiedPlan::Rule& rule : plan.rules) {
      for (const UnifiedPlan::Table& table : rule.tables) {
        limits_.resize(std::max<std::size_t>(limits_.size(), table.fit->moment_count()));
      }
    }
    scratch_.resize(limits_.size() + 1);
  }

  void compute(const Batch& batch) {
    const Grid& grid = body_.grid();
    const Pack3 du = grid.spacing[0] * Neighbours(body_, batch, {}).tangents(0);
    const Pack3 dv = grid.spacing[1] * Neighbours(body_, batch, {}).tangents(1);
    form_ = {dot(du, du), dot(du, dv), dot(dv, dv)};
    const Pack area = cell_area(form_);
    inverse_area_ = 1.0 / area;
    const Pack* const limits = wigner_.compute(form_);
    for (std::size_t r = 0; r < plan_.rules.size(); ++r) {
      const UnifiedPlan::Rule& rule = plan_.rules[r];
      scales_[r] = area_scale(area, rule.singularity.power);
      if (rule.supplied != nullptr) {
        copy_weights(rule, batch, area);
      } else {
        fit_weights(rule, limits);
      }
    }

    centre_ = load_nodes(body_, batch, {});
    std::fill(row_sums_.begin(), row_sums_.end(), Pack(0.0));
    for (const UnifiedPlan::Point& point : plan_.points) sample(point, batch);
    const Index count = std::ssize(row_sums_);
    for (Index k = 0; k < count; ++k) {
      scatter(row_sums_[k] * (0.25 / kPi), targets_.row_sums + batch.done * count + k, count,
              batch.count);
    }
  }

 private:
  /// Stores binomial times tau.
  HWY_FLATTEN void fit_weights(const UnifiedPlan::Rule& rule, const Pack* limits) {
    for (const UnifiedPlan::Table& table : rule.tables) {
      Pack* next = limits_.data();
      const Pack binomial = table.term.binomial;
      for (int k = table.term.k1; k <= table.term.k2; ++k) {
        const Pack* const from = limits + table.limits[k - table.term.k1];
        for (int l = 0; l <= 2 * k; ++l) *next++ = binomial * from[l];
      }
      table.fit->apply(limits_.data(), scratch_.data(), &weights_[table.first_weight]);
    }
  }

  void copy_weights(const UnifiedPlan::Rule& rule, const Batch& batch, const Pack& area) {
    const double* from = rule.supplied->data() + batch.node * rule.weight_count;
    for (const UnifiedPlan::Table& table : rule.tables) {
      const Pack scale = table.term.binomial * area_scale(area, -table.term.s);
      for (std::size_t point = 0; point < table.fit->stencil().size(); ++point, ++from) {
        Lanes values{};
        for (Index lane = 0; lane < batch.count; ++lane)
          values[lane] = from[lane * rule.weight_count];
        weights_[table.first_weight + point] = scale * load(values.data());
      }
    }
  }

  /// Each rule's sum over m of binomial tau (r^2 - Q)^m, times the source's weight.
  void sum_series(const UnifiedPlan::Point& point, const Pack& r_squared, const Pack& weight) {
    const double mu = point.offset.mu;
    const double nu = point.offset.nu;
    const Pack bend =
        (r_squared - (mu * mu * form_.E + 2 * mu * nu * form_.F + nu * nu * form_.G)) *
        inverse_area_;
    std::array<Pack, limits::kStencilRadius + 1> powers;
    powers[0] = 1.0;
    powers[1] = bend;
    for (int m = 2; m <= point.highest_m; ++m) powers[m] = powers[m / 2] * powers[m - m / 2];
    const UnifiedPlan::Product* const products = point.products.data();
    const Pack* const weights = weights_.data();
    int next = 0;
    for (std::size_t r = 0, count = point.ends.size(); r < count; ++r) {
      Pack sum = 0.0;
      for (const int end = point.ends[r]; next < end; ++next)
        sum += weights[products[next].weight] * powers[products[next].m];
      factors_[r] = sum * (scales_[r] * weight);
    }
  }

  HWY_FLATTEN void sample(const UnifiedPlan::Point& point, const Batch& batch) {
    const NodePack source = load_nodes(body_, batch, point.offset);
    const Pair<Pack> pair =
        make_pair<3>(centre_.point - source.point, centre_.normal, source.normal);
    const Pack r_squared = dot(pair.d, pair.d);
    sum_series(point, r_squared, source.weight);
    for (std::size_t k = 0; k < row_sums_.size(); ++k)
      row_sums_[k] += factors_[plan_.probes[k]] * pair.d_ny;

    const EvenParts even = plan_.wavenumber == 0.0 ? EvenParts{{1.0, 0.0}, {1.0, 0.0}}
                                                   : even_parts(plan_.wavenumber, sqrt(r_squared));
    const bool at_centre = point.offset == Offset{} && batch.fine == nullptr;
    for (std::size_t k = 0; k < writers_.size(); ++k) {
      if (point.places[k] < 0) continue;
      const Kernel& kernel = plan_.request.kernels[k];
      const EvenParts own = kernel.difference
                                ? even_parts(kernel.wavenumber, *kernel.difference, sqrt(r_squared))
                                : even;
      TermFactors factors;
      ComplexPack* next = factors.data();
      for (const UnifiedPlan::TermUse& use : plan_.uses[k]) {
        ComplexPack factor = factors_[use.rule] * broadcast(use.coefficient);
        if (kernel.complex()) factor = factor * (use.slope ? own.slope : own.green);
        if (at_centre) factor += source.weight * broadcast(use.diagonal);
        *next++ = factor;
      }
      if (kernel.numerator) factors[0].re *= numerator_at(kernel.numerator.get(), pair);
      writers_[k](
          pair, factors,
          batch.destination(targets_.values[k], kernel, plan_.stencils[k], point.places[k]));
    }
  }

  FormPack form_{};
  Pack inverse_area_{};
  NodePack centre_{};
  const UnifiedPlan& plan_;
  const Body& body_;
  const RowTargets& targets_;
  WignerPacks wigner_;
  std::vector<BlockWriter> writers_;
  std::vector<Pack> weights_;
  std::vector<Pack> scales_;
  std::vector<Pack> factors_;
  std::vector<Pack> row_sums_;
  std::vector<Pack> limits_;
  std::vector<Pack> scratch_;
};

}  // namespace

void unified_rows(const UnifiedPlan& plan, const SchemeNodes& nodes, const RowTargets& targets) {
  compute_batches<UnifiedRows>(plan, nodes, targets);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

std::unique_ptr<RowScheme> unified_scheme(const SchemeRequest& request) {
  return std::make_unique<PlannedScheme<UnifiedPlan>>(UnifiedPlan(request),
                                                      ZQ_DISPATCH(unified_rows));
}

}  // namespace zq
#endif

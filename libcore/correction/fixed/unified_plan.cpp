#include "correction/fixed/unified_plan.h"

#include <algorithm>

namespace zq {

UnifiedPlan::UnifiedPlan(const SchemeRequest& scheme_request)
    : request(scheme_request), wavenumber(wavenumber_of(request.kernels)) {
  for (const Kernel& kernel : request.kernels) {
    Stencil& stencil = stencils.emplace_back();
    std::vector<TermUse>& kernel_uses = uses.emplace_back();
    for (const Term& term : kernel.terms) {
      const Singularity singularity = kernel.singularity(term);
      kernel_uses.push_back({add_rule(singularity, request.order, request.supplied),
                             term.radial == Radial::slope, kernel.coefficient(term),
                             kernel.smooth_diagonal(term)});
      stencil = stencil_union(stencil, rule_stencil(surface_rule(request.order, singularity)));
      if (kernel.smooth_diagonal(term) != 0.0) stencil = stencil_union(stencil, {Offset{}});
    }
    samples = stencil_union(samples, stencil);
  }
  for (int k = 0; k < request.row_sums; ++k) {
    probes.push_back(add_rule(kProbe, 2 * k + 3, nullptr));
    samples = stencil_union(samples, rule_stencil(surface_rule(2 * k + 3, kProbe)));
  }
  for (const Offset offset : samples) points.push_back(describe_point(offset));
  samples = stencil_union(samples, {Offset{}});
}

int UnifiedPlan::add_rule(Singularity singularity, int order, const SuppliedWeights* supplied) {
  const auto known = std::find_if(rules.begin(), rules.end(), [&](const Rule& rule) {
    return rule.singularity == singularity && rule.order == order;
  });
  if (known != rules.end()) return static_cast<int>(known - rules.begin());

  Rule rule{singularity, order, {}, 0, nullptr};
  if (supplied != nullptr) {
    const auto& listed = supplied->singularities;
    rule.supplied = &supplied->weights.at(std::find(listed.begin(), listed.end(), singularity) -
                                          listed.begin());
  }
  for (const RuleTerm& term : surface_rule(order, singularity)) {
    Table table{term, &MomentFit::get(term.k1, term.k2), {}, weight_count + rule.weight_count};
    if (supplied == nullptr) table.limits = wigner.add(wigner_keys({term}));
    rule.weight_count += static_cast<int>(table.fit->stencil().size());
    rule.tables.push_back(table);
  }
  weight_count += rule.weight_count;
  rules.push_back(rule);
  return static_cast<int>(rules.size()) - 1;
}

UnifiedPlan::Point UnifiedPlan::describe_point(Offset offset) const {
  Point point{offset, 0, {}, {}, {}};
  for (const Rule& rule : rules) {
    for (const Table& table : rule.tables) {
      const int place = position_in(table.fit->stencil(), offset);
      if (place < 0) continue;
      point.products.push_back({table.first_weight + place, table.term.m});
      point.highest_m = std::max(point.highest_m, table.term.m);
    }
    point.ends.push_back(static_cast<int>(point.products.size()));
  }
  for (const Stencil& stencil : stencils) point.places.push_back(position_in(stencil, offset));
  return point;
}

}  // namespace zq

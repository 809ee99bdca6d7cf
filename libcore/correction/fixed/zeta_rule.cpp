#include "correction/fixed/zeta_rule.h"

#include <algorithm>

#include "support/error.h"
#include "support/finite.h"

namespace zq {

ZetaRule::ZetaRule(Boundary boundary, std::vector<Kernel> kernels, const ZetaChoice& choice)
    : boundary_(std::move(boundary)),
      kernels_(std::move(kernels)),
      choice_(choice.resolved(boundary_.dimension())) {
  if (boundary_.dimension() == 3 && choice.check_divergence)
    row_sums_ = row_sums_for(*choice_.order);
  if (choice_.scheme == Scheme::unified)
    edge_margin_ = stencil_reach(rule_stencil(surface_rule(2 * row_sums_ + 1, kProbe))).mu;
  for (const Body& body : boundary_.bodies()) {
    const Index first_node = boundary_.nodes_of(plans_.size()).first;
    BodyPlan& plan = plans_.emplace_back();
    plan.scheme =
        make_scheme(choice_.scheme, {&body, kernels_, *choice_.order, row_sums_, choice.supplied});
    for (const Stencil& stencil : plan.scheme->stencils())
      plan.placed.emplace_back(stencil, body.grid(), first_node);
  }
}

// About a megabyte of values, in whole vectors.
Index ZetaRule::piece_size() const {
  Index per_node = 1;
  for (std::size_t k = 0; k < kernels_.size(); ++k)
    per_node += plans_[0].placed[k].size() * kernels_[k].block_size();
  return 8 * std::clamp<Index>((1 << 14) / per_node, 1, 256);
}

void ZetaRule::lay_out(Range nodes, RowBlock& block) const {
  const BodyPlan& plan = plans_[boundary_.body_of(nodes.first)];
  block.divergence = {};
  block.kernels.resize(kernels_.size());
  for (std::size_t k = 0; k < kernels_.size(); ++k)
    block.kernels[k].reset(BlockShape::of(kernels_[k]), nodes, &plan.placed[k]);
}

void ZetaRule::outline(Range nodes, RowBlock& block) const {
  block = {};
  lay_out(nodes, block);
}

void ZetaRule::compute(Range nodes, RowBlock& block) const {
  lay_out(nodes, block);
  std::vector<double> row_sums(nodes.size() * row_sums_);
  RowTargets targets{{}, row_sums.data()};
  for (BlockRows& rows : block.kernels) {
    rows.values.resize(nodes.size() * rows.stencil->size() * rows.block.size());
    targets.values.push_back(rows.values.data());
  }
  const std::size_t body = boundary_.body_of(nodes.first);
  const Index first = boundary_.nodes_of(body).first;
  plans_[body].scheme->compute({.range = {nodes.first - first, nodes.last - first}}, targets);
  if (row_sums_ > 0) judge(nodes, row_sums, block);
  check_finite(boundary_, kernels_, block);
}

void ZetaRule::judge(Range nodes, std::span<const double> row_sums, RowBlock& block) const {
  const std::size_t body = boundary_.body_of(nodes.first);
  const Grid& grid = boundary_.bodies()[body].grid();
  const Index first = boundary_.nodes_of(body).first;
  for (Index node = nodes.first; node < nodes.last; ++node) {
    if (!grid.periodic && grid.steps_to_edge(node - first) < edge_margin_) continue;
    const Verdict verdict =
        judge_series(row_sums.subspan((node - nodes.first) * row_sums_, row_sums_));
    if (verdict.excess == 0) continue;
    block.divergence.merge({.diverging = 1,
                            .worst_node = boundary_.describe(node),
                            .worst_term = verdict.excess,
                            .order = *choice_.order,
                            .lowered = mend(node, verdict, block)});
  }
  block.divergence.nodes = nodes.size();
}

void check_finite(const Boundary& boundary, const std::vector<Kernel>& kernels,
                  const RowBlock& block) {
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    const BlockRows& rows = block.kernels[k];
    const Index bad = first_non_finite(rows.values);
    if (bad < 0) continue;
    std::vector<Run> scratch;
    const auto ends_before = [&](const Run& run) {
      return (run.place + run.count) * rows.block.size() <= bad;
    };
    Index row = 0;
    while (row + 1 < rows.targets.size() &&
           std::ranges::all_of(rows.row(row, scratch), ends_before))
      ++row;
    throw NotReached(
        "the correction of {} at {} is not finite; check the geometry there for repeated points, "
        "and the scale of the parameters",
        kernels[k].name, boundary.describe(rows.targets.first + row));
  }
}

}  // namespace zq

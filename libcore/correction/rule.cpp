#include "correction/rule.h"

#include "correction/fixed/adaptive_rule.h"
#include "correction/fixed/grid_checks.h"
#include "correction/graded/graded_rule.h"
#include "correction/refined/refined_rule.h"
#include "geometry/symmetry/periods.h"

namespace zq {
namespace {

/// Its blocks are single entries, so each node has several of its rows.
class MatrixRule final : public RowRule {
 public:
  MatrixRule(SparseRows matrix, const Boundary& boundary, const Kernel& kernel)
      : matrix_(std::move(matrix)),
        nodes_(period_nodes(boundary)),
        rows_per_node_(kernel.signature.rows),
        columns_(kernel.signature.columns) {}

  void compute(Range nodes, RowBlock& block) const override {
    block.kernels.resize(1);
    BlockRows& rows = block.kernels[0];
    const Index first = std::ranges::lower_bound(nodes_, nodes.first) - nodes_.begin();
    rows.reset({.complex = matrix_.complex},
               {first * rows_per_node_, (first + nodes.size()) * rows_per_node_});
    for (Index row = rows.targets.first; row < rows.targets.last; ++row) {
      for (Index entry = matrix_.starts[row]; entry < matrix_.starts[row + 1]; ++entry) {
        const auto [node, component] = std::div(matrix_.columns[entry], columns_);
        rows.append(nodes_[node] * columns_ + component, 1,
                    &matrix_.values[entry * rows.block.size()]);
      }
      rows.end_row();
    }
  }
  [[nodiscard]] Index piece_size() const override { return 128; }

 private:
  SparseRows matrix_;
  std::vector<Index> nodes_;
  int rows_per_node_;
  int columns_;
};

/// No fixed stencil serves a sphere, so its order asks for an error that falls at that rate.
CorrectionSettings refined_for_order(const Boundary& boundary, CorrectionSettings settings) {
  double step = 0;
  for (const Body& body : boundary.bodies()) {
    const Grid& grid = body.grid();
    if (grid.sphere)
      step = std::max(step, 2 * kPi / static_cast<double>(std::min(grid.nu, 2 * grid.nv)));
  }
  settings.tolerance =
      std::clamp(0.1 * std::pow(step, settings.resolved(3).order.value()), 1e-13, 1e-2);
  settings.scheme = Scheme::compact;
  settings.order.reset();
  return settings;
}

}  // namespace

// The fixed rule for a finite part is a series that diverges on steeply graded steps.
CorrectionSettings rule_in_use(const Boundary& boundary, const CorrectionSettings& settings,
                               std::span<const Kernel> kernels) {
  if (boundary.has_corners() &&
      (settings.tolerance || std::ranges::any_of(kernels, &Kernel::hypersingular)))
    return {.scheme = Scheme::graded, .order = Basis::kMostWidth};
  if (!settings.tolerance && !boundary.has_sphere()) return settings.resolved(boundary.dimension());
  const CorrectionSettings refined =
      settings.tolerance ? settings : refined_for_order(boundary, settings);
  return refined_settings(refined, boundary.dimension(), refined.tolerance.value());
}

std::unique_ptr<RowRule> make_rule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                                   const CorrectionSettings& settings) {
  const CorrectionSettings used = rule_in_use(boundary, settings, kernels);
  if (used.scheme == Scheme::graded)
    return std::make_unique<GradedRule>(atlas_for(boundary, settings), kernels);
  if (used.tolerance) return std::make_unique<RefinedRule>(boundary, kernels, used);
  auto rule = settings.adaptive ? std::make_unique<AdaptiveRule>(boundary, kernels, settings)
                                : std::make_unique<ZetaRule>(boundary, kernels, settings);
  for (std::size_t body = 0; body < boundary.bodies().size(); ++body) {
    check_grid(boundary.bodies()[body], rule->stencils(body), wavenumber_of(kernels),
               settings.resolved(boundary.dimension()));
  }
  return rule;
}

std::unique_ptr<RowRule> rule_of_matrix(SparseRows matrix, const Boundary& boundary,
                                        const Kernel& kernel) {
  return std::make_unique<MatrixRule>(std::move(matrix), boundary, kernel);
}

}  // namespace zq

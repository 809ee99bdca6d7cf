#include "correction/rule.h"

#include "correction/fixed/adaptive_rule.h"
#include "correction/fixed/grid_checks.h"
#include "correction/refined/refined_rule.h"
#include "geometry/symmetry/periods.h"

namespace zq {
namespace {

/// Rows that stand in for a fixed rule aim no lower, since round-off is not far below.
constexpr double kTightestForOrder = 1e-13;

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
  settings.refinement = {std::clamp(0.1 * std::pow(step, settings.choice.resolved(3).order.value()),
                                    kTightestForOrder, 1e-2)};
  settings.choice.scheme = Scheme::compact;
  settings.choice.order.reset();
  return settings;
}

/// With a resolved choice, and a refinement wherever the boundary needs one. The fixed rule for a
/// finite part is a series that diverges on steeply graded steps. Beside edges there
/// is no fixed rule, and each order stands for a digit.
CorrectionSettings in_use(const Boundary& boundary, CorrectionSettings settings,
                          std::span<const Kernel> kernels) {
  if (!settings.refinement && boundary.has_edges())
    settings.refinement = {
        std::max(std::pow(10.0, -settings.choice.resolved(3).order.value()), kTightestForOrder)};
  if (!settings.refinement && boundary.has_sphere())
    settings = refined_for_order(boundary, std::move(settings));
  if (!settings.refinement && boundary.has_patches() &&
      std::ranges::any_of(kernels, &Kernel::hypersingular))
    settings.refinement = {kTightestForOrder};
  if (settings.refinement && boundary.has_patches()) settings.choice = {};
  settings.choice = settings.refinement ? refined_choice(settings.choice, boundary.dimension(),
                                                         settings.refinement->tolerance)
                                        : settings.choice.resolved(boundary.dimension());
  return settings;
}

}  // namespace

ZetaChoice rule_in_use(const Boundary& boundary, const CorrectionSettings& settings,
                       std::span<const Kernel> kernels) {
  const CorrectionSettings used = in_use(boundary, settings, kernels);
  return used.refinement && boundary.has_patches() ? ZetaChoice{Scheme::graded, Basis::kMostWidth}
                                                   : used.choice;
}

std::unique_ptr<RowRule> make_rule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                                   const CorrectionSettings& settings) {
  const auto [choice, refinement, observer] = in_use(boundary, settings, kernels);
  if (refinement) return std::make_unique<RefinedRule>(boundary, kernels, choice, *refinement);
  auto rule = choice.adaptive ? std::make_unique<AdaptiveRule>(boundary, kernels, choice)
                              : std::make_unique<ZetaRule>(boundary, kernels, choice);
  for (std::size_t body = 0; body < boundary.bodies().size(); ++body)
    check_grid(boundary.bodies()[body], rule->stencils(body), wavenumber_of(kernels), choice,
               observer);
  return rule;
}

std::unique_ptr<RowRule> rule_of_matrix(SparseRows matrix, const Boundary& boundary,
                                        const Kernel& kernel) {
  return std::make_unique<MatrixRule>(std::move(matrix), boundary, kernel);
}

}  // namespace zq

#include "correction/rule.h"

#include "correction/refined/refined_rule.h"
#include "correction/zeta/adaptive_rule.h"
#include "correction/zeta/grid_checks.h"

namespace zq {
namespace {

/// Its blocks are single entries, so each node has several of its rows.
class MatrixRule final : public RowRule {
 public:
  MatrixRule(SparseRows matrix, int rows_per_node)
      : matrix_(std::move(matrix)), rows_per_node_(rows_per_node) {}

  void compute(Range nodes, RowBlock& block) const override {
    block.kernels.resize(1);
    BlockRows& rows = block.kernels[0];
    rows.reset({.complex = matrix_.complex},
               {nodes.first * rows_per_node_, nodes.last * rows_per_node_});
    for (Index row = rows.targets.first; row < rows.targets.last; ++row) {
      for (Index entry = matrix_.starts[row]; entry < matrix_.starts[row + 1]; ++entry)
        rows.append(matrix_.columns[entry], 1, &matrix_.values[entry * rows.block.size()]);
      rows.end_row();
    }
  }
  [[nodiscard]] Index piece_size() const override { return 128; }

 private:
  SparseRows matrix_;
  int rows_per_node_;
};

}  // namespace

std::unique_ptr<RowRule> make_rule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                                   const CorrectionSettings& settings) {
  if (settings.tolerance) return std::make_unique<RefinedRule>(boundary, kernels, settings);
  auto rule = settings.adaptive ? std::make_unique<AdaptiveRule>(boundary, kernels, settings)
                                : std::make_unique<ZetaRule>(boundary, kernels, settings);
  for (std::size_t body = 0; body < boundary.bodies().size(); ++body) {
    check_grid(boundary.bodies()[body], rule->stencils(body), wavenumber_of(kernels),
               settings.resolved(boundary.dimension()));
  }
  return rule;
}

std::unique_ptr<RowRule> rule_of_matrix(SparseRows matrix, int rows_per_node) {
  return std::make_unique<MatrixRule>(std::move(matrix), rows_per_node);
}

}  // namespace zq

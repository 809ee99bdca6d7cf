#include "operators/modal_sum.h"

#include <utility>

#include "geometry/interpolation/fourier.h"
#include "support/dense_algebra.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {

// A row's product with mode m is n times the coefficient -m of that row, taken as a field. The
// unscaled transform back gives just that.
ModalSum::ModalSum(const Symmetry& symmetry, const std::vector<BodyList>& groups,
                   const std::vector<Kernel>& kernels, std::size_t inputs,
                   OperatorSettings settings)
    : density_(symmetry, {kernels[0].signature.columns}), real_(!kernels[0].complex()) {
  const Modes scalars(symmetry, Quantities{1});
  std::vector<Index> targets;
  for (const Index k : scalars.kept()) targets.push_back(scalars.sectors().rows(0)[k]);
  const Copies& sectors = density_.sectors();
  const Index order = symmetry.order();
  const Index modes = std::min(order, density_.mode_of(density_.shares() - 1) + 3);
  for (const Kernel& kernel : kernels) {
    if (tables_.size() % inputs == 0)
      values_.emplace_back(symmetry, Quantities{kernel.signature.rows});
    tables_.emplace_back(modes, Columns::zeros(sectors.size(), std::ssize(values_.back().kept())));
  }

  settings.shares_rows = false;
  settings.sum.summation = Summation::direct;
  const GroupedSum sum(symmetry.boundary(), groups, kernels, inputs, settings, targets);
  sum.visit_entries([&](const std::vector<Index>& places, std::vector<Columns> entries) {
    for (std::size_t k = 0; k < kernels.size(); ++k) {
      const Index components = kernels[k].signature.rows;
      const Index count = entries[k].count;
      Columns all = sectors.gathered(std::exchange(entries[k], {}));
      Lists{all.values, order, count}.synthesise();
      for (Index m = 0; m < modes; ++m) {
        for (Index row = 0; row < sectors.size(); ++row) {
          const Complex* from = all.row(row) + wrap(m - 1, order) * count;
          Complex* const to = tables_[k][m].row(row);
          for (const Index place : places) {
            for (Index c = 0; c < components; ++c) to[place * components + c] = *from++;
          }
        }
      }
    }
  });
  correction_seconds_ = sum.total(&CorrectedSum::correction_seconds);
  refined_rows_ = std::lround(sum.total(&CorrectedSum::refined_rows) *
                              static_cast<double>(symmetry.boundary().nodes()) /
                              static_cast<double>(targets.size()));
}

double ModalSum::size() const {
  Index entries = 0;
  for (const std::vector<Columns>& table : tables_) entries += std::ssize(table[0].values);
  return static_cast<double>(entries * density_.sectors().count());
}

double ModalSum::pass_cost(double entries, Index nodes, Index columns) {
  // The times to read an entry, and to multiply it by a column and its mirror images.
  constexpr double kModalReadCost = 3;
  constexpr double kModalProductCost = 2;
  // The time to split one column of a node into modes, and to join it again.
  constexpr double kSplittingCost = 500;
  const auto lists = static_cast<double>(columns);
  return entries * (kModalReadCost + kModalProductCost * lists) +
         kSplittingCost * lists * static_cast<double>(nodes);
}

std::vector<Columns> ModalSum::apply(std::span<const Columns> densities) const {
  std::vector<std::vector<Columns>> given;
  for (const Columns& density : densities) given.push_back(density_.split(density));
  std::vector<std::vector<Columns>> found(values_.size(), std::vector<Columns>(density_.shares()));
  parallel_for(density_.shares(), [&](Index share) {
    for (std::size_t input = 0; input < given.size(); ++input) {
      const Columns mode = density_.basis(share).apply(given[input][share]);
      for (std::size_t output = 0; output < found.size(); ++output) {
        Columns& own = found[output][share];
        if (input == 0) own = Columns::zeros(std::ssize(values_[output].kept()), mode.count);
        add_transposed_product(entries(output * given.size() + input, density_.mode_of(share)),
                               mode, own);
      }
    }
  });
  const bool real = real_ && std::ranges::all_of(densities, is_real, &Columns::values);
  std::vector<Columns> values;
  for (std::size_t output = 0; output < found.size(); ++output) {
    Columns& own = values.emplace_back(values_[output].joined(found[output], densities[0].count));
    if (real) own.values = real_part(std::move(own.values));
  }
  return values;
}

}  // namespace zq

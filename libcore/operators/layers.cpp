#include "operators/layers.h"

#include <algorithm>

#include "geometry/periods.h"
#include "support/fields.h"

namespace zq {
namespace {

/// Adds a kernel with its item to parallel lists, where the single layer comes first.
template <class Item, class Add>
void insert(std::vector<Kernel>& kernels, std::vector<Item>& items, const Kernel& kernel,
            const Item& item, const Add& add) {
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    if (kernels[k].index != kernel.index) continue;
    items[k] = add(items[k], item);
    return;
  }
  const Index place = kernel.signature.source_normal ? std::ssize(kernels) : 0;
  kernels.insert(kernels.begin() + place, kernel);
  items.insert(items.begin() + place, item);
}

}  // namespace

Potential operator+(Potential a, const Potential& b) {
  for (std::size_t k = 0; k < b.kernels.size(); ++k) {
    insert(a.kernels, a.densities, b.kernels[k], b.densities[k],
           [](const Field& x, const Field& y) { return plus(x, 1, y); });
  }
  a.constant = a.constant.empty() ? b.constant : shifted(a.constant, b.constant);
  return a;
}

Potential operator-(const Potential& a, Potential b) {
  for (Field& density : b.densities) density = scaled(-1, std::move(density));
  b.constant = scaled(-1, std::move(b.constant));
  return a + b;
}

Potential Layers::operator()(const Field& unknown) const {
  Potential potential{kernels_, {}};
  for (const Operator& inner : inner_) potential.densities.push_back(inner(unknown));
  return potential;
}

Layers operator+(Layers a, const Layers& b) {
  for (std::size_t k = 0; k < b.kernels_.size(); ++k)
    insert(a.kernels_, a.inner_, b.kernels_[k], b.inner_[k], std::plus<>());
  return a;
}

Layers operator*(Layers a, const Operator& inner) {
  for (Operator& outer : a.inner_) outer = outer * inner;
  return a;
}

Operator at_nodes(const Layers& layers, std::shared_ptr<const CorrectedSum> sum) {
  return Operator([layers, sum = std::move(sum)](const Field& unknown) {
    const std::vector<Field> densities = layers(unknown).densities;
    return all_periods(
        sum->boundary(),
        sum->apply(std::vector<Columns>(densities.begin(), densities.end()))[0].values);
  });
}

}  // namespace zq

#pragma once

#include <tuple>
#include <utility>

#include "kernels/maxwell.h"
#include "kernels/power.h"
#include "kernels/scalar.h"
#include "kernels/stokes.h"

namespace zq::kernels {

/// Every kernel, followed by those in `More`.
template <int Dim, class... More>
using Common =
    std::tuple<SingleLayer<Dim, Pde::laplace>, DoubleLayer<Dim, Pde::laplace>,
               SingleLayerFlux<Dim, Pde::laplace>, DoubleLayerFlux<Dim, Pde::laplace>,
               SingleLayer<Dim, Pde::helmholtz>, DoubleLayer<Dim, Pde::helmholtz>,
               SingleLayerFlux<Dim, Pde::helmholtz>, DoubleLayerFlux<Dim, Pde::helmholtz>,
               StokesSingleLayer<Dim>, StokesSingleLayerPressure<Dim>,
               StokesSingleLayerTraction<Dim>, StokesDoubleLayer<Dim>,
               StokesDoubleLayerPressure<Dim>, StokesDoubleLayerTraction<Dim>,
               Gradient<Dim, Pde::laplace>, Gradient<Dim, Pde::helmholtz>, Power, More...>;

/// The kernels on curves (Dim = 2) and on surfaces (Dim = 3).
template <int Dim>
using List = std::conditional_t<
    Dim == 2, Common<2>,
    Common<3, ElectricField, MagneticField, BiotSavart, VectorSingleLayer, VectorDoubleLayer>>;

/// Calls visitor(std::integral_constant<int, K>) for K = 0, ..., Count - 1.
template <int Count, int K = 0, class Visitor>
ZQ_GENERIC void unrolled(const Visitor& visitor) {
  if constexpr (K < Count) {
    visitor(std::integral_constant<int, K>());
    unrolled<Count, K + 1>(visitor);
  }
}

/// Calls visitor(kernel, index) with a value of each kernel's type.
template <int Dim, class Visitor>
ZQ_GENERIC void for_each(const Visitor& visitor) {
  unrolled<std::tuple_size_v<List<Dim>>>(
      [&](auto index) { visitor(std::tuple_element_t<index(), List<Dim>>(), index()); });
}

/// Calls visitor(kernel) with a value of the type at this place in the list.
template <int Dim, class Visitor>
ZQ_GENERIC void visit(int place, const Visitor& visitor) {
  for_each<Dim>([&](auto kernel, int index) {
    if (index == place) visitor(kernel);
  });
}

/// out[row * columns + column] = the numerators of term K.
template <class Definition, int K, class T>
ZQ_GENERIC void term_numerators(const Pair<T>& pair, T* out) {
#pragma GCC unroll 3
  for (int i = 0; i < Definition::kSignature.rows; ++i) {
#pragma GCC unroll 3
    for (int j = 0; j < Definition::kSignature.columns; ++j)
      *out++ = Definition::template numerator<K>(pair, i, j);
  }
}

inline constexpr int kMostTerms = 5;
inline constexpr int kMostComponents = 9;

}  // namespace zq::kernels

#pragma once

#include <utility>

#include "kernels/elastic.h"
#include "kernels/maxwell.h"
#include "kernels/power.h"
#include "kernels/scalar.h"
#include "kernels/stokes.h"

namespace zq::kernels {

template <class... Definitions>
struct Types {};

/// Every kernel, followed by those in `More`.
template <int Dim, class... More>
using Common =
    Types<SingleLayer<Dim, Pde::laplace>, DoubleLayer<Dim, Pde::laplace>,
          SingleLayerFlux<Dim, Pde::laplace>, DoubleLayerFlux<Dim, Pde::laplace>,
          SingleLayer<Dim, Pde::helmholtz>, DoubleLayer<Dim, Pde::helmholtz>,
          SingleLayerFlux<Dim, Pde::helmholtz>, DoubleLayerFlux<Dim, Pde::helmholtz>,
          StokesSingleLayer<Dim>, StokesSingleLayerPressure<Dim>, StokesSingleLayerTraction<Dim>,
          StokesDoubleLayer<Dim>, StokesDoubleLayerPressure<Dim>, StokesDoubleLayerTraction<Dim>,
          Gradient<Dim, Pde::laplace>, Gradient<Dim, Pde::helmholtz>, ElasticSingleLayer<Dim>,
          ElasticTraction<Dim, false>, ElasticTraction<Dim, true>, Power, More...>;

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

/// make(kernel) for a value of each kernel's type. A Kernel's `index` is its place there.
template <class... Definitions, class Make>
constexpr auto table(Types<Definitions...>, const Make& make) {
  return std::array{make(Definitions())...};
}

/// The entry of that table at one place. The table is made while compiling.
template <int Dim, class Make>
auto look_up(int place, Make) {
  static constexpr std::array kTable = table(List<Dim>(), Make());
  return kTable[place];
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

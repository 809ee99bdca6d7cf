#pragma once

#include "kernels/definition.h"

namespace zq::kernels {

/// 1 / r^p. A numerator is chosen at run time, and so goes with the radial function.
struct Power {
  static constexpr Signature kSignature{.pde = Pde::none, .name = "power", .named_alone = true};
  static constexpr std::array kTerms{Term{Radial::power, 0, 0}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>&, int, int) {
    return T(1);
  }
};

}  // namespace zq::kernels

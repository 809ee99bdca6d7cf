#pragma once

#include <string>

#include "support/types.h"

namespace zq {

/// A requested size: N alone (nv = 0), or NU x NV.
struct Size {
  Index nu = 0;
  Index nv = 0;
  [[nodiscard]] std::string text() const {
    return nv == 0 ? std::to_string(nu) : std::to_string(nu) + "x" + std::to_string(nv);
  }
  /// {N} or {NU, NV}.
  [[nodiscard]] std::vector<Index> counts() const {
    return nv == 0 ? std::vector{nu} : std::vector{nu, nv};
  }
  bool operator==(const Size&) const = default;
};

}  // namespace zq

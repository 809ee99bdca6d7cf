#pragma once

#include "correction/settings.h"
#include "summation/kernel_sum.h"

namespace zq {

struct OperatorSettings {
  CorrectionSettings correction{};
  SumSettings sum{};
  /// Rows are stored up to this many numbers, 4 GB. The rest are computed again for each
  /// application, and the observer hears of that.
  Index stored_numbers = Index{1} << 29;
  /// Whether like bodies and turned nodes may share their rows. Such a sum gives no entries.
  bool shares_rows = true;
};

}  // namespace zq

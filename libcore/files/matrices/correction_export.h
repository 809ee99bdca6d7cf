#pragma once

#include "correction/rule.h"
#include "files/matrices/shards.h"
#include "formats/arrays/matrix_writer.h"

namespace zq {

struct ExportSettings {
  MatrixFormat format = MatrixFormat::mtx;
  /// The dense A instead of the sparse C.
  bool full = false;
  std::optional<Shard> shard;
  /// That the rule was made for.
  std::optional<int> digits{};
};

/// Makes the rule, which must be resolved. Computes the matrices in one pass, and streams each
/// kernel's to its own output. Does not commit.
/// Returns the number of refined rows in each.
Index export_correction(const Boundary& boundary, const std::vector<Kernel>& kernels,
                        const CorrectionSettings& rule, const ExportSettings& settings,
                        const std::vector<Output*>& outputs);

}  // namespace zq

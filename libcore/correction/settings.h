#pragma once

#include <memory>
#include <optional>

#include "correction/diagnostics.h"

namespace zq {

struct Atlas;
struct SuppliedWeights;

enum class Scheme { unified, compact, alternating, automatic };

/// In the order of Scheme.
const std::vector<std::string>& scheme_names();

struct CorrectionSettings {
  Scheme scheme = Scheme::unified;
  /// If not set, the default on curves or on surfaces.
  std::optional<int> order{};
  bool adaptive = false;
  /// Benchmarks turn the check off to measure its cost.
  bool check_divergence = true;
  const SuppliedWeights* supplied = nullptr;
  /// If set, rows are refined until they meet it, and an order that is not set is chosen for it.
  std::optional<double> tolerance{};
  /// Spares refined rules on its boundary the making of their own.
  std::shared_ptr<const Atlas> atlas{};
  Observer observer = [](const Diagnostic&) {};

  /// With the scheme and the order that are really used. Refuses those that do not suit the
  /// dimension.
  [[nodiscard]] CorrectionSettings resolved(int dimension) const;
};

}  // namespace zq

#pragma once

#include <memory>
#include <optional>

#include "correction/diagnostics.h"

namespace zq {

struct Atlas;
struct Spectrum;
struct SuppliedWeights;

enum class Scheme { unified, compact, alternating, automatic, graded };

/// Those that users choose from, in the order of Scheme. The graded one comes with corners.
const std::vector<std::string>& scheme_names();
std::string scheme_name(Scheme scheme);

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
  /// If set, refined rows serve densities with these spectra, one for each body. They then act on
  /// the coefficients of splines too, and form no matrix on the nodes.
  std::shared_ptr<const std::vector<Spectrum>> densities{};
  /// Refines every node this much beyond its need, as a check does.
  int extra_levels = 0;
  /// Refined rows leave out the target's own body.
  bool between_bodies = false;
  /// Spares refined rules on its boundary the making of their own.
  std::shared_ptr<const Atlas> atlas{};
  Observer observer = [](const Diagnostic&) {};

  /// With the scheme and the order that are really used. Refuses those that do not suit the
  /// dimension.
  [[nodiscard]] CorrectionSettings resolved(int dimension) const;
};

}  // namespace zq

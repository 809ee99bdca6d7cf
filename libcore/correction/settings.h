#pragma once

#include <memory>
#include <optional>

#include "correction/diagnostics.h"

namespace zq {

struct Spectrum;
struct SuppliedWeights;

enum class Scheme { unified, compact, alternating, automatic, graded };

/// Those that users choose from, in the order of Scheme. The graded one comes with corners.
const std::vector<std::string>& scheme_names();
std::string scheme_name(Scheme scheme);

/// The zeta rule, as far as the user has chosen it.
struct ZetaChoice {
  Scheme scheme = Scheme::unified;
  /// If not set, the default on curves or on surfaces, or the one that suits a refinement.
  std::optional<int> order{};
  bool adaptive = false;
  /// Benchmarks turn the check off to measure its cost.
  bool check_divergence = true;
  const SuppliedWeights* supplied = nullptr;

  /// With the scheme and the order that are really used. Refuses those that do not suit the
  /// dimension.
  [[nodiscard]] ZetaChoice resolved(int dimension) const;
};

/// What rows are refined for.
struct Refinement {
  double tolerance = 0;
  /// If set, the rows serve densities with these spectra, one for each body. They then act on the
  /// coefficients of splines too, and form no matrix on the nodes.
  std::shared_ptr<const std::vector<Spectrum>> densities{};
  /// Refines every node this much beyond its need, as a check does.
  int extra_levels = 0;
  /// The rows leave out the target's own body.
  bool between_bodies = false;
};

struct CorrectionSettings {
  ZetaChoice choice{};
  /// Empty for a fixed rule.
  std::optional<Refinement> refinement{};
  Observer observer = ignore_diagnostic;

  /// Whether the rows are made for known densities, as those of a solve are.
  [[nodiscard]] bool on_splines() const { return refinement && refinement->densities; }
};

}  // namespace zq

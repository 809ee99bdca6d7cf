#pragma once

#include <functional>

#include "geometry/symmetry/congruence.h"
#include "operators/operator_settings.h"

namespace zq {

/// Some of a boundary's bodies, as a boundary of their own. A lone body may stand for moved copies
/// too. Whatever is made for it serves them all: their fields go through it as further columns.
class BodyGroup {
 public:
  /// The groups that hold any of the targets, which rise. Lone bodies are compared if all nodes are
  /// targets, and the settings let their rows be shared.
  static std::vector<BodyGroup> among(const Boundary& boundary, const std::vector<BodyList>& groups,
                                      const std::vector<Index>& targets,
                                      std::span<const Kernel> kernels,
                                      const OperatorSettings& settings);

  [[nodiscard]] const Boundary& boundary() const { return boundary_; }
  /// The targets among its own nodes; empty for all of its first period.
  [[nodiscard]] const std::vector<Index>& own_targets() const { return own_targets_; }
  /// Its nodes in the whole boundary, and the places of its targets in their list.
  [[nodiscard]] const Copies& sources() const { return sources_; }
  [[nodiscard]] const Copies& places() const { return places_; }
  /// From those for the whole boundary.
  [[nodiscard]] OperatorSettings narrowed(OperatorSettings settings, const Boundary& whole) const;

  /// Takes densities on its own boundary, and adds to the values of each output there.
  using Sum = std::function<void(std::span<const Columns>, std::vector<Columns>&)>;
  /// Adds such a sum within each copy, from the densities at all nodes to the values at all
  /// targets.
  void add_results(const KernelGroup& group, std::span<const Columns> densities, const Sum& sum,
                   std::vector<Columns>& values) const;

 private:
  BodyGroup(const Boundary& whole, BodyList bodies, const std::vector<Index>& targets);

  /// Those of each copy in turn.
  BodyList bodies_;
  Boundary boundary_;
  Copies sources_;
  Copies places_;
  std::vector<Index> own_targets_;
};

}  // namespace zq

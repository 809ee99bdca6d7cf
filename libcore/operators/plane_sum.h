#pragma once

#include "operators/modal_sum.h"

namespace zq {

/// The part of a CorrectedSum at the nodes of a substrate's plane that needs no stored rows: the
/// plain sum over the bodies, and all of the plane's own. That is a surface of revolution whatever
/// lies above it, so its own sum goes by modes.
class PlaneSum {
 public:
  /// The boundary must be a surface with a plane.
  PlaneSum(const Boundary& boundary, const KernelGroup& group, const OperatorSettings& settings);

  /// From a density at all nodes for each input, to each output's values on the plane.
  [[nodiscard]] std::vector<Columns> apply(std::span<const Columns> densities) const;
  [[nodiscard]] double cost() const { return cost_; }

 private:
  /// The rows of a density that belong to the bodies.
  Index body_rows_;
  ModalSum own_;
  /// Empty without bodies.
  std::optional<KernelSum> from_bodies_;
  double cost_ = 0;
};

}  // namespace zq

#pragma once

#include "solve/incident/stokes_flow.h"

namespace zq {

/// What moves free bodies in a fluid, beside their loads. Each part has one column, or all have
/// the same number.
struct Drive {
  /// The flow that there would be without them; or null.
  std::shared_ptr<const StokesFlow> flow{};
  /// The velocity of their surfaces against their rigid motion: a formula, or values at the nodes.
  std::shared_ptr<const Formula> slip{};
  Columns slip_at_nodes{};

  [[nodiscard]] bool empty() const { return !flow && !slip && slip_at_nodes.values.empty(); }
  [[nodiscard]] bool complex() const {
    return (flow && flow->complex()) || (slip && slip->complex()) || !is_real(slip_at_nodes.values);
  }
  /// Of all parts and so many loads. Refuses numbers that do not agree.
  [[nodiscard]] Index columns(int dimension, Index loads) const;
  /// Refuses what is no Stokes flow, and a slip with a net flux through a body.
  void check(const Boundary& boundary, const Problem& problem) const;

  /// By body, a velocity of the flow there, in each of some columns. A body takes that on without a
  /// solve, so it costs the rest no digits.
  [[nodiscard]] Columns drifts(const Boundary& given, Range columns) const;
  /// The next three are on any grids of the bodies, and are 0 on a container. The first is the slip
  /// of the formula.
  [[nodiscard]] Columns slips(const Boundary& boundary, const Regions& regions,
                              Range columns) const;
  /// What the bodies add to the flow, but for that at the nodes, their rigid motions and those
  /// drifts.
  [[nodiscard]] Columns disturbance(const Boundary& boundary, const Regions& regions,
                                    const Columns& drifts, Range columns) const;
  /// The flow's own; with a `side` of -1, they are on containers alone.
  [[nodiscard]] Columns tractions(const Boundary& boundary, const Regions& regions, int side,
                                  const Kernel& single, Range columns) const;
  /// The slip at the nodes, likewise.
  [[nodiscard]] Columns given_slips(const Boundary& given, const Regions& regions,
                                    Range columns) const;
};

/// Some columns of a field that has all, or only one that stands for all.
Columns columns_or_copies(const Columns& field, Range columns);

}  // namespace zq

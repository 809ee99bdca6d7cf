#pragma once

#include "operators/plan.h"

namespace zq {

/// An operator that has a boundary's symmetry, as a matrix for each share of its argument.
class ModeMatrices {
 public:
  /// The plan must be for that symmetry. The operator maps between vectors of the two Modes, and
  /// this refers to the first. The matrices have the rows that `chosen` makes of a sector's.
  ModeMatrices(Plan& plan, const Operator& op, const Modes& argument, const Modes& result,
               const SparseMap& chosen);
  ~ModeMatrices();
  ModeMatrices(const ModeMatrices&) = delete;
  ModeMatrices& operator=(const ModeMatrices&) = delete;

  /// It has a column for each of the share's rows. Any thread may ask.
  [[nodiscard]] Columns matrix(Index share) const;

 private:
  struct CircularMix;
  struct Maps;
  struct Branch;

  /// Adds the transpose of: these transposed entries, after this operator as their density.
  void add_pulled_back(Index share, const Columns& entries, Columns& sum) const;

  const Modes& argument_;
  Index rows_;
  /// Of the terms without a trace.
  std::unique_ptr<const Maps> direct_;
  std::vector<Branch> branches_;
};

}  // namespace zq

#pragma once

#include "operators/body_group.h"
#include "operators/stored_rows.h"

namespace zq {

class PlaneSum;

/// Takes the places of some targets in their list, and for each kernel the transpose of all its
/// entries for them.
using EntryVisitor = std::function<void(std::vector<Index> places, std::vector<Columns> entries)>;

/// A punctured sum plus sparse rows, for the kernels of one KernelSum, at nodes of the boundary.
class CorrectedSum {
 public:
  /// The listed nodes must rise; without a list, those of the first period count. Without a rule,
  /// the settings name it.
  CorrectedSum(const Boundary& boundary, const std::vector<Kernel>& kernels,
               OperatorSettings settings, const std::vector<Index>& nodes = {},
               std::unique_ptr<RowRule> rule = nullptr);

  [[nodiscard]] const KernelGroup& group() const { return sum_.group(); }

  /// From a density at all nodes for each input of the group, to the values of each output.
  [[nodiscard]] std::vector<Columns> apply(std::span<const Columns> densities) const;
  /// For one kernel.
  [[nodiscard]] Columns apply(const Columns& density) const {
    return std::move(apply({&density, 1}).front());
  }

  /// Whether like bodies or turned nodes share rows. The sum then gives no entries.
  [[nodiscard]] bool shares_rows() const {
    return plane_ || !own_rows_.empty() || rows_->copies() > 1;
  }
  /// On all threads, for a few targets at a time.
  void visit_entries(const EntryVisitor& visit) const;

  [[nodiscard]] bool is_fast() const { return sum_.is_fast(); }
  /// The time of one application to the expected columns, in direct Laplace pairs.
  [[nodiscard]] double cost() const;
  [[nodiscard]] double correction_seconds() const { return correction_seconds_; }
  [[nodiscard]] Index refined_rows() const;

 private:
  struct OwnRows {
    StoredRows rows;
    BodyGroup bodies;
  };

  [[nodiscard]] std::vector<Columns> plain_entries(Range places) const;

  Boundary boundary_;
  std::vector<Index> nodes_;
  /// If the plane has a sum of its own, this leaves out its nodes.
  KernelSum sum_;
  std::shared_ptr<const PlaneSum> plane_;
  /// All, or those from one body to another.
  std::unique_ptr<StoredRows> rows_;
  std::vector<OwnRows> own_rows_;
  double correction_seconds_ = 0;
};

}  // namespace zq

#pragma once

#include "operators/corrected_sum.h"

namespace zq {

/// A CorrectedSum within each of some groups of bodies, which do not see one another. It is 0 on
/// the other bodies.
class GroupedSum {
 public:
  /// Without groups, all bodies form one. The kernels, so many for each output, and the nodes are
  /// as for a CorrectedSum.
  GroupedSum(const Boundary& boundary, const std::vector<BodyList>& groups,
             const std::vector<Kernel>& kernels, std::size_t inputs,
             const OperatorSettings& settings, const std::vector<Index>& nodes);

  /// The components of each output.
  [[nodiscard]] const std::vector<Index>& outputs() const { return outputs_; }
  [[nodiscard]] std::vector<Columns> apply(std::span<const Columns> densities) const;

  /// Whether like bodies share rows, so that there are no entries.
  [[nodiscard]] bool shares_rows() const;
  /// As a CorrectedSum does.
  void visit_entries(const EntryVisitor& visit) const;

  /// A property of a CorrectedSum, added up over the groups.
  template <class Value>
  [[nodiscard]] double total(Value (CorrectedSum::*property)() const) const {
    double sum = 0;
    for (const Part& part : parts_) sum += static_cast<double>((*part.sum.*property)());
    return sum;
  }

 private:
  struct Part {
    /// Empty for the whole boundary.
    std::optional<BodyGroup> bodies;
    std::unique_ptr<CorrectedSum> sum;
  };

  std::vector<Index> outputs_;
  Index sources_;
  Index targets_;
  std::vector<Part> parts_;
};

}  // namespace zq

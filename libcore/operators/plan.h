#pragma once

#include <map>

#include "operators/modal_sum.h"
#include "operators/operator.h"
#include "operators/potential.h"

namespace zq {

/// The values of an operator's traces for one argument.
using Traces = std::map<Trace, Columns>;

/// The operator's value at x, given its traces there. It is empty if the operator has no terms.
Columns combine(const Operator& op, const Columns& x, const Traces& traces);

/// The sums and rows that carry out operators on one boundary. Each is made on first use, and then
/// serves every pass with the same kernels. One thread at a time.
class Plan {
 public:
  /// The traces are found at the listed nodes, or without any at those of the first period.
  Plan(Boundary boundary, OperatorSettings settings, std::vector<Index> nodes = {})
      : symmetry_(std::move(boundary)), settings_(std::move(settings)), nodes_(std::move(nodes)) {}
  /// At all nodes. If there is more than one sector, each sum is a ModalSum.
  Plan(Symmetry symmetry, OperatorSettings settings)
      : symmetry_(std::move(symmetry)), settings_(std::move(settings)) {}

  [[nodiscard]] const Symmetry& symmetry() const { return symmetry_; }
  [[nodiscard]] const Boundary& boundary() const { return symmetry_.boundary(); }
  [[nodiscard]] const OperatorSettings& settings() const { return settings_; }

  Columns apply(const Operator& op, const Columns& x) { return combine(op, x, traces(op, x)); }
  Traces traces(const Operator& op, const Columns& x) { return traces(op, x, *this); }
  /// With another plan for the layers' densities, as a plan for a few nodes needs.
  Traces traces(const Operator& op, const Columns& x, Plan& for_densities);
  /// The layers must be of one medium.
  Potential potential(const Layers& layers, const Columns& x);

  /// With one sector: the matrix on the first `size` rows of the argument. The operator must not
  /// be nested.
  Columns assemble(const Operator& op, Index size);
  /// With one sector: the time of one application, in direct Laplace pairs.
  double cost(const Operator& op);

  /// Over the sums that have been made.
  [[nodiscard]] bool is_fast() const;
  [[nodiscard]] double correction_seconds() const;
  [[nodiscard]] Index refined_rows() const;

  /// A pass, and the traces that an operator takes of it.
  struct Use {
    std::vector<Trace> traces;
    /// Those of its sum, output by output.
    std::vector<Kernel> kernels{};
    /// One of these is set.
    std::shared_ptr<const GroupedSum> sum{};
    std::shared_ptr<const ModalSum> modal_sum{};

    [[nodiscard]] const Pass& pass() const { return *traces.front().pass; }
    [[nodiscard]] Index channels() const { return pass().mix ? pass().mix->channels : 1; }
  };
  /// Without their sums, and with them.
  static std::vector<Use> passes_of(const Operator& op);
  std::vector<Use> uses_of(const Operator& op);

 private:
  [[nodiscard]] Use with_sum(Use use, bool shares_rows) const;
  /// Adds the matrices of its traces, on so many columns.
  void add_matrices(const Use& use, Index size, Traces& matrices) const;
  std::vector<Columns> densities_of(const Pass& pass, const Columns& x);

  Symmetry symmetry_;
  OperatorSettings settings_;
  std::vector<Index> nodes_;
  /// The first use of each sum.
  std::vector<Use> made_;
};

}  // namespace zq

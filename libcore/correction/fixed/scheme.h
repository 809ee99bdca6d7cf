#pragma once

#include <map>
#include <memory>
#include <span>

#include "correction/settings.h"
#include "geometry/bodies/body.h"
#include "kernels/kernel.h"
#include "rules/stencil.h"

namespace zq {

/// What a scheme writes for consecutive nodes.
struct RowTargets {
  /// For each kernel, a row after a row; in a row, a block for each point of the kernel's stencil.
  std::vector<double*> values;
  /// For each node, the row sums of the Laplace double layer's correction at orders 3, 5, ...
  double* row_sums = nullptr;
};

/// A few nodes of one grid row, each on a finer grid of its own. Their rows are for those grids,
/// and on a surface lack the diagonal of the kernel's smooth part.
struct FineNodes {
  static constexpr int kMost = 8;

  /// Makes room for samples up to `box` steps from each node.
  FineNodes(Index row, Index nodes, Offset box);

  /// Where the nodes' samples at an offset start, one node after the other.
  [[nodiscard]] Index index(Offset offset) const {
    return kMost * (offset.mu + reach.mu + Index{2 * reach.mu + 1} * (offset.nu + reach.nu));
  }

  Index j;
  Index count;
  /// These rise, and all are set, as are the tangents at the nodes themselves.
  std::array<Index, kMost> columns{};
  /// For each axis and node, its step over the body's.
  std::array<std::array<double, kMost>, 2> fractions{};

  /// What a Body has, with the points measured from each node.
  Offset reach;
  Vectors points;
  Vectors normals;
  std::vector<double> weights;
  std::array<Vectors, 2> tangents;
};

/// Consecutive nodes on the body's own grid, or else fine ones.
struct SchemeNodes {
  Range range{};
  const FineNodes* fine = nullptr;
};

/// One way to correct a list of kernels at one order. It refers to the geometry and the kernels.
class RowScheme {
 public:
  RowScheme() = default;
  virtual ~RowScheme() = default;
  RowScheme(const RowScheme&) = delete;
  RowScheme& operator=(const RowScheme&) = delete;

  [[nodiscard]] virtual const std::vector<Stencil>& stencils() const = 0;
  /// The offsets at which it reads the geometry.
  [[nodiscard]] virtual const Stencil& samples() const = 0;
  /// Safe to call from several threads. A node's row does not depend on the range it is in.
  virtual void compute(const SchemeNodes& nodes, const RowTargets& targets) const = 0;
};

/// Weights tau made elsewhere: for each (p, q), node after node, the rule's terms one after the
/// other.
struct SuppliedWeights {
  std::vector<Singularity> singularities;
  std::vector<std::vector<double>> weights;
};

struct SchemeRequest {
  const Body* body = nullptr;
  std::span<const Kernel> kernels;
  int order = 0;
  /// How many row sums to write for each node.
  int row_sums = 0;
  const SuppliedWeights* supplied = nullptr;
};

/// The Laplace double layer's singularity, whose row sums show where the series diverges.
inline constexpr Singularity kProbe{3, 1};

/// The scheme must be one that ZetaChoice::resolved() gives. A user's numerator has no series, so
/// it takes the unified one, also where a refinement would choose the compact one.
std::unique_ptr<RowScheme> make_scheme(Scheme scheme, const SchemeRequest& request);

std::unique_ptr<RowScheme> unified_scheme(const SchemeRequest& request);
std::unique_ptr<RowScheme> compact_scheme(const SchemeRequest& request);
/// With `alternating`, hypersingular kernels use the spectral rule on every other node.
std::unique_ptr<RowScheme> curve_scheme(const SchemeRequest& request, bool alternating);

/// A scheme that is a plan, and a vector routine that carries it out.
template <class Plan>
class PlannedScheme final : public RowScheme {
 public:
  using Routine = void (*)(const Plan&, const SchemeNodes&, const RowTargets&);
  PlannedScheme(Plan plan, Routine routine) : plan_(std::move(plan)), routine_(routine) {}

  [[nodiscard]] const std::vector<Stencil>& stencils() const override { return plan_.stencils; }
  [[nodiscard]] const Stencil& samples() const override { return plan_.samples; }
  void compute(const SchemeNodes& nodes, const RowTargets& targets) const override {
    routine_(plan_, nodes, targets);
  }

 private:
  Plan plan_;
  Routine routine_;
};

}  // namespace zq

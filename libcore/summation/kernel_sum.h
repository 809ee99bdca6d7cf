#pragma once

#include <memory>

#include "geometry/bodies/boundary.h"
#include "summation/direct.h"
#include "support/columns.h"
#include "support/fields.h"

namespace zq {

class FastSum;

enum class Summation { automatic, direct, fast };

/// In the order of Summation.
const std::vector<std::string>& summation_names();

struct SumSettings {
  Summation summation = Summation::automatic;
  double tolerance = 1e-10;
  /// How many columns a pass is expected to carry, which the fast sum is planned for.
  Index columns = 1;
};

/// Whether the kernel has channels.
bool has_fast_sum(const Kernel& kernel);

/// Sources with their quadrature weights; empty weights stand for ones.
struct Sources {
  Cloud cloud;
  std::vector<double> weights;
};

Sources sources_of(const Boundary& boundary);

/// Some nodes as targets, each leaving itself out.
Targets nodes_as_targets(const Boundary& boundary, const std::vector<Index>& nodes);

/// The sum over the sources of kernel x weight x density, at each target. Planned once and applied
/// many times. Results do not depend on the number of threads.
class KernelSum {
 public:
  /// Takes the kernels of a KernelGroup.
  KernelSum(std::vector<Kernel> kernels, Sources sources, Targets targets,
            const SumSettings& settings);
  ~KernelSum();
  KernelSum(const KernelSum&) = delete;
  KernelSum& operator=(const KernelSum&) = delete;

  [[nodiscard]] const KernelGroup& group() const { return group_; }
  [[nodiscard]] bool is_fast() const { return fast_ != nullptr; }
  /// The time of a pass with the expected columns, in direct Laplace pairs.
  [[nodiscard]] double cost() const { return cost_; }

  /// From a density for each input of the group to the values of each output.
  [[nodiscard]] std::vector<Columns> apply(std::span<const Columns> densities) const;
  /// For one column and one output.
  [[nodiscard]] Field apply(std::span<const Field> densities) const;

 private:
  void plan_fast_sum(const SumSettings& settings);
  /// A column of a density at the k-th source of the order, times its weight.
  [[nodiscard]] Components strength(const Columns& density, Index k, Index column) const;
  /// Each column takes `parts` numbers: 1 where all is real, and else 2.
  [[nodiscard]] SourceList pack_sources(std::span<const Columns> densities, Index parts) const;
  /// Sums directly between some ranges of sources and one of targets, on the calling thread.
  void add_pairs(const SourceList& sources, std::span<const Range> ranges, Range targets,
                 double* values) const;
  void add_direct(const SourceList& sources, double* values) const;
  void add_far_fields(std::span<const Columns> densities, Index parts, double* values) const;

  KernelGroup group_;
  Sources sources_;
  /// In the order of target_order_.
  Targets targets_;
  std::vector<Index> source_order_;
  std::vector<Index> target_order_;
  std::unique_ptr<FastSum> fast_;
  double cost_ = 0;
};

}  // namespace zq

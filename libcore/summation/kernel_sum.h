#pragma once

#include <memory>

#include "geometry/boundary.h"
#include "summation/direct.h"

namespace zq {

class FastSum;

enum class Summation { automatic, direct, fast };

/// In the order of Summation.
const std::vector<std::string>& summation_names();

struct SumSettings {
  Summation summation = Summation::automatic;
  double tolerance = 1e-10;
};

/// Sources with their quadrature weights; empty weights stand for ones.
struct Sources {
  Cloud cloud;
  std::vector<double> weights;
};

Sources sources_of(const Boundary& boundary);

/// Some nodes as targets, each leaving itself out.
Targets nodes_as_targets(const Boundary& boundary, const std::vector<Index>& nodes);

/// 0, stride, 2 stride, ... below `count`.
std::vector<Index> every(Index stride, Index count);

/// The sum over the sources of kernel x weight x density, at each target. Planned once and applied
/// many times. Results do not depend on the number of threads.
class KernelSum {
 public:
  /// Takes one kernel, or a single and a double layer (see KernelGroup).
  KernelSum(std::vector<Kernel> kernels, Sources sources, Targets targets,
            const SumSettings& settings);
  ~KernelSum();
  KernelSum(const KernelSum&) = delete;
  KernelSum& operator=(const KernelSum&) = delete;

  [[nodiscard]] bool is_fast() const { return fast_ != nullptr; }

  /// The sum of the kernels' potentials, each with its own density.
  [[nodiscard]] Field apply(std::span<const Field> densities) const;

 private:
  void plan_fast_sum(const SumSettings& settings);
  [[nodiscard]] std::vector<double> pack_sources(std::span<const Field> densities, int part) const;
  void add_direct(const double* sources, double* values) const;

  KernelGroup group_;
  Sources sources_;
  /// In the order of target_order_.
  Targets targets_;
  std::vector<Index> source_order_;
  std::vector<Index> target_order_;
  std::unique_ptr<FastSum> fast_;
};

}  // namespace zq

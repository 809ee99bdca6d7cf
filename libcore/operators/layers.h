#pragma once

#include "operators/corrected_sum.h"
#include "operators/operator.h"

namespace zq {

/// Layer potentials with their densities, plus a constant. A single layer comes before a double
/// one.
struct Potential {
  std::vector<Kernel> kernels;
  std::vector<Field> densities;
  /// By component; may be empty.
  Field constant{};
};

Potential operator+(Potential a, const Potential& b);
Potential operator-(const Potential& a, Potential b);

/// A sum of kernels, each after an operator, such as D + c S (I - M). It has no targets yet, and
/// costs nothing until it gets some.
class Layers {
 public:
  explicit Layers(const Kernel& kernel) : kernels_{kernel}, inner_{identity()} {}

  [[nodiscard]] const std::vector<Kernel>& kernels() const { return kernels_; }
  Potential operator()(const Field& unknown) const;

  /// Together they may hold one single and one double layer.
  friend Layers operator+(Layers a, const Layers& b);
  friend Layers operator*(Layers a, const Operator& inner);
  friend Layers operator*(Complex factor, const Layers& a) { return a * (factor * identity()); }

 private:
  std::vector<Kernel> kernels_;
  std::vector<Operator> inner_;
};

/// The layers' principal value at the nodes, in one pass of the sum, which must have their kernels,
/// and the nodes of the first period.
Operator at_nodes(const Layers& layers, std::shared_ptr<const CorrectedSum> sum);

}  // namespace zq

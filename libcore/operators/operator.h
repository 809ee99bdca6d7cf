#pragma once

#include "correction/settings.h"
#include "geometry/bodies/boundary.h"
#include "kernels/kernel.h"
#include "operators/channel_mix.h"
#include "operators/linear_map.h"

// Boundary operators as data. They add and compose at no cost, so that a formulation reads like its
// equation. A Plan applies or assembles them.
namespace zq {

struct Pass;

/// The principal value at the nodes of some layers, or of their normal derivative.
struct Trace {
  std::shared_ptr<const Pass> pass;
  bool flux = false;

  bool operator==(const Trace&) const = default;
  bool operator<(const Trace& other) const {
    return pass != other.pass ? std::less()(pass.get(), other.pass.get()) : !flux && other.flux;
  }
};

/// A sum of terms. The default, which has none, is 0.
struct Operator {
  /// A factor times some maps, applied in their order to a trace or else to the argument.
  struct Term {
    Complex factor = 1;
    std::optional<Trace> trace{};
    std::vector<std::shared_ptr<const LinearMap>> maps{};

    /// Without its trace. Empty unless all maps are sparse.
    [[nodiscard]] std::optional<SparseChain> as_chain() const;
  };
  std::vector<Term> terms;

  static Operator identity() { return {{Term()}}; }
  static Operator of(std::shared_ptr<const LinearMap> map) {
    return {{{.maps = {std::move(map)}}}};
  }
  static Operator sparse(Index rows, Index columns, std::vector<SparseMap::Entry> entries) {
    return of(std::make_shared<SparseMap>(rows, columns, std::move(entries)));
  }

  /// The terms that have a trace.
  [[nodiscard]] Operator integrals() const;
  /// Whether some layer's density is itself made of a trace.
  [[nodiscard]] bool nested() const;
  /// As one sparse map, which is quicker. Each term must be a product of some.
  [[nodiscard]] Operator fused() const;
};

/// The layers of one medium, which one pass of the sum serves. A single layer comes before a double
/// one.
struct Pass {
  std::vector<Kernel> kernels;
  /// From the argument to each kernel's density at all nodes.
  std::vector<Operator> densities;
  /// If set, the traces are by definition those of this rule, whatever accuracy is asked for.
  std::optional<ZetaChoice> fixed_rule{};
  /// If set, the one kernel is a scalar single layer, whose density has a number for each channel
  /// at each node. The value of the layers is then this mix.
  std::shared_ptr<const ChannelMix> mix{};
  /// If there are any, a trace on each group has only that group's layers, and is 0 on other
  /// bodies.
  std::vector<BodyList> groups{};
};

/// A sum of layer potentials of any media, such as D + c S (I - M). It has no targets yet.
struct Layers {
  std::vector<std::shared_ptr<const Pass>> passes;

  static Layers of(Pass pass) { return {{std::make_shared<const Pass>(std::move(pass))}}; }
  /// With these groups for each pass.
  [[nodiscard]] Layers within(const std::vector<BodyList>& groups) const;
};

/// Both traces of the same Layers share their passes.
Operator value(const Layers& layers);
Operator flux(const Layers& layers);

Operator operator+(Operator a, const Operator& b);
Operator operator*(Complex factor, Operator a);
inline Operator operator-(const Operator& a, const Operator& b) { return a + -1.0 * b; }
/// a after b.
Operator operator*(const Operator& a, const Operator& b);

/// Only kernels of the same medium merge.
Layers operator+(Layers a, const Layers& b);
Layers operator*(const Layers& a, const Operator& density);
inline Layers operator*(Complex factor, const Layers& a) {
  return a * (factor * Operator::identity());
}
inline Layers operator-(const Layers& a, const Layers& b) { return a + -1.0 * b; }

}  // namespace zq

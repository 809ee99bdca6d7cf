#pragma once

#include "accuracy/evaluate.h"

namespace zq {

/// Integrals of a potential's densities over its bodies, such as their charges.
struct Moments {
  /// One body's share in some consecutive moments.
  struct Weights {
    Index first = 0;
    /// A column for each of those, to be integrated with the single and the double layer's density.
    /// Either may be empty.
    Columns single{};
    Columns dipoles{};
  };

  Index count = 0;
  /// On any grid of the body with this number.
  std::function<Weights(const Body&, std::size_t)> weights{};
  /// By column, a size that the errors are relative to where the moments are smaller.
  std::vector<double> least_sizes{};
};

/// The moments on one boundary, by its smooth rule.
class MomentRule {
 public:
  MomentRule(Boundary boundary, const Moments& moments);

  [[nodiscard]] Columns sums(const Potential& potential) const;
  /// By column, as Exposure gives them for targets, with the shape as these charts have it.
  [[nodiscard]] std::vector<Sizes> sizes(const Atlas& atlas, const Potential& potential) const;
  /// As evaluate(), for a potential that has so many columns before it.
  [[nodiscard]] Evaluation evaluate(const Atlas& atlas, const Potential& potential,
                                    Index first_column) const;

 private:
  /// The sums of product(body, weight, density).
  template <class Product>
  [[nodiscard]] Columns sums_of(const Potential& potential, const Product& product) const;

  Boundary boundary_;
  Index count_;
  std::vector<double> least_sizes_;
  /// By body, times the nodes' weights.
  std::vector<Moments::Weights> weights_;
};

}  // namespace zq

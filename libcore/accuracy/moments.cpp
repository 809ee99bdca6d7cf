#include "accuracy/moments.h"

#include "support/fields.h"

namespace zq {

MomentRule::MomentRule(Boundary boundary, const Moments& moments)
    : boundary_(std::move(boundary)), count_(moments.count), least_sizes_(moments.least_sizes) {
  for (const Body& body : boundary_.bodies()) {
    Moments::Weights own = moments.weights(body, weights_.size());
    for (Columns* each : {&own.single, &own.dipoles}) {
      if (!each->values.empty()) each->values = weighted(std::move(each->values), body.weights());
    }
    weights_.push_back(std::move(own));
  }
}

template <class Product>
Columns MomentRule::sums_of(const Potential& potential, const Product& product) const {
  Columns sums = Columns::zeros(count_, potential.columns());
  for (std::size_t b = 0; b < weights_.size(); ++b) {
    for (std::size_t k = 0; k < potential.kernels.size(); ++k) {
      const Signature& signature = potential.kernels[k].signature;
      const Columns& weights = signature.source_normal ? weights_[b].dipoles : weights_[b].single;
      const Index first = boundary_.nodes_of(b).first * signature.columns;
      for (Index n = 0; n < std::ssize(weights.values); ++n) {
        const double weight = weights.values[n].real();
        const Complex* const from = potential.densities[k].row(first + n / weights.count);
        Complex* const to = sums.row(weights_[b].first + n % weights.count);
        for (Index c = 0; weight != 0 && c < sums.count; ++c) to[c] += product(b, weight, from[c]);
      }
    }
  }
  return sums;
}

Columns MomentRule::sums(const Potential& potential) const {
  return sums_of(potential,
                 [](std::size_t, double weight, Complex value) { return weight * value; });
}

// The real parts of the sums hold the terms, and the imaginary ones what the shape's error moves.
std::vector<Sizes> MomentRule::sizes(const Atlas& atlas, const Potential& potential) const {
  std::vector<double> moved;
  double rounded = 0;
  for (const Chart& chart : atlas.charts) {
    moved.push_back((chart.spectrum().aliased() + chart.body().samples().uncertainty) /
                    chart.thickness());
    rounded = std::max(rounded, chart.round_off() / chart.thickness());
  }
  const Columns terms = sums_of(potential, [&](std::size_t body, double weight, Complex value) {
    return std::abs(weight) * std::sqrt(std::norm(value)) * Complex(1, moved[body]);
  });
  std::vector<Sizes> sizes(terms.count);
  for (Index k = 0; k < std::ssize(terms.values); ++k) {
    Sizes& own = sizes[k % terms.count];
    own.terms = own.largest_terms = own.response = std::max(own.terms, terms.values[k].real());
    own.shape = std::max(own.shape, terms.values[k].imag());
    own.coordinates = rounded * own.terms;
  }
  return sizes;
}

Evaluation MomentRule::evaluate(const Atlas& atlas, const Potential& potential,
                                Index first_column) const {
  Evaluation found{sums(potential), {}};
  const std::vector<double> largest = found.values.largest_sizes();
  for (const Sizes& own : sizes(atlas, potential)) {
    const std::size_t c = found.budgets.size();
    const double least = least_sizes_.empty() ? 0 : least_sizes_[first_column + c];
    found.budgets.push_back({.shape = own.shape,
                             .round_off = kTermRoundOff * own.terms + own.coordinates,
                             .size = std::max(largest[c], least),
                             .terms = own.terms,
                             .findings = {.coordinates = own.coordinates}});
  }
  return found;
}

}  // namespace zq

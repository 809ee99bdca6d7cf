#pragma once

#include "accuracy/evaluate.h"
#include "solve/fields.h"
#include "solve/regions.h"

namespace zq {

/// What is wanted of a solution.
struct Request {
  /// A far field is the factor of e^(i k r) / r, or in the plane of e^(i k r) / sqrt(r).
  enum class Quantity { value, gradient, far_field };

  /// On the problem's side or on the boundary; for a far field, unit directions.
  Vectors targets{};
  Quantity quantity = Quantity::value;
  /// Whether the equation's unknown is wanted too.
  bool unknown = false;

  /// Refuses a quantity that the problem does not have.
  void check(const Problem& problem, int dimension) const;
  /// The numbers for each target.
  [[nodiscard]] int components(const Problem& problem, int dimension) const;
  /// The same for point sources.
  [[nodiscard]] Field of_sources(const Problem& problem, int dimension,
                                 const PointSources& sources) const;
};

/// Evaluates a request on the potentials of one boundary. It must have targets.
class Evaluator {
 public:
  Evaluator(std::shared_ptr<const Atlas> atlas, const Regions& regions, const Request& request);

  /// The potential whose values are the quantity. The others take such a potential.
  [[nodiscard]] Potential seen(Potential solution) const;

  /// Takes the densities' interpolants as exact.
  [[nodiscard]] Evaluation values(const Potential& potential, const Densities& densities,
                                  const Goal& goal) const;
  /// The largest value of each column, roughly.
  [[nodiscard]] std::vector<double> rough_sizes(const Potential& potential) const;
  /// With the shape as these charts have it.
  [[nodiscard]] std::vector<Sizes> sizes(const Atlas& charts, const Potential& potential) const;
  /// As effect_of_resolution() gives it.
  [[nodiscard]] std::vector<double> unresolved(const Potential& potential,
                                               const Densities& densities,
                                               const std::vector<double>& negligible) const;

 private:
  [[nodiscard]] bool far() const { return quantity_ == Request::Quantity::far_field; }

  std::shared_ptr<const Atlas> atlas_;
  Request::Quantity quantity_;
  Places places_;
};

}  // namespace zq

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

  /// Refuses a quantity that the problem does not have.
  void check(const Problem& problem, int dimension) const;
  /// The numbers for each target.
  [[nodiscard]] int components(const Problem& problem, int dimension) const;
  /// The same for point sources.
  [[nodiscard]] Field of_sources(const Problem& problem, int dimension,
                                 const PointSources& sources) const;
};

/// Evaluates a request on the potentials of one boundary.
class Evaluator {
 public:
  Evaluator(std::shared_ptr<const Atlas> atlas, const Regions& regions, const Request& request);

  [[nodiscard]] bool empty() const { return places_.size() == 0; }
  /// Takes the densities' interpolants as exact.
  [[nodiscard]] Evaluation operator()(const Potential& potential,
                                      const AccuracySettings& settings) const;
  /// As effect_of_resolution() gives it.
  [[nodiscard]] double unresolved(const Potential& potential, double negligible) const;

 private:
  [[nodiscard]] Densities densities_of(Potential potential) const;

  std::shared_ptr<const Atlas> atlas_;
  Request::Quantity quantity_;
  Places places_;
};

}  // namespace zq

#pragma once

#include "accuracy/far_field.h"
#include "accuracy/moments.h"
#include "solve/equations/symbols.h"
#include "solve/fresnel.h"
#include "solve/incident/incident.h"

namespace zq {

/// What is wanted of a solution.
struct Request {
  /// A far field is the factor of e^(i k r) / r, or in the plane of e^(i k r) / sqrt(r).
  enum class Quantity { value, gradient, far_field, moments };

  /// In the problem's regions or on the boundary; for a far field, unit directions.
  Vectors targets{};
  Quantity quantity = Quantity::value;
  /// Whether the equation's unknown is wanted too.
  bool unknown = false;
  /// A field to add at the targets on the problem's own side, and in a substrate.
  SharedIncident added{};
  /// Of the layers on the problem's own side. As the quantity, they take the place of the targets.
  /// Beside another, they come with it and do not steer the solve.
  Moments moments{};

  /// If set, the values are what this makes of the far field, which has so many columns before it.
  /// They take the place of one target.
  std::function<Evaluation(const FarField&, Index first_column)> of_far_field{};

  /// If set, the values are what this makes of all columns together, and so are the errors that
  /// count. It gets their budgets, and leaves one for each of its own columns.
  std::function<Columns(const Columns&, Budgets&)> derived{};

  [[nodiscard]] Index size() const {
    return targets.size() + (quantity == Quantity::moments ? moments.count : 0) +
           (of_far_field ? 1 : 0);
  }
  /// Whether all nodes count alike for it, as they do from far away.
  [[nodiscard]] bool distant() const {
    return quantity == Quantity::far_field || quantity == Quantity::moments;
  }
  /// Refuses a quantity that the problem does not have.
  void check(const Problem& problem, int dimension) const;
  /// The numbers for each target.
  [[nodiscard]] int components(const Problem& problem, int dimension) const;
  /// The quantity for the solution that data_of_sources() describes.
  [[nodiscard]] Field of_sources(const Boundary& boundary, const Problem& problem,
                                 const PointSources& sources) const;
  /// Whether any target lies in a penetrable body.
  [[nodiscard]] bool looks_inside(const Boundary& boundary, const Problem& problem) const;
  /// For each part of the regions, the places of its targets in the list.
  [[nodiscard]] std::vector<std::vector<Index>> by_part(const Boundary& boundary,
                                                        const Regions& regions) const;
};

/// Evaluates a request on the potentials of one boundary, at some targets in one part of the
/// regions.
class Evaluator {
 public:
  Evaluator(std::shared_ptr<const Atlas> atlas, const Situation& situation, const Request& request,
            std::size_t part, const std::vector<Index>& targets);

  [[nodiscard]] std::size_t part() const { return part_; }
  /// Whether it takes the far field of waves.
  [[nodiscard]] bool radiates() const { return far() && medium_.wavenumber.has_value(); }

  /// The potential whose values are the quantity. The others take such a potential.
  [[nodiscard]] Potential seen(Potential solution) const;

  /// With any field that is to be added, which has so many columns before these. Takes the
  /// densities' interpolants as exact.
  [[nodiscard]] Evaluation values(const Potential& potential, const Densities& densities,
                                  const Goal& goal, Index first_column) const;
  /// The largest value of each column, roughly.
  [[nodiscard]] std::vector<double> rough_sizes(const Potential& potential) const;
  /// With the shape as these charts have it.
  [[nodiscard]] std::vector<Sizes> sizes(const Atlas& charts, const Potential& potential) const;

 private:
  [[nodiscard]] bool far() const { return quantity_ == Request::Quantity::far_field; }
  [[nodiscard]] Evaluation far_values(const FarField& field, Index first_column) const;

  std::shared_ptr<const Atlas> atlas_;
  Request::Quantity quantity_;
  std::size_t part_;
  Places places_;
  SharedIncident added_;
  KernelParameters medium_;
  bool magnetic_;
  std::optional<MomentRule> moments_;
  std::optional<Fresnel> substrate_;
  std::function<Evaluation(const FarField&, Index)> of_far_field_;
};

}  // namespace zq

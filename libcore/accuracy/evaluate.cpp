#include "accuracy/evaluate.h"

#include "correction/fixed/grid_checks.h"
#include "geometry/periods.h"
#include "support/error.h"
#include "support/fields.h"

namespace zq {
namespace {

using Cause = Estimate::Cause;

/// Beyond this many places, a few of them first show how much the terms cancel.
constexpr Index kPilotFrom = 200;

/// How the places lie to one body.
struct Nearness {
  double distance = 0;
  double steps = 0;
};

Nearness nearness_of(const Chart& chart, const Places& places) {
  if (!places.nodes.empty()) return {};
  Nearness least{std::numeric_limits<double>::infinity(), 0};
  for (Index k = 0; k < places.size(); ++k)
    least.distance =
        std::min(least.distance, chart.search().distance(places.points.points[k], least.distance));
  least.steps = std::max(least.distance / chart.body().longest_step() - 0.7, 0.0);
  return least;
}

/// Sizes of a potential that follow from its kernels and the largest values of its densities.
struct Sizes {
  Sizes() = default;
  Sizes(const Atlas& atlas, const Densities& densities, const Places& places) {
    for (std::size_t b = 0; b < atlas.charts.size(); ++b) {
      const Chart& chart = atlas.charts[b];
      const Nearness nearness = nearness_of(chart, places);
      Sizes own;
      for (std::size_t k = 0; k < densities.kernels.size(); ++k)
        own.add(chart, densities.kernels[k], densities.bodies[b][k], nearness);
      // No place is near more than a few bodies.
      for (const auto size :
           {&Sizes::terms, &Sizes::largest_terms, &Sizes::data_error, &Sizes::shape_error})
        this->*size =
            std::max(this->*size, own.*size) +
            std::min(this->*size, own.*size) / static_cast<double>(std::max<std::size_t>(b * b, 1));
    }
  }

  void add(const Chart& chart, const Kernel& kernel, const BodyData& data, Nearness nearness) {
    const Body& body = chart.body();
    const double length = std::max(chart.thickness(), nearness.distance);
    const double share = std::min(body.measure() / (2 * kPi * (kernel.dimension - 1) *
                                                    std::pow(length, kernel.dimension - 1)),
                                  1.0);
    const TermSizes sizes = term_sizes(kernel, length);
    const double largest = data.largest() * share * sizes.largest;
    terms += data.largest() * share * sizes.least;
    largest_terms += largest;
    // A wave at the end of the band: its gain near the boundary, and its decay away from it.
    const double waves = kPi * chart.thickness() / body.longest_step();
    const double gain = std::pow(waves, std::max(-patch_power(kernel), 0.0));
    const double damping = std::exp(-kPi * nearness.steps);
    data_error += largest * (gain * damping * data.spectrum().lost() + data.spectrum().aliased());
    const bool normals = kernel.signature.target_normal || patch_power(kernel) < 1;
    shape_error += largest / chart.thickness() *
                   ((normals ? waves : 1) * damping * chart.spectrum().lost() +
                    chart.spectrum().aliased() + body.samples().uncertainty);
  }

  double terms = 0;
  double largest_terms = 0;
  /// A bound.
  double data_error = 0;
  double shape_error = 0;
};

/// Indices of the nodes where errors of the densities should show most. Short waves act locally,
/// and more strongly where the boundary bends.
std::vector<Index> most_exposed(const Boundary& boundary, const Potential& errors,
                                const std::vector<Index>& nodes) {
  std::vector<double> sizes(nodes.size());
  for (const Field& error : errors.densities) {
    const Index components = std::ssize(error) / boundary.nodes();
    for (Index k = 0; k < std::ssize(nodes) * components; ++k)
      sizes[k / components] += std::abs(error[nodes[k / components] * components + k % components]);
  }
  std::vector<Index> largest = sample_of(sizes);
  const std::vector<double> bends = bends_of(boundary);
  for (std::size_t k = 0; k < nodes.size(); ++k) sizes[k] *= bends[nodes[k]];
  std::vector<Index> both;
  std::ranges::set_union(largest, sample_of(sizes), std::back_inserter(both));
  return both;
}

}  // namespace

std::vector<Index> sample_of(const std::vector<double>& suspicion) {
  constexpr Index kHalf = 24;
  const Index count = std::ssize(suspicion);
  std::vector<Index> sample = every(1, count);
  if (count <= 2 * kHalf) return sample;
  std::partial_sort(sample.begin(), sample.begin() + kHalf, sample.end(), [&](Index a, Index b) {
    return std::pair(suspicion[a], a) > std::pair(suspicion[b], b);
  });
  sample.resize(kHalf);
  for (Index k = 1; k <= kHalf; ++k) {
    const double turns = static_cast<double>(k) * std::numbers::phi;
    sample.push_back(static_cast<Index>((turns - std::floor(turns)) * static_cast<double>(count)));
  }
  std::ranges::sort(sample);
  sample.erase(std::unique(sample.begin(), sample.end()), sample.end());
  return sample;
}

Evaluation evaluate(const std::shared_ptr<const Atlas>& atlas, const Densities& densities,
                    const Field& constant, const Places& places, const AccuracySettings& settings) {
  const Boundary& boundary = atlas->boundary;
  if (places.size() == 0) return {};
  std::optional<CorrectionSettings> last_level;
  if (!places.nodes.empty()) {
    for (const Body& body : boundary.bodies())
      check_wavelength(body, wavenumber_of(densities.kernels));
    last_level = refined_settings(settings.correction, boundary.dimension(), settings.tolerance);
  }
  const Sizes sizes(*atlas, densities, places);
  const Index rows = densities.kernels[0].signature.rows;
  // There is no use in digits that the data or the shape do not have.
  const double useful =
      std::min(1e-3 * (sizes.data_error + sizes.shape_error) / std::max(sizes.terms, 1e-300), 1e-4);
  // Near a point, the errors of a dozen levels add up.
  double tolerance = std::max(
      {std::min(settings.tolerance / (places.nodes.empty() ? 10 : 4), settings.loosest_pass),
       useful, kLeastTolerance});
  const auto scale_of = [&](double largest) {
    largest = std::max(largest, settings.least_scale);
    return largest > settings.tolerance * sizes.terms ? largest : std::max(sizes.terms, 1e-300);
  };
  std::optional<Evaluation> best;
  for (int pass = 0; pass < 4; ++pass) {
    RefinedSum sum(atlas, densities, tolerance, last_level);
    if (pass == 0 && places.size() > kPilotFrom && tolerance > useful) {
      const Places few = places.select(every(places.size() / 7 + 1, places.size()));
      const double largest =
          largest_size(shifted(sum.at(few, {Summation::direct}).values, constant));
      const double share = 2 * scale_of(largest) / sizes.largest_terms;
      if (share < 0.7)
        sum.tighten(tolerance = std::max({tolerance * share, useful, kLeastTolerance}));
    }
    const RefinedSum::Result result = sum.at(places, settings.sum(tolerance));
    const std::vector<Index> sample = sample_of(result.suspicion);
    const double difference = largest_size(
        plus(sum.strictly_at(places.select(sample)), -1, selected(result.values, rows, sample)));

    Evaluation found{shifted(result.values, constant),
                     {.refined_rows = std::ranges::count(result.refined, 1)},
                     0};
    found.scale = scale_of(largest_size(found.values));
    const double error = (std::ssize(sample) < places.size() ? kBeyondSample : 1.2) * difference +
                         4e-16 * sizes.largest_terms + result.unfinished * sizes.terms;
    found.estimate.add(error / found.scale, found.scale < 0.01 * sizes.largest_terms
                                                ? Cause::cancellation
                                                : Cause::quadrature);
    const double miss = found.estimate.error / settings.tolerance;
    const bool gained = !best || found.estimate.error < best->estimate.error / 2;
    if (!best || found.estimate.error < best->estimate.error) best = std::move(found);
    if (!(miss > 0.9) || !gained || tolerance == kLeastTolerance || error < sizes.shape_error)
      break;
    tolerance = std::max(tolerance / (10 * miss), kLeastTolerance);
  }
  best->estimate.add(sizes.shape_error / best->scale, Cause::shape);
  return *std::move(best);
}

double effect_of_resolution(const std::shared_ptr<const Atlas>& atlas, const Densities& densities,
                            const Places& places, double negligible) {
  const double bound = Sizes(*atlas, densities, places).data_error;
  if (bound <= negligible) return bound;
  constexpr double kRoughly = 1e-3;
  std::optional<CorrectionSettings> last_level;
  if (!places.nodes.empty())
    last_level =
        refined_settings({.scheme = Scheme::automatic}, atlas->boundary.dimension(), kRoughly);
  const Potential errors = densities.errors();
  const RefinedSum sum(atlas, Densities(atlas->boundary, errors, std::nullopt), kRoughly,
                       last_level);
  if (std::ssize(places.nodes) > kPilotFrom) {
    const Places few = places.select(most_exposed(atlas->boundary, errors, places.nodes));
    // The most by which all nodes have exceeded these, on the tests' stellarators.
    const double effect = 5 * largest_size(sum.at(few, {Summation::direct}).values);
    if (effect <= negligible) return effect;
  }
  return std::min(bound, largest_size(sum.at(places, {Summation::automatic, kRoughly}).values));
}

Evaluation evaluate(const std::shared_ptr<const Atlas>& atlas, const Potential& potential,
                    const Places& places, const AccuracySettings& settings) {
  const Densities densities(atlas->boundary, potential, settings.tolerance / 100);
  Evaluation found = evaluate(atlas, densities, potential.constant, places, settings);
  if (found.values.empty()) return found;
  const double effect =
      effect_of_resolution(atlas, densities, places, 0.1 * settings.tolerance * found.scale);
  found.estimate.add(effect / found.scale, Cause::data);
  if (found.estimate.error > settings.tolerance && densities.look_transposed())
    found.estimate.add(std::max(1.0, 2 * found.estimate.error), Cause::transposed_data);
  return found;
}

double error_of_shape(const Body& body) {
  Sizes sizes;
  sizes.add(Chart(body), make_kernel(Pde::laplace, "dlp", body.dimension()),
            BodyData(body, Field(body.nodes(), 1.0), false, std::nullopt), {});
  return 2 * sizes.shape_error;
}

// Gauss's law is off by whole numbers at the nodes that lie within another part of the shape.
bool crosses_itself(const Body& body) {
  const Boundary boundary(body);
  const Potential gauss{{make_kernel(Pde::laplace, "dlp", body.dimension())},
                        {Field(body.nodes(), 1.0)}};
  const Field values = evaluate(std::make_shared<Atlas>(boundary), gauss,
                                {.nodes = period_nodes(boundary)}, {.tolerance = 1e-2})
                           .values;
  return largest_size(shifted(values, {0.5})) > 0.25;
}

}  // namespace zq

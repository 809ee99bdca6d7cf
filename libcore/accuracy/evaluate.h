#pragma once

#include "operators/refined_sum.h"

namespace zq {

/// An error relative to the largest value, and what makes most of it.
struct Estimate {
  enum class Cause {
    quadrature,
    rows,
    cancellation,
    shape,
    data,
    transposed_data,
    solution,
    conditioning
  };
  double error = 0;
  Cause cause = Cause::quadrature;
  /// The nodes or targets that needed finer grids.
  Index refined_rows = 0;

  void add(double more, Cause its_cause) {
    if (!(more <= error)) cause = its_cause;
    error += more;
  }
};

struct AccuracySettings {
  /// Relative to the largest value.
  double tolerance = 1e-8;
  /// What is left open here is chosen to suit the tolerance.
  CorrectionSettings correction{.scheme = Scheme::automatic};
  Summation summation = Summation::automatic;
  std::optional<double> sum_tolerance{};
  /// No pass has a looser tolerance, whatever would be enough.
  double loosest_pass = 1;
  /// Errors are relative to at least this, as for a part of some larger result.
  double least_scale = 0;

  /// For targets beside a fixed rule, where the sum's tolerance is all that is asked.
  static AccuracySettings of(const SumSettings& sum) {
    return {.tolerance = sum.tolerance, .summation = sum.summation, .sum_tolerance = sum.tolerance};
  }

  /// For a pass whose corrections have this tolerance. The fast sum stays far below its own.
  [[nodiscard]] SumSettings sum(double pass_tolerance) const {
    return {summation, sum_tolerance.value_or(
                           std::clamp(10 * pass_tolerance, 1e-14, std::min(1e-2, loosest_pass)))};
  }
};

struct Evaluation {
  Field values;
  Estimate estimate;
  /// What the error is relative to: the largest value, unless the values cancel to nothing.
  double scale = 0;
};

/// No pass aims lower than this.
inline constexpr double kLeastTolerance = 1e-14;

/// Places outside a sample may be this much worse than those in it.
inline constexpr double kBeyondSample = 2.5;

/// Rising indices for a check: the most suspect, and as many that are spread by the golden ratio.
std::vector<Index> sample_of(const std::vector<double>& suspicion);

/// The potential to the tolerance, if that can be reached. The estimate has the quadrature's error,
/// which is measured against a stricter rule at a sample of the places, and that of a shape which
/// the grid does not resolve. It takes the densities' interpolants as exact.
Evaluation evaluate(const std::shared_ptr<const Atlas>& atlas, const Densities& densities,
                    const Field& constant, const Places& places, const AccuracySettings& settings);

/// The largest effect on the values of what the grids lose of the densities, whose sizes those of
/// the potential are. A bound, or a sample of the nodes, serves if it is below `negligible`.
double effect_of_resolution(const std::shared_ptr<const Atlas>& atlas, const Densities& densities,
                            const Places& places, double negligible);

/// For a user's densities: interpolates each as suits it, and counts its resolution too.
Evaluation evaluate(const std::shared_ptr<const Atlas>& atlas, const Potential& potential,
                    const Places& places, const AccuracySettings& settings);

/// What evaluate() finds for Gauss's law, from the resolution of a closed body alone.
double error_of_shape(const Body& body);

/// Of a closed body.
bool crosses_itself(const Body& body);

}  // namespace zq

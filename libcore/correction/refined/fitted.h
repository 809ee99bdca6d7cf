#pragma once

// The refined rule's constants that no derivation gives. `bench rule` measures the true error over
// the modelled one, on shapes that no test uses, and prints the value that it supports for each.
namespace zq::fitted {

/// A window's bandwidth is ln(1 / tolerance), plus one of these margins, plus kBandwidthAPower for
/// each power of r in the window beyond 3. The second margin is for nodes and kernels with a
/// normal, which are small on a flat patch.
inline constexpr double kBandwidthMargin = 0.7;
inline constexpr double kBandwidthMarginWithNormal = -0.5;
inline constexpr double kBandwidthAPower = 1.2;

/// The last level's error from the shape, over the next term of the double layer's series. On a
/// surface it has the first factor for every second power of r in the window, and the second for
/// each derivative beyond the double layer's.
inline constexpr double kShapeErrorAPower = 6;
inline constexpr double kShapeErrorADerivative = 2.5;
/// On a curve, over (curvature times step)^order.
inline constexpr double kShapeErrorOnCurves = 25;

/// The last level's error from the density, over that of a central difference: for the single and
/// the double layer, and for principal values and finite parts.
inline constexpr double kDensityError = 0.005;
inline constexpr double kSingularDensityError = 0.05;

/// The first stand-in's height, over tolerance^(1/5) times the length over which the field is
/// analytic.
inline constexpr double kStandInHeight = 0.45;

}  // namespace zq::fitted

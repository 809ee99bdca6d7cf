#pragma once

#include "support/types.h"

// The limits on input that zetaquad(7) states.
namespace zq::limits {

inline constexpr Index kNodes = 50'000'000;
inline constexpr Index kDenseEntries = 400'000'000;
inline constexpr Index kLineBytes = 16 << 20;
/// In a table of numbers, where one line may hold a whole vector.
inline constexpr Index kArrayLineBytes = 256 << 20;
inline constexpr int kJsonDepth = 64;
/// Of a record, or columns of a table.
inline constexpr Index kFields = 10'000;
/// Of a range FIRST:LAST:COUNT.
inline constexpr Index kSteps = 100'000;
inline constexpr int kThreads = 1024;
inline constexpr Index kFormulaBytes = 4096;
/// Of a grid whose size is chosen for a formula.
inline constexpr Index kChosenNodes = 200'000;

inline constexpr int kSurfaceOrder = 13;
inline constexpr int kCurveOrder = 63;
inline constexpr int kHalfWidth = 31;
inline constexpr int kOffset = 10;
inline constexpr double kPower = 21;
/// The largest K2 of a stencil U(K1, K2): it needs Wigner limits of degree 2 K2.
inline constexpr int kStencilRadius = 24;

inline constexpr int kDerivatives = 20;
inline constexpr int kWignerDegree = 2 * kStencilRadius;
inline constexpr double kEpsteinReal = 100;
inline constexpr double kEpsteinImaginary = 50;
inline constexpr double kWignerExponent = 1000;
/// Of the reduced lattice cell: its height over its shortest side.
inline constexpr double kCellAspect = 1e6;

/// Of a lattice with a basis: for Epstein's sum, and for limits and weights.
inline constexpr int kLatticeDimension = 6;
inline constexpr int kLatticeRuleDimension = 3;
inline constexpr int kLatticeDegree = 24;
/// The points that one sum over it may take.
inline constexpr double kLatticePoints = 2e7;

inline constexpr int kLeastDigits = 2;
inline constexpr int kMostDigits = 12;
/// Of a cell at a node that is refined, whose row grows in step with it.
inline constexpr double kRefinedSlenderness = 1000;

inline constexpr double kLargestCoordinate = 1e20;
inline constexpr double kSmallestStep = 1e-20;
/// Of a curve with corners: their number, their angle in degrees, and an edge's length over its
/// distance from the origin.
inline constexpr Index kEdges = 20'000;
inline constexpr double kSharpestCorner = 0.5;
inline constexpr double kShortestEdge = 1e-9;
/// Of a polyhedron that is solved as it is, and of any mesh.
inline constexpr Index kFaces = 1000;
inline constexpr Index kTriangles = 2'000'000;

/// Between a body and a substrate, in the body's radii.
inline constexpr double kLeastGap = 1e-4;
/// From a point source over a penetrable one, in radians of the shortest waves along it.
inline constexpr double kPhaseOverSubstrate = 1e4;

/// Of a T-matrix that a user asks for.
inline constexpr int kWaveDegree = 1000;

inline constexpr int kFourierMode = 1000;
inline constexpr Index kFourierModes = 100'000;

}  // namespace zq::limits

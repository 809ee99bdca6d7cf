#pragma once

#include <functional>

#include "geometry/bodies/grid.h"

// Derivatives and values of the interpolant of data on a grid: trigonometric where the grid is
// periodic, and piecewise polynomial on an open patch.
namespace zq {

/// Applies a real linear map of fields to each coordinate, with x + iy as one field.
Vectors map_coordinates(const Vectors& values, int dimension,
                        const std::function<Field(const Field&)>& map);

/// The weights of `count` equally spaced values in their trigonometric interpolant at an angle.
std::vector<double> cardinal_waves(Index count, double angle);

/// The derivative with respect to the parameter of `axis`.
Vectors differentiate(const Vectors& values, const Grid& grid, int axis);

/// Multiplies the Fourier modes +-k along an axis that wraps by gain(k).
Field filter(const Field& values, const Grid& grid, int axis,
             const std::function<double(Index)>& gain);
/// The same with a list of the gains from mode 0 to the last, onto `count` nodes along the axis.
Field filter(const Field& values, const Grid& grid, int axis, const std::vector<double>& gains,
             Index count);

/// The interpolant's values on another grid over the same parameter range.
Field resample(const Field& values, const Grid& from, const Grid& to);
Vectors resample(const Vectors& values, const Grid& from, const Grid& to);

/// Fourier coefficients smaller than this are the round-off of `values`.
double noise_level(const Vectors& values);

/// The number of points in a difference formula on an open patch.
inline constexpr Index kPatchWidth = 17;

}  // namespace zq

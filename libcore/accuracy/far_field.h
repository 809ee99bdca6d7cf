#pragma once

#include "accuracy/evaluate.h"

// A far field is the factor of e^(i k r) / r, or in the plane of e^(i k r) / sqrt(r).
namespace zq {

/// The plain sum of a potential's plane waves. Its densities must include any weights, and its
/// kernels take no gradient of their channels.
Columns far_sums(const Potential& strengths, const Cloud& sources, const Vectors& directions);

/// By column, as Exposure gives them for other places.
std::vector<Sizes> far_sizes(const Atlas& atlas, const Boundary& boundary,
                             const Potential& potential, const Vectors& directions);

/// As evaluate(), toward unit directions.
Evaluation far_field(const Atlas& atlas, const Potential& potential, const Densities& densities,
                     const Vectors& directions, double tolerance);

}  // namespace zq

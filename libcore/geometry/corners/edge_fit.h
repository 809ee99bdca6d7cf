#pragma once

#include "geometry/corners/outline.h"

namespace zq {

/// The closed curve through points in their order, which is smooth between those that are marked as
/// corners. It drops repeated points, and corners between straight edges that go on in one line.
Outline outline_through(const Vectors& points, const std::vector<bool>& marks);

/// Whether some point of a closed curve's table turns so sharply that it looks like a corner.
bool looks_cornered(const Vectors& points);

}  // namespace zq

#pragma once

#include <deque>

#include "geometry/bodies/boundary.h"
#include "geometry/interpolation/chart.h"

namespace zq {

/// A boundary with the chart of each of its bodies.
struct Atlas {
  explicit Atlas(Boundary bodies) : boundary(std::move(bodies)) {
    for (const Body& body : boundary.bodies()) charts.emplace_back(body);
  }

  Boundary boundary;
  std::deque<Chart> charts;
};

/// Copies of a boundary share one atlas, for as long as anybody holds it.
std::shared_ptr<const Atlas> atlas_of(const Boundary& boundary);

}  // namespace zq

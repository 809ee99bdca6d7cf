#include "geometry/shape.h"

#include <algorithm>
#include <utility>

#include "support/error.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The geometric mean over the nodes of the length along u over that along v.
double elongation(const Body& body) {
  double sum = 0;
  for (Index node = 0; node < body.nodes(); ++node) {
    sum += std::log(length(body.step(0, node)) / length(body.step(1, node)));
  }
  const Grid& grid = body.grid();
  return std::exp(sum / static_cast<double>(grid.nodes())) * static_cast<double>(grid.steps(0)) /
         static_cast<double>(grid.steps(1));
}

}  // namespace

Shape::Shape(int dimension, bool periodic, Formula formula) : formula_(std::move(formula)) {
  const double period = periodic ? 2 * kPi : 1;
  const Index count = periodic ? 1 : 2;
  range_ = {dimension, count, count, periodic, {period, dimension == 2 ? 0 : period}};
}

Shape::Shape(Body body) : range_(body.grid()), body_(std::move(body)) {}

std::optional<Size> Shape::own_size() const {
  return body_ ? std::optional(range_.size()) : std::nullopt;
}

Grid Shape::grid(Size size) const {
  if (dimension() == 2 && size.nv != 0) {
    throw InputError("size {} is a surface's; a curve takes a single N", size.text());
  }
  if (dimension() == 3 && size.nv == 0) {
    const auto nodes = static_cast<double>(size.nu);
    const double ratio = elongation(discretize(own_size().value_or(Size{97, 47})));
    size.nv = std::max<Index>(3, std::lround(std::sqrt(nodes / ratio)));
    size.nu = std::lround(nodes / static_cast<double>(size.nv));
  }
  return range_.resized(size);
}

Body Shape::discretize(Size size) const {
  const Grid grid = this->grid(size);
  if (body_) return grid.size() == range_.size() ? *body_ : body_->resampled(grid);

  Samples samples{grid,
                  Vectors(grid.nodes()),
                  {Vectors(grid.nodes()), Vectors(dimension() == 3 ? grid.nodes() : 0)}};
  // Periodic parameters are taken in (-pi, pi], where they have the least round-off.
  const auto parameter = [&](int axis, Index k) {
    const auto steps = static_cast<double>(grid.steps(axis));
    const auto place = static_cast<double>(k);
    if (!grid.periodic) return (place - steps / 2) / steps;
    return static_cast<double>(2 * kExtendedPi * (2 * place > steps ? place - steps : place) /
                               steps);
  };
  parallel_pieces(grid.nodes(), 4096, [&](Range nodes) {
    for (Index node = nodes.first; node < nodes.last; ++node) {
      const Frame frame = formula_(parameter(0, node % grid.nu), parameter(1, node / grid.nu));
      samples.points.set(node, frame.point);
      samples.tangents[0].set(node, frame.du);
      if (dimension() == 3) samples.tangents[1].set(node, frame.dv);
    }
  });
  return Body(std::move(samples));
}

}  // namespace zq

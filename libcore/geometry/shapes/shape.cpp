#include "geometry/shapes/shape.h"

#include <algorithm>
#include <utility>

#include "geometry/bodies/resolution.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/interpolation/spectrum.h"
#include "geometry/patches/patch_grids.h"
#include "geometry/symmetry/periods.h"
#include "rules/gauss.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/progress.h"
#include "support/setting.h"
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

/// Periodic parameters are taken in (-pi, pi], where they have the least round-off.
double parameter(const Grid& grid, int axis, Index k) {
  if (grid.sphere && axis == 1) return gauss_nodes(grid.nv)[k].angle;
  const auto steps = static_cast<double>(grid.steps(axis));
  const auto place = static_cast<double>(k);
  if (!grid.periodic) return (place - steps / 2) / steps;
  return static_cast<double>(2 * kExtendedPi * (2 * place > steps ? place - steps : place) / steps);
}

/// What the spectrum of the points shows to be lost, as a length.
double lost_length(const Body& body) {
  const Field points = as_field(body.points(), body.dimension());
  return spectrum_of(points, body.grid()).lost() * largest_size(points);
}

/// The body, with an error of its interpolant on record unless its spectrum shows as much.
Body with_error(Body body, double error) {
  if (error < 1e4 * noise_level(body.points()) || error < 10 * lost_length(body)) return body;
  Samples samples = body.samples();
  samples.uncertainty = std::max(samples.uncertainty, error);
  return Body(std::move(samples));
}

}  // namespace

Shape::Shape(Kind kind, Map formula, Index symmetry)
    : formula_(std::move(formula)), symmetry_(symmetry) {
  range_ = {3, 1, 1, true, {2 * kPi, kind == Kind::sphere ? kPi : 2 * kPi}, kind == Kind::sphere};
  if (kind == Kind::curve) range_ = {2, 1, 1, true, {2 * kPi, 0}};
  if (kind == Kind::patch) range_ = {3, 2, 2, false, {1, 1}};
}

Shape::Shape(Body body) : range_(body.grid()), symmetry_(range_.periods), body_(std::move(body)) {}

Shape::Shape(const Patches& faces) : Shape(Body(graded_samples(faces, usual_counts(faces)))) {}

void Shape::take_period(Index periods) {
  if (has_patches()) {
    if (periods > 1) throw InputError("a body with corners or edges has no {}", Setting::periods);
    return;
  }
  if (periods == 0)
    periods = body_ && periodic() && symmetry_ == 1 ? symmetry_of(body_->samples()) : symmetry_;
  if (periods > 1 && !periodic()) throw InputError("an open patch has no {}", Setting::periods);
  range_.periods = periods;
}

Shape Shape::shifted(double angle) const {
  Shape other = *this;
  other.formula_ = [formula = formula_, angle](double u) { return formula(u + angle); };
  return other;
}

std::optional<Size> Shape::own_size() const {
  if (!body_) return std::nullopt;
  return Size{ceil_div(range_.nu, range_.periods), range_.size().nv};
}

Grid Shape::grid(Size size) const {
  if (dimension() == 2 && size.nv != 0) {
    throw InputError("size {} is a surface's; a curve takes a single N", size.text());
  }
  if (has_patches() && dimension() == 3)
    return grid_with(*body_->patches(), shared_counts(*body_->patches(), size));
  if (dimension() == 3 && size.nv == 0) {
    const auto nodes = static_cast<double>(size.nu);
    Grid trial = range_;
    trial.periods = 1;
    double ratio =
        range_.sphere ? 2 : elongation(body_ ? *body_ : Body(sample(trial.resized({97, 47}), 97)));
    ratio /= static_cast<double>(range_.periods);
    size.nv = std::max<Index>(3, std::lround(std::sqrt(nodes / ratio)));
    size.nu = std::lround(range_.sphere ? ratio * static_cast<double>(size.nv)
                                        : nodes / static_cast<double>(size.nv));
  }
  return range_.with_period_size(size);
}

Samples Shape::sample(const Grid& grid, Index columns) const {
  const Index nodes = columns * grid.nv;
  Samples samples{grid, Vectors(nodes), {Vectors(nodes), Vectors(dimension() == 3 ? nodes : 0)}};
  samples.grid.nu = columns;
  samples.grid.periods = 1;
  std::vector<double> across(grid.nv);
  for (Index j = 0; j < grid.nv; ++j) across[j] = parameter(grid, 1, j);
  Progress progress("points", columns);
  parallel_pieces(columns, std::max<Index>(1024 / grid.nv, 8), [&](Range piece) {
    std::vector<std::function<Frame(double)>> lines;
    for (Index i = piece.first; i < piece.last; ++i)
      lines.push_back(formula_(parameter(grid, 0, i)));
    for (Index j = 0; j < grid.nv; ++j) {
      for (Index i = piece.first; i < piece.last; ++i) {
        const Frame frame = lines[i - piece.first](across[j]);
        samples.points.set(i + columns * j, frame.point);
        samples.tangents[0].set(i + columns * j, frame.du);
        if (dimension() == 3) samples.tangents[1].set(i + columns * j, frame.dv);
      }
    }
    progress.advance(piece.size());
  });
  return samples;
}

// Compares the interpolant with the formula between the nodes. The grid takes a mode for one that
// is q times the count lower, and at the fraction f of a step the two differ by 2 |sin(pi q f)|,
// whatever the count. With fractions that fall by 4, one has q f between 1/5 and 4/5 for every q up
// to 1300, so it sees more than the mode's amplitude. The first is irrational, for the q beyond.
double Shape::aliasing(const Body& body) const {
  constexpr int kFractions = 6;
  // Each fraction is tried in so many scattered cells, since a real wave has zeros.
  constexpr int kCells = 4;
  const Grid& grid = body.grid();
  const auto scattered = [](int probe, double stride, Index count) {
    return static_cast<Index>(std::fmod(probe * stride, 1) * static_cast<double>(count));
  };
  double error = 0;
  for (int axis = 0; axis < grid.axes() && grid.wraps(axis); ++axis) {
    const Index count = grid.count(axis);
    for (int level = 0; level < kFractions; ++level) {
      const double offset =
          std::ldexp(2 * kPi / std::numbers::phi, -2 * level) / static_cast<double>(count);
      const std::vector<double> weights = cardinal_waves(count, offset);
      for (int probe = level * kCells; probe < (level + 1) * kCells; ++probe) {
        const Index start = scattered(probe, std::numbers::sqrt3, count);
        const Index line = scattered(probe, std::numbers::sqrt2, grid.lines(axis));
        const double angle = parameter(grid, axis, start) + offset;
        const double other = parameter(grid, 1 - axis, line);
        Vec3 rest = axis == 0 ? formula_(angle)(other).point : formula_(other)(angle).point;
        for (Index k = 0; k < count; ++k) {
          const Index place = k < count - start ? start + k : start + k - count;
          rest = rest - weights[k] * body.points()[grid.node(axis, line, place)];
        }
        error = std::max(error, length(rest));
      }
    }
  }
  return error;
}

Body Shape::resample(const Grid& grid) const {
  const Grid& own = body_->grid();
  if (grid.size() == own.size() && grid.periods == own.periods) return *body_;
  Grid whole = grid;
  whole.periods = 1;
  Samples samples =
      grid.size() == own.size() ? body_->samples() : body_->resampled(whole).samples();
  samples.grid.periods = grid.periods;
  double error = 0;
  if (grid.periodic && (grid.nu < own.nu || grid.nv < own.nv)) {
    const Vectors back = zq::resample(samples.points, grid, own);
    for (Index node = 0; node < own.nodes(); ++node)
      error = std::max(error, length(back[node] - body_->points()[node]));
  }
  if (grid.periodic && rough(*body_)) error = std::max(error, lost_length(*body_));
  return with_error(Body(grid.periods > 1 ? made_to_repeat(samples) : std::move(samples)), error);
}

Body Shape::regrade(Size size) const {
  Body body(graded_samples(*body_->patches(), shared_counts(*body_->patches(), size)));
  if (dimension() == 2 && body.nodes() > size.nu)
    warn("each side needs {} nodes, so the size is now {}", Grading::kLeastNodes, body.nodes());
  if (size.nv > 1 && body.grid().size() != size)
    warn("the faces cannot share a size of {}, so it is now {}", size.text(),
         body.grid().size().text());
  return body;
}

Body Shape::discretize(Size size) const {
  const Grid grid = this->grid(size);
  if (has_patches()) return size == own_size() ? *body_ : regrade(size);
  if (body_) return resample(grid);
  const bool known = symmetry_ % grid.periods == 0;
  Samples samples = sample(grid, known ? grid.nu / grid.periods : grid.nu);
  if (!known) samples.grid.periods = grid.periods;
  Body body(known ? all_periods(std::move(samples), grid.periods) : made_to_repeat(samples));
  const double error = aliasing(body);
  return with_error(std::move(body), error);
}

void check_total_size(const std::vector<Shape>& shapes, Size size) {
  Index nodes = 0;
  for (const Shape& shape : shapes) nodes += shape.grid(size).nodes();
  if (nodes > limits::kNodes) {
    throw InputError("{} bodies of size {} have {} nodes, which is above the limit of {}",
                     shapes.size(), size.text(), nodes, limits::kNodes);
  }
}

Boundary discretize(const std::vector<Shape>& shapes, std::optional<Size> size) {
  if (size) check_total_size(shapes, *size);
  std::vector<Body> bodies;
  bodies.reserve(shapes.size());
  for (const Shape& shape : shapes)
    bodies.push_back(shape.discretize(size ? *size : shape.own_size().value()));
  return Boundary(std::move(bodies));
}

}  // namespace zq

#include "geometry/shapes/formula_shape.h"

#include "geometry/bodies/resolution.h"
#include "geometry/interpolation/fourier.h"
#include "geometry/interpolation/spectrum.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

/// Parameters at which no shape is special.
constexpr std::array kTrialPlaces{0.37, 1.23, 2.71};
/// Two points are one within this share of the shape's speed. It allows for the rounding of 2 pi in
/// the highest Fourier mode.
constexpr double kSamePoint = 1e-13 * limits::kFourierMode;
constexpr Index kMostSymmetry = 100;

/// The search for a size starts with so many nodes an axis, and ends where the points lose this.
constexpr Index kFirstCount = 8;
constexpr double kAllDigits = 1e-13;
/// By then the weights must add up to the digits that a solve has by default.
constexpr double kDigitsOfWeights = 1e-8;

Shape::Frame frame_at(const Formula& formula, double u, double v) {
  // Each variable at two points, whose slopes are along u and along v.
  const std::array<Sloped<double>, 6> variables{{{u, 1}, {u, 0}, {u, 1}, {u, 0}, {v, 0}, {v, 1}}};
  std::array<Sloped<double>, 6> found{};
  formula.evaluate(variables.data(), 2, found.data());
  Shape::Frame frame;
  for (std::size_t c = 0; c < 3; ++c) {
    frame.point[c] = found[2 * c].value;
    frame.du[c] = found[2 * c].slope;
    frame.dv[c] = found[2 * c + 1].slope;
  }
  return frame;
}

bool same_point(const Shape::Frame& frame, const Vec3& point) {
  return length(frame.point - point) <=
         kSamePoint * (length(frame.du) + length(frame.dv)) +
             4 * std::numeric_limits<double>::epsilon() * length(point);
}

/// Whether a step in the parameters turns the shape by an angle about the z axis.
bool repeats_after(const Formula& formula, double du, double dv, double angle = 0) {
  return std::ranges::all_of(kTrialPlaces, [&](double place) {
    const Vec3 point =
        rotated(turn_in(kNoRotation, angle), frame_at(formula, place, 3 - place).point);
    return same_point(frame_at(formula, place + du, 3 - place + dv), point);
  });
}

/// Whether all of a line of the grid is one point.
bool has_pole(const Formula& formula, int axis, double place) {
  const auto at = [&](double along) {
    return axis == 1 ? frame_at(formula, along, place) : frame_at(formula, place, along);
  };
  return std::ranges::all_of(kTrialPlaces,
                             [&](double along) { return same_point(at(along), at(0).point); });
}

// On a smooth surface, mode m along a ring falls like the m-th power of its distance from the pole.
void check_smooth_pole(const Formula& formula, double pole) {
  constexpr Index kRingPoints = 32;
  // Here a smooth shape of up to a hundred waves shows its leading powers to within the slack.
  constexpr double kRing = 0.004;
  constexpr double kSlack = 1.4;
  const auto modes_at = [&](double distance) {
    Field values;
    for (Index k = 0; k < kRingPoints; ++k) {
      const Vec3 point = frame_at(formula, 2 * kPi * static_cast<double>(k) / kRingPoints,
                                  std::abs(pole - distance))
                             .point;
      values.emplace_back(dot(point, Vec3{0.48, 0.6, 0.64}));
    }
    Fourier(kRingPoints).analyse(values);
    return values;
  };
  const Field outer = modes_at(kRing);
  const Field inner = modes_at(kRing / 2);
  const Shape::Frame frame = frame_at(formula, 0, pole);
  const double noise = kAllDigits * (length(frame.point) + length(frame.dv));
  for (int m = 2; m <= kRingPoints / 2; ++m) {
    if (std::abs(inner[m]) > noise + kSlack * std::ldexp(std::abs(outer[m]), -m)) {
      throw InputError(
          "{} is not smooth at its poles; a term in cos(m*u) or sin(m*u) needs the factor sin(v)^m",
          formula.name);
    }
  }
}

/// A shape of revolution has every symmetry, and counts as having none.
Index symmetry_of_formula(const Formula& formula) {
  const auto repeats = [&](double angle) {
    return repeats_after(formula, angle, 0, angle) || repeats_after(formula, angle, 0, -angle);
  };
  Index count = repeats(1) ? 1 : kMostSymmetry;
  while (count > 1 && !repeats(2 * kPi / static_cast<double>(count))) --count;
  return count;
}

void check_components(const Formula& formula) {
  if (formula.complex() || formula.components() < 2 || formula.components() > 3) {
    throw InputError(
        "{} needs two real components for a curve, or three for a surface, with ; between them",
        formula.name);
  }
  if (formula.components() == 2 ? formula.uses("u") || formula.uses("v") : formula.uses("t"))
    throw InputError("{}: a curve has two components in t, and a surface three in u and v",
                     formula.name);
}

void check_closed(const Formula& formula, Shape::Kind kind) {
  const auto require_period = [&](bool holds, const char* variable) {
    if (holds) return;
    throw InputError(
        "{} does not repeat when {} grows by 2 pi, so the shape is open or has a corner there{}",
        formula.name, variable,
        kind == Shape::Kind::curve ? "" : fmt::format("; for a patch, give {}", Setting::open));
  };
  require_period(repeats_after(formula, 2 * kPi, 0), kind == Shape::Kind::curve ? "t" : "u");
  if (kind == Shape::Kind::curve) return;
  if (kind == Shape::Kind::sphere
          ? !has_pole(formula, 1, 0) || !has_pole(formula, 1, kPi)
          : has_pole(formula, 0, 0) || has_pole(formula, 1, 0) || has_pole(formula, 0, kPi / 2) ||
                has_pole(formula, 1, kPi / 2)) {
    throw InputError(
        "{}: a torus has no poles, and a sphere has them at v = 0 and v = pi, with u as its "
        "longitude",
        formula.name);
  }
  if (kind == Shape::Kind::torus) return require_period(repeats_after(formula, 0, 2 * kPi), "v");
  for (const double pole : {0.0, kPi}) check_smooth_pole(formula, pole);
}

/// With a quarter more nodes along one axis, in an even count whose transform is quick.
Size grown_along(Size size, int axis) {
  Index& count = axis == 0 ? size.nu : size.nv;
  count = 2 * quick_length(ceil_div(5 * count, 8));
  return size;
}

/// An axis that needs more nodes, if any does.
std::optional<int> coarse_axis(const Shape& shape, Size size) {
  const Body body = shape.discretize(size);
  const Spectrum points = spectrum_of(as_field(body.points(), body.dimension()), body.grid());
  const auto worse = [&](std::array<double, 2> errors) { return errors[1] > errors[0] ? 1 : 0; };
  std::array errors{points.tails[0].lost(), points.tails[1].lost()};
  if (errors[worse(errors)] > kAllDigits) return worse(errors);
  for (int axis = 0; axis < body.grid().axes(); ++axis)
    errors[axis] =
        std::abs(shape.discretize(grown_along(size, axis)).measure() / body.measure() - 1);
  if (errors[worse(errors)] > kDigitsOfWeights) return worse(errors);
  // A shape that crosses itself stays in contact on any grid, so that counts only on long cells.
  const std::array steps{body.longest_step(0), body.longest_step(1)};
  Resolution resolution = measure_resolution(body);
  if (body.dimension() == 2 || 2 * std::ranges::min(steps) > body.longest_step())
    resolution.contact.reset();
  return resolution_fault(body, resolution).empty() ? std::nullopt : std::optional(worse(steps));
}

}  // namespace

const std::vector<std::string>& shape_variables() {
  static const std::vector<std::string> names{"t", "u", "v"};
  return names;
}

Shape formula_shape(Formula formula, std::optional<Shape::Kind> kind) {
  check_components(formula);
  if (formula.components() == 2) {
    if (kind) throw InputError("{} and {} are for surfaces", Setting::topology, Setting::open);
    kind = Shape::Kind::curve;
  }
  if (!kind)
    kind = has_pole(formula, 1, 0) && has_pole(formula, 1, kPi) ? Shape::Kind::sphere
                                                                : Shape::Kind::torus;
  const bool closed = kind != Shape::Kind::patch;
  if (closed) check_closed(formula, *kind);
  const Index symmetry = closed ? symmetry_of_formula(formula) : 1;
  return {*kind,
          [own = std::make_shared<const Formula>(std::move(formula))](double u) {
            return [own, u](double v) { return frame_at(*own, u, v); };
          },
          symmetry};
}

Size resolving_size(const Shape& shape) {
  if (!shape.periodic()) throw InputError("an open patch needs {}", Setting::size);
  Size size{2 * kFirstCount, shape.dimension() == 2 ? 0 : kFirstCount};
  while (shape.grid(size).nodes() <= limits::kChosenNodes) {
    const std::optional<int> axis = coarse_axis(shape, size);
    if (!axis) return size;
    size = grown_along(size, *axis);
  }
  throw InputError(
      "no grid of up to {} nodes resolves the shape to all digits, as with a corner or a cusp; "
      "give {}",
      limits::kChosenNodes, Setting::size);
}

}  // namespace zq

#include "geometry/shapes/catalogue.h"

#include <cmath>
#include <random>

#include "geometry/corners/edge_fit.h"
#include "geometry/shapes/solids.h"
#include "geometry/shapes/toroidal.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

using Values = std::vector<double>;

void require(bool holds, const char* condition) {
  if (!holds) throw InputError("the shape's parameters need {}", condition);
}

bool whole(double value) { return value == std::round(value) && std::abs(value) < 1e15; }

template <class Function>
Shape pointwise(Shape::Kind kind, const Function& formula, double symmetry = 1) {
  return {kind, [formula](double u) { return [formula, u](double v) { return formula(u, v); }; },
          symmetry == 0 ? 1 : std::lround(std::abs(symmetry))};
}

/// Uniform from -1 to 1, and the same on every machine.
class Draws {
 public:
  explicit Draws(double seed) : bits_(checked(seed)) {}
  double next() { return static_cast<double>(bits_() >> 11) * 0x1p-52 - 1; }

 private:
  static std::uint64_t checked(double seed) {
    require(whole(seed) && seed >= 0, "a whole seed of at least 0");
    return static_cast<std::uint64_t>(seed);
  }

  std::mt19937_64 bits_;
};

Shape ellipse(const Values& axes) {
  require(axes.front() > 0 && axes.back() > 0, "positive lengths");
  return pointwise(
      Shape::Kind::curve,
      [a = axes.front(), b = axes.back()](double t, double) {
        return Shape::Frame{
            {a * std::cos(t), b * std::sin(t), 0}, {-a * std::sin(t), b * std::cos(t), 0}, {}};
      },
      axes.size() == 2 ? 2 : 1);
}

Shape starfish(const Values& values) {
  const double radius = values[0];
  const double amplitude = values[1];
  const double arms = values[2];
  require(std::abs(amplitude) < radius && whole(arms),
          "|amplitude| < radius and a whole number of arms");
  return pointwise(
      Shape::Kind::curve,
      [=](double t, double) {
        return cylindrical(
            t, {radius + amplitude * std::cos(arms * t), -amplitude * arms * std::sin(arms * t), 0},
            {});
      },
      arms);
}

Outline polygon_through(const std::vector<Vec3>& corners) {
  Vectors points;
  for (const Vec3& corner : corners) points.push_back(corner);
  return outline_through(points, std::vector(corners.size(), true));
}

// Its first corner lies on the x axis.
Shape polygon(const Values& values) {
  const double sides = values[0];
  require(whole(sides) && sides >= 3 && sides <= limits::kEdges && values[1] > 0,
          "a whole number of sides from 3 to 20000, and a positive radius");
  std::vector<Vec3> corners;
  for (Index k = 0; k < std::lround(sides); ++k) {
    const ExtendedComplex corner = std::polar<Extended>(values[1], 2 * kExtendedPi * k / sides);
    corners.push_back({static_cast<double>(corner.real()), static_cast<double>(corner.imag()), 0});
  }
  return Shape(sides_of(polygon_through(corners)));
}

Shape wobbly_torus(const Values& values) {
  const double major = values[0];
  const double minor = values[1];
  const double amplitude = values[2];
  const double m = values[3];
  const double n = values[4];
  require(whole(m) && whole(n), "whole numbers m and n");
  require(minor > 0 && std::abs(amplitude) < 1 && minor * (1 + std::abs(amplitude)) < major,
          "minor > 0, |amplitude| < 1 and minor (1 + |amplitude|) < major");
  return pointwise(
      Shape::Kind::torus,
      [=](double u, double v) {
        const double f = minor * (1 + amplitude * std::cos(m * v + n * u));
        const double slope = -minor * amplitude * std::sin(m * v + n * u);
        const double c = std::cos(v);
        const double s = std::sin(v);
        return cylindrical(u, {major + f * c, n * slope * c, m * slope * c - f * s},
                           {f * s, n * slope * s, m * slope * s + f * c});
      },
      n);
}

Shape torus(const Values& radii) { return wobbly_torus({radii[0], radii[1], 0, 0, 0}); }

// A rotating ellipse on a helical axis. The modes with m = 2 pinch it into a bean, whose tips are
// ridges with a curvature of up to 60. The cross-sections do not depend on the number of periods.
Shape stellarator(const Values& values) {
  require(whole(values[0]) && values[0] >= 1 && values[0] <= 100,
          "a whole number of periods from 1 to 100");
  return toroidal_boundary({{{.n = 0, .m = 0, .r_cos = 4.5},
                             {.n = 1, .m = 0, .r_cos = 0.3, .z_sin = -0.2},
                             {.n = 0, .m = 1, .r_cos = 0.5, .z_sin = 0.6},
                             {.n = 1, .m = 1, .r_cos = -0.2, .z_sin = 0.2},
                             {.n = 0, .m = 2, .r_cos = 0.05, .z_sin = 0.05},
                             {.n = 1, .m = 2, .r_cos = 0.11, .z_sin = 0.11},
                             {.n = 2, .m = 2, .r_cos = 0.08, .z_sin = -0.08}},
                            static_cast<int>(values[0])});
}

Shape::Frame unit_sphere(double u, double v) {
  return cylindrical(u, {std::sin(v), 0, std::cos(v)}, {std::cos(v), 0, -std::sin(v)});
}

Shape ellipsoid(const Values& values) {
  const Vec3 axes{values.front(), values[values.size() / 2], values.back()};
  require(std::ranges::min(axes) > 0, "positive lengths");
  return pointwise(
      Shape::Kind::sphere,
      [axes](double u, double v) {
        Shape::Frame frame = unit_sphere(u, v);
        for (Vec3* vector : {&frame.point, &frame.du, &frame.dv}) {
          for (int c = 0; c < 3; ++c) (*vector)[c] *= axes[c];
        }
        return frame;
      },
      axes[0] == axes[1] ? 1 : 2);
}

// The radius in a direction s is 1 plus the amplitude times the mean of Chebyshev polynomials of
// degrees 2, 3, 3 and 4, each in the cosine between s and a drawn axis.
Shape blob(const Values& values) {
  Draws draws(values[0]);
  const double amplitude = values[1];
  require(std::abs(amplitude) < 1, "|amplitude| < 1");
  std::array<Vec3, 4> axes{};
  for (Vec3& axis : axes) {
    axis = {draws.next(), draws.next(), draws.next()};
    axis = normalized(axis);
  }
  return pointwise(Shape::Kind::sphere, [=](double u, double v) {
    const Shape::Frame unit = unit_sphere(u, v);
    double radius = 1;
    Vec3 gradient{};
    for (int k = 0; k < 4; ++k) {
      const double x = dot(axes[k], unit.point);
      const auto [value, slope] =
          k == 0  ? std::pair(2 * x * x - 1, 4 * x)
          : k < 3 ? std::pair((4 * x * x - 3) * x, 12 * x * x - 3)
                  : std::pair(8 * x * x * (x * x - 1) + 1, (32 * x * x - 16) * x);
      radius += amplitude / 4 * value;
      gradient = gradient + (amplitude / 4 * slope) * axes[k];
    }
    return Shape::Frame{radius * unit.point, radius * unit.du + dot(gradient, unit.du) * unit.point,
                        radius * unit.dv + dot(gradient, unit.dv) * unit.point};
  });
}

// A rounding that takes all of a side leaves that side out.
Shape rounded_cylinder(double radius, double height, double rounding) {
  const double top = height / 2;
  Outline profile;
  Vec3 last{0, top, 0};
  const auto line_to = [&](const Vec3& next) {
    if (next != last) profile.edges.push_back({std::exchange(last, next), next});
  };
  const auto arc_to = [&](const Vec3& next, double level) {
    if (next != last)
      profile.edges.push_back(
          arc_about({radius - rounding, level, 0}, std::exchange(last, next), next));
  };
  line_to({radius - rounding, top, 0});
  arc_to({radius, top - rounding, 0}, top - rounding);
  line_to({radius, rounding - top, 0});
  arc_to({radius - rounding, -top, 0}, rounding - top);
  line_to({0, -top, 0});
  line_to({0, top, 0});
  return Shape(revolved(profile));
}

Shape cylinder(const Values& values) {
  require(values[0] > 0 && values[1] > 0 && values[2] >= 0 &&
              values[2] <= std::min(values[0], values[1] / 2),
          "positive lengths, and a rounding from 0 up to the radius and half the height");
  return rounded_cylinder(values[0], values[1], values[2]);
}

Shape capsule(const Values& values) {
  require(values[0] > 0 && values[1] >= 2 * values[0],
          "a positive radius, and a length of at least twice that");
  return rounded_cylinder(values[0], values[1], values[0]);
}

Shape cone(const Values& values) {
  require(std::ranges::min(values) > 0, "positive lengths");
  return Shape(revolved(polygon_through({{0, values[1], 0}, {values[0], 0, 0}, {0, 0, 0}})));
}

Shape box(const Values& sides) {
  require(std::ranges::min(sides) > 0, "positive lengths");
  const double x = sides[0] / 2;
  const double y = sides[1] / 2;
  return Shape(
      extruded(polygon_through({{x, -y, 0}, {x, y, 0}, {-x, y, 0}, {-x, -y, 0}}), sides[2]));
}

// |x / a|^p + |y / b|^p + |z / c|^p = 1, along the rays of the ellipsoid's grid.
Shape superellipsoid(const Values& values) {
  const double power = values[3];
  require(std::ranges::min(values) > 0 && power >= 2 && power <= 100,
          "positive lengths, and an exponent from 2 to 100");
  return pointwise(
      Shape::Kind::sphere,
      [=](double u, double v) {
        const Shape::Frame unit = unit_sphere(u, v);
        double sum = 0;
        Vec3 gradient{};
        for (int c = 0; c < 3; ++c) {
          gradient[c] = std::copysign(std::pow(std::abs(unit.point[c]), power - 1), unit.point[c]);
          sum += gradient[c] * unit.point[c];
        }
        Shape::Frame frame{unit.point, unit.du - dot(gradient, unit.du) / sum * unit.point,
                           unit.dv - dot(gradient, unit.dv) / sum * unit.point};
        for (Vec3* vector : {&frame.point, &frame.du, &frame.dv}) {
          for (int c = 0; c < 3; ++c) (*vector)[c] *= values[c] * std::pow(sum, -1 / power);
        }
        return frame;
      },
      values[0] == values[1] ? 4 : 2);
}

// (u, v, 0) plus terms of degrees 1 to 4, with coefficients uniform in +-0.08 for x and y, which
// keeps the Jacobian away from zero, and in +-0.5 for z.
Shape quartic_patch(const Values& values) {
  Draws draws(values[0]);
  std::array<std::array<Vec3, 5>, 5> coefficients{};
  for (int degree = 1; degree <= 4; ++degree) {
    for (int b = 0; b <= degree; ++b) {
      for (int c = 0; c < 3; ++c) {
        coefficients[degree - b][b][c] = draws.next() * (c == 2 ? 0.5 : 0.08);
      }
    }
  }
  coefficients[1][0][0] += 1;
  coefficients[0][1][1] += 1;
  return pointwise(Shape::Kind::patch, [=](double u, double v) {
    Shape::Frame frame;
    for (int a = 4; a >= 0; --a) {
      Vec3 value{};
      Vec3 slope{};
      for (int b = 4 - a; b >= 0; --b) {
        slope = v * slope + value;
        value = v * value + coefficients[a][b];
      }
      frame = {u * frame.point + value, u * frame.du + frame.point, u * frame.dv + slope};
    }
    return frame;
  });
}

}  // namespace

const std::vector<CatalogueEntry>& shape_catalogue() {
  static const std::vector<CatalogueEntry> entries{
      {"circle", "closed curve", {{"radius", 1}}, ellipse},
      {"ellipse", "closed curve", {{"a", 2}, {"b", 1}}, ellipse},
      {"starfish", "closed curve", {{"radius", 1}, {"amplitude", 0.3}, {"arms", 5}}, starfish},
      {"polygon", "closed curve", {{"sides", 4}, {"radius", 1}}, polygon},
      {"torus", "closed surface", {{"major", 1}, {"minor", 0.5}}, torus},
      {"wobbly-torus",
       "closed surface",
       {{"major", 1}, {"minor", 0.5}, {"amplitude", 0.2}, {"m", 3}, {"n", 2}},
       wobbly_torus},
      {"stellarator", "closed surface", {{"periods", 5}}, stellarator},
      {"sphere", "closed surface", {{"radius", 1}}, ellipsoid},
      {"ellipsoid", "closed surface", {{"a", 1}, {"b", 0.75}, {"c", 0.5}}, ellipsoid},
      {"blob", "closed surface", {{"seed", 1}, {"amplitude", 0.25}}, blob},
      {"superellipsoid",
       "closed surface",
       {{"a", 1}, {"b", 1}, {"c", 1}, {"exponent", 4}},
       superellipsoid},
      {"cylinder", "closed surface", {{"radius", 1}, {"height", 2}, {"rounding", 0}}, cylinder},
      {"capsule", "closed surface", {{"radius", 1}, {"length", 4}}, capsule},
      {"cone", "closed surface", {{"radius", 1}, {"height", 2}}, cone},
      {"box", "closed surface", {{"a", 1}, {"b", 1}, {"c", 1}}, box},
      {"quartic-patch", "open surface", {{"seed", 1}}, quartic_patch}};
  return entries;
}

Shape named_shape(const std::string& name, const ShapeParameters& settings) {
  std::vector<std::string> names;
  for (const CatalogueEntry& entry : shape_catalogue()) names.push_back(entry.name);
  const CatalogueEntry& entry = shape_catalogue()[choose(names, name, "shape")];
  names.clear();
  Values values;
  for (const auto& [parameter, value] : entry.defaults) {
    names.push_back(parameter);
    values.push_back(value);
  }
  for (const auto& [parameter, value] : settings)
    values[choose(names, parameter, name + " parameter")] = value;
  return entry.make(values);
}

}  // namespace zq

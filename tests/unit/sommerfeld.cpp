// The bare field of point sources, at distances and in media that no solve could afford.
#include "helpers.h"
#include "solve/incident/source_field.h"

namespace zq::test {
namespace {

struct Scene {
  Problem problem;
  int dimension = 3;
  PointSources source;
  /// On the plane.
  Vec3 target{};

  [[nodiscard]] Field at(const Incident& field, Vec3 point, double height, bool derived) const {
    point[dimension - 1] = height;
    Cloud cloud;
    cloud.points.push_back(point);
    if (derived && problem.pde == Pde::helmholtz)
      cloud.normals.push_back(dimension == 3 ? Vec3{0, 0, 1} : Vec3{0, 1, 0});
    return field.at(problem.kernel("slp", dimension), cloud, {0, 1}, derived).values;
  }
};

/// Distances go from 1e-6 to 100 radians, and the source's height down to 1e-4 of that.
Scene drawn(Random& random, int count) {
  const auto spread = [&](double low, double high) {
    return low * std::pow(high / low, random.uniform(0, 1));
  };
  Scene scene;
  scene.problem.pde = count % 3 == 0 ? Pde::maxwell : Pde::helmholtz;
  scene.problem.parameters.wavenumber = 1;
  scene.problem.substrate = {.condition = Condition::transmission, .contrast = spread(0.2, 5)};
  scene.dimension = count % 3 == 1 ? 2 : 3;
  const double distance = spread(1e-6, 100);
  Vec3 position{};
  position[scene.dimension - 1] = distance * spread(1e-4, 3);
  scene.source.positions.push_back(position);
  scene.source.strengths = count % 3 == 0 ? Field{1, Complex(0, 2), -1} : Field{1};
  scene.target = distance * Vec3{-0.6, scene.dimension == 3 ? 0.8 : 0, 0};
  return scene;
}

}  // namespace

TEST_SUITE("solve") {
  TEST_CASE("a substrate of index 1 reflects a source as an image") {
    Random random;
    for (int count = 0; count < 150; ++count) {
      const Scene scene = drawn(random, count);
      const int up = scene.dimension - 1;
      const Complex contrast = scene.problem.substrate.value().contrast;
      PointSources both = scene.source;
      Vec3 image = both.positions[0];
      image[up] = -image[up];
      both.positions.push_back(image);
      for (std::size_t c = 0; c < scene.source.strengths.size(); ++c)
        both.strengths.push_back((c == 2 ? -1.0 : 1.0) * (1.0 - contrast) / (1.0 + contrast) *
                                 both.strengths[c]);
      const SharedIncident bare =
          SourceField(scene.source).over_substrate(scene.problem, scene.dimension);
      CAPTURE(count);
      for (const bool derived : {false, true})
        CHECK(mismatch(scene.at(*bare, scene.target, -2 * image[up], derived),
                       scene.at(SourceField(both), scene.target, -2 * image[up], derived)) < 1e-10);
    }
  }

  TEST_CASE("a source's field meets the conditions at any substrate") {
    Random random;
    const std::array<Complex, 5> indices{{{1.5, 0}, {0.6, 0}, {0.1, 3}, {0, 1.2}, {30, 30}}};
    for (int count = 0; count < 150; ++count) {
      Scene scene = drawn(random, count);
      Material& below = scene.problem.substrate.value();
      below.index = indices[count % indices.size()];
      const bool light = scene.problem.pde == Pde::maxwell;
      if (light) below.contrast = 1;
      const SourceField free(scene.source);
      const SharedIncident bare = free.over_substrate(scene.problem, scene.dimension);
      CAPTURE(count);
      for (const bool derived : {false, true}) {
        Field inside = scene.at(*bare, scene.target, -1e-300, derived);
        if (light != derived) inside.back() *= light ? below.index * below.index : below.contrast;
        const Field outside = scene.at(*bare, scene.target, 0, derived);
        const double size =
            largest_size(scene.at(free, scene.target, 0, derived)) + largest_size(outside);
        CHECK(largest_size(plus(std::move(inside), -1, outside)) < 1e-10 * size);
      }
    }
  }
}

}  // namespace zq::test

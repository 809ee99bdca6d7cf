// Point sources above a substrate without bodies.
#include "solve/incident/sommerfeld.h"
#include "solve/incident/source_field.h"
#include "support/error.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Their mirror images, times a factor.
PointSources images_of(PointSources sources, Complex factor, int up) {
  const Index components = std::ssize(sources.strengths) / sources.positions.size();
  for (double& height : sources.positions.axis[up]) height = -height;
  for (Index k = 0; k < std::ssize(sources.strengths); ++k)
    sources.strengths[k] *= k % components == up ? -factor : factor;
  return sources;
}

// A force and its image leave a velocity across the wall, which is the value there of a harmonic
// function p. The flow p n - z grad p takes that back.
/// What a wall at rest adds to the flow of the forces' images.
Field flow_from_wall(const Kernel& single, const PointSources& images, const Vectors& points) {
  const int dimension = single.dimension;
  const int up = dimension - 1;
  const double scale = 1 / (2 * up * kPi * single.viscosity);
  Field flow(points.size() * dimension);
  parallel_pieces(points.size(), kTargetsAPiece, [&](Range piece) {
    for (Index n = 0; n < piece.size() * images.positions.size(); ++n) {
      const auto [place, source] = std::div(n, images.positions.size());
      const Vec3 point = points[piece.first + place];
      const Vec3 d = point - images.positions[source];
      const double r = length(d);
      const double height = -images.positions[source][up];
      const double slope = scale / std::pow(r, dimension);
      Components force{};
      std::copy_n(&images.strengths[source * dimension], dimension, force.begin());
      const Complex along = dot(as_complex(d), force);
      Complex* const own = &flow[(piece.first + place) * dimension];
      own[up] -=
          scale * (dimension == 3 ? 1 / r : -std::log(r)) * force[up] + slope * height * along;
      for (int c = 0; c < dimension; ++c)
        own[c] += point[up] * slope *
                  (height * (force[c] - dimension * d[c] / (r * r) * along) - force[up] * d[c]);
    }
  });
  return flow;
}

class BareSources final : public Incident {
 public:
  BareSources(const PointSources& sources, const Problem& problem, int dimension)
      : sources_(sources), own_(sources), fresnel_(problem, dimension) {
    const int up = fresnel_.up();
    for (Index k = 0; k < sources.positions.size(); ++k) {
      if (!(sources.positions[k][up] > 0))
        throw InputError("a source at {} must lie above the substrate",
                         point_text(sources.positions[k], dimension));
    }
    const Material material = problem.substrate.value_or(Material());
    if (material.penetrable() && has_waves(problem.pde)) integrals_.emplace(problem, dimension);
    reflection_ = material.penetrable() ? (1.0 - material.contrast) / (1.0 + material.contrast)
                  : material.condition == Condition::neumann ? 1
                                                             : -1;
    images_ = images_of(sources, reflection_, up);
  }

  void check(const Boundary&, const Regions&, const Problem&) const override {}

  [[nodiscard]] Columns at(const Kernel& single, const Cloud& targets, Range,
                           bool magnetic) const override {
    std::array<std::vector<Index>, 2> sides;
    for (Index k = 0; k < targets.size(); ++k)
      sides[targets.points[k][fresnel_.up()] < 0 ? 1 : 0].push_back(k);
    const Index components = single.signature.rows;
    Field all(targets.size() * components);
    for (const int side : {0, 1}) {
      if (sides[side].empty()) continue;
      const Cloud own{targets.points.select(sides[side]), targets.normals.select(sides[side])};
      place(side == 0 ? above(single, own, magnetic) : below(single, own, magnetic), sides[side],
            all);
    }
    return all;
  }

  [[nodiscard]] Columns far(const Kernel& single, const Vectors& toward,
                            bool magnetic) const override {
    return fresnel_.far_field(
        [&](const Vectors& directions, std::span<const double> imaginary) {
          return own_.far(single, directions, imaginary, magnetic);
        },
        toward);
  }

 private:
  [[nodiscard]] Field above(const Kernel& single, const Cloud& targets, bool magnetic) const {
    Field sum =
        plus(own_.at(single, targets, {0, 1}, magnetic).values, 1,
             integrals_ ? integrals_->at(sources_, targets, magnetic)
                        : SourceField(images_).at(single, targets, {0, 1}, magnetic).values);
    if (single.signature.pde != Pde::stokes) return sum;
    return plus(std::move(sum), 1, flow_from_wall(single, images_, targets.points));
  }
  [[nodiscard]] Field below(const Kernel& single, const Cloud& targets, bool magnetic) const {
    return integrals_
               ? integrals_->at(sources_, targets, magnetic)
               : scaled(1.0 + reflection_, own_.at(single, targets, {0, 1}, magnetic).values);
  }

  PointSources sources_;
  SourceField own_;
  Fresnel fresnel_;
  /// For waves at a penetrable substrate. Any other reflects all alike, and so has images.
  std::optional<Sommerfeld> integrals_;
  Complex reflection_;
  PointSources images_;
};

}  // namespace

SharedIncident SourceField::over_substrate(const Problem& problem, int dimension) const {
  return std::make_shared<BareSources>(sources_, problem, dimension);
}

}  // namespace zq

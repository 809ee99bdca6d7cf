// Plane waves at a substrate without bodies.
#include "solve/fresnel.h"
#include "solve/incident/plane_waves.h"
#include "support/error.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Nearer to the plane than so many radians, typed digits leave open which side a wave comes from.
constexpr double kLeastGlancing = 1e-6;

class BareWaves final : public Incident {
 public:
  BareWaves(const PlaneWaves& waves, const Problem& problem, int dimension)
      : fresnel_(problem, dimension),
        rate_(Complex(0, 1) * problem.parameters.wavenumber.value_or(0)) {
    for (Index c = 0; c < waves.columns(); ++c) {
      const Vec3 direction = waves.directions[c];
      const bool rises = direction[fresnel_.up()] > 0;
      if (std::abs(direction[fresnel_.up()]) < kLeastGlancing)
        throw InputError("wave {} grazes the substrate; let it come down toward that", c + 1);
      fresnel_.check(rises, fmt::format("the source of wave {}", c + 1));
      PlaneRay ray{.amplitude = waves.amplitudes.empty() ? Components{1} : waves.amplitudes[c]};
      for (int i = 0; i < 3; ++i) ray.direction[i] = direction[i] * (rises ? fresnel_.index() : 1);
      const auto [reflected, transmitted] = fresnel_.split(ray, rises);
      rays_[rises ? 1 : 0].push_back({ray, reflected});
      rays_[rises ? 0 : 1].push_back({transmitted});
    }
  }

  [[nodiscard]] Index columns() const override { return std::ssize(rays_[0]); }
  void check(const Boundary&, const Regions&, const Problem&) const override {}

  [[nodiscard]] Columns at(const Kernel& single, const Cloud& targets, Range columns,
                           bool magnetic) const override {
    const Index components = single.signature.rows;
    Columns values = Columns::zeros(targets.size() * components, columns.size());
    parallel_pieces(targets.size(), kTargetsAPiece, [&](Range piece) {
      for (Index n = piece.first * columns.size(); n < piece.last * columns.size(); ++n) {
        const auto [k, c] = std::div(n, columns.size());
        const bool below = targets.points[k][fresnel_.up()] < 0;
        for (const PlaneRay& ray : rays_[below ? 1 : 0][columns.first + c]) {
          Complex wave = std::exp(phase(ray, targets.points[k]));
          if (!targets.normals.empty()) wave *= phase(ray, targets.normals[k]);
          const Components own = magnetic ? fresnel_.magnetic(ray, below) : ray.amplitude;
          for (Index i = 0; i < components; ++i) values.row(k * components + i)[c] += wave * own[i];
        }
      }
    });
    return values;
  }

 private:
  [[nodiscard]] Complex phase(const PlaneRay& ray, const Vec3& point) const {
    return rate_ * dot(ray.direction, {point[0], point[1], point[2]});
  }

  Fresnel fresnel_;
  Complex rate_;
  /// Above the plane and below it, for each column.
  std::array<std::vector<std::vector<PlaneRay>>, 2> rays_;
};

}  // namespace

SharedIncident PlaneWaves::over_substrate(const Problem& problem, int dimension) const {
  return std::make_shared<BareWaves>(*this, problem, dimension);
}

}  // namespace zq

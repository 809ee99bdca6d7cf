// Plane waves at a substrate without bodies.
#include "solve/incident/plane_waves.h"
#include "support/error.h"

namespace zq {
namespace {

/// Nearer to the plane than so many radians, typed digits leave open which side a wave comes from.
constexpr double kLeastGlancing = 1e-6;

class BareWaves final : public Incident {
 public:
  BareWaves(const PlaneWaves& waves, const Problem& problem, int dimension)
      : fresnel_(problem, dimension), wavenumber_(problem.parameters.wavenumber.value_or(0)) {
    for (Index c = 0; c < waves.columns(); ++c) {
      const Vec3 direction = waves.directions[c];
      const bool rises = direction[fresnel_.up()] > 0;
      if (std::abs(direction[fresnel_.up()]) < kLeastGlancing)
        throw InputError("wave {} grazes the substrate; let it come down toward that", c + 1);
      fresnel_.check(rises, fmt::format("the source of wave {}", c + 1));
      const PlaneRay ray =
          rises ? waves.ray(c, fresnel_.index(), fresnel_.contrast()) : waves.ray(c);
      const auto [reflected, transmitted] = fresnel_.split(ray, rises);
      rays_[rises ? 1 : 0].push_back({ray, reflected});
      rays_[rises ? 0 : 1].push_back({transmitted});
    }
  }

  [[nodiscard]] Index columns() const override { return std::ssize(rays_[0]); }
  void check(const Boundary&, const Regions&, const Problem&) const override {}

  [[nodiscard]] Columns at(const Kernel& single, const Cloud& targets, Range columns,
                           bool magnetic) const override {
    const auto rays = [&](const Vec3& point, Index c) {
      return std::span(rays_[point[fresnel_.up()] < 0 ? 1 : 0][c]);
    };
    return sum_of_rays(rays, wavenumber_, single.signature.rows, targets, columns, magnetic);
  }

 private:
  Fresnel fresnel_;
  Complex wavenumber_;
  /// Above the plane and below it, for each column.
  std::array<std::vector<std::vector<PlaneRay>>, 2> rays_;
};

}  // namespace

SharedIncident PlaneWaves::over_substrate(const Problem& problem, int dimension) const {
  return std::make_shared<BareWaves>(*this, problem, dimension);
}

}  // namespace zq

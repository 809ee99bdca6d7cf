// A sphere-like body's working grid may have other parameters than the grid that it came with.
#pragma once

#include "geometry/location/gaps.h"
#include "geometry/symmetry/congruence.h"

namespace zq {

/// A Moebius map of the unit sphere of parameters. The default is the identity, which suits every
/// body; any other suits spheres alone.
class Reparametrisation {
 public:
  Reparametrisation() = default;
  /// The working north pole lies at the unit vector `pole` of the own parameters. A working ring at
  /// the colatitude t lies at the angle s from it, where tan(s / 2) = tan(t / 2) / crowding. So the
  /// steps are `crowding` times shorter at that pole, and as many times longer at the other.
  Reparametrisation(const Vec3& pole, double crowding);

  [[nodiscard]] bool is_identity() const { return *this == Reparametrisation(); }
  [[nodiscard]] Vec3 pole() const { return rotation_[2]; }
  [[nodiscard]] double crowding() const { return crowding_; }
  bool operator==(const Reparametrisation&) const = default;

  /// The body on a working grid, whose size counts all periods.
  [[nodiscard]] Body body_on(const Body& own, Size whole_grid_size) const;

  /// Each component is a scalar function of the point. Real fields stay real to round-off.
  [[nodiscard]] Field forward(const Field& field, const Grid& own, const Grid& working) const;
  [[nodiscard]] Field back(const Field& field, const Grid& working, const Grid& own) const;

 private:
  /// Its rows are the working axes, in the own parameters.
  Rotation rotation_ = kNoRotation;
  double crowding_ = 1;
};

struct WorkingLayout {
  Reparametrisation parameters;
  /// Of the whole grid.
  Size size;
};

/// For each body, the identity and its own size, unless other parameters are a clear gain:
/// - a sphere-like body with one near neighbour crowds its rings about the nearest point;
/// - bodies that may be symmetric about one axis get their poles on it;
/// - otherwise a slender one gets its poles on the long axis, and a flat one on the short axis.
/// The size then resolves the shape to the tolerance, or as well as the own grid does. It knows
/// nothing of the data. With periods, the poles stay on the z axis.
std::vector<WorkingLayout> suggested_layouts(const Boundary& boundary, double tolerance = 1e-8);

}  // namespace zq

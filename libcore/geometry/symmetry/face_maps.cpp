// The symmetries of a body whose ruled faces have no grid line around an axis.
#include <numeric>

#include "geometry/patches/patches.h"
#include "geometry/symmetry/congruence.h"
#include "geometry/symmetry/node_maps.h"

namespace zq {

namespace {

/// An axis keeps the second moments of the middles. One that misses them by this share is none.
constexpr double kKeptMoments = 1e-9;

Vec3 middle_of(const Face& face) {
  return face.point({Fraction::of(0.5), Fraction::of(0.5)}).rounded();
}

/// The bits of a symmetry reverse the first axis, reverse the second, and then exchange them.
std::array<Index, 2> image_in(int symmetry, std::array<Index, 2> place,
                              std::array<Index, 2> counts) {
  for (const int axis : {0, 1}) {
    if ((symmetry >> axis & 1) != 0) place[axis] = counts[axis] - 1 - place[axis];
  }
  return symmetry < 4 ? place : std::array{place[1], place[0]};
}

Vec3 mean_of_middles(const Patches& faces) {
  std::array<Extended, 3> sum{};
  for (const Patch& patch : faces.list) {
    for (int c = 0; c < 3; ++c) sum[c] += middle_of(patch.face)[c];
  }
  Vec3 centre{};
  for (int c = 0; c < 3; ++c) centre[c] = static_cast<double>(sum[c] / faces.list.size());
  return centre;
}

class FaceMaps final : public NodeMaps {
 public:
  FaceMaps(const Body& body, const Vec3& centre);

  [[nodiscard]] std::vector<Vec3> likely_axes() const override;
  [[nodiscard]] Index order_about(const Rotation& frame, Index most) const override;
  [[nodiscard]] std::vector<Vec3> likely_meridians(const Vec3& axis) const override;
  [[nodiscard]] std::optional<Images> turned(const Rotation& frame, Index order) const override {
    return images(turn_in(frame, 2 * kPi / static_cast<double>(order)));
  }
  [[nodiscard]] std::vector<Images> mirrored(const Rotation& mirror, bool) const override {
    const std::optional<Images> found = images(mirror);
    return found ? std::vector<Images>{*found} : std::vector<Images>();
  }

 private:
  /// A patch that is another's image, and the one of a square's eight symmetries that it takes.
  struct Match {
    std::size_t patch = 0;
    int symmetry = 0;
  };
  [[nodiscard]] std::optional<Match> match(std::size_t patch, const Rotation& map) const;
  /// If an orthogonal map takes each patch onto one with as many nodes.
  [[nodiscard]] std::optional<Images> images(const Rotation& map) const;
  /// The middles as far from an axis as the farthest, and as far along it. That one comes first.
  [[nodiscard]] std::vector<Vec3> outer_ring(const Vec3& axis) const;

  const Patches& patches_;
  double slack_;
  /// By patch, from the centre. The corners run across first.
  std::vector<Vec3> middles_;
  std::vector<std::array<Vec3, 4>> corners_;
};

FaceMaps::FaceMaps(const Body& body, const Vec3& centre)
    : NodeMaps(centre), patches_(*body.patches()), slack_(round_off_of_images(body)) {
  for (const Patch& patch : patches_.list) {
    const Face& face = patch.face;
    middles_.push_back(middle_of(face) - centre);
    corners_.push_back({face.edge.from - centre, face.opposite.from - centre, face.edge.to - centre,
                        face.opposite.to - centre});
  }
}

// Most axes are normal to a face, or pass through a vertex.
std::vector<Vec3> FaceMaps::likely_axes() const {
  std::vector<Vec3> axes;
  const auto offer = [&](const Vec3& way) {
    if (!(length(way) > slack_)) return;
    const Vec3 axis = normalized(way);
    const auto same = [&](const Vec3& known) { return length(cross(known, axis)) < kKeptMoments; };
    Vec3 image{};
    double size = 0;
    for (const Vec3& middle : middles_) {
      image = image + dot(middle, axis) * middle;
      size += dot(middle, middle);
    }
    if (length(cross(image, axis)) < kKeptMoments * size && std::ranges::none_of(axes, same))
      axes.push_back(axis);
  };
  for (const std::array<Vec3, 4>& corners : corners_) {
    offer(cross(corners[3] - corners[0], corners[2] - corners[1]));
    offer(corners[1]);
    offer(corners[0]);
  }
  return axes;
}

std::vector<Vec3> FaceMaps::outer_ring(const Vec3& axis) const {
  const auto radius = [&](const Vec3& point) { return length(cross(point, axis)); };
  std::vector<Vec3> ring{std::ranges::max(middles_, {}, radius)};
  for (const Vec3& middle : middles_) {
    if (middle != ring[0] && radius(middle) >= radius(ring[0]) - slack_ &&
        std::abs(dot(middle - ring[0], axis)) <= slack_)
      ring.push_back(middle);
  }
  return ring;
}

Index FaceMaps::order_about(const Rotation& frame, Index most) const {
  most = std::gcd(most, std::ssize(outer_ring(frame[2])));
  for (Index order = most; order > 1; --order) {
    if (most % order != 0) continue;
    const Rotation turn = turn_in(frame, 2 * kPi / static_cast<double>(order));
    std::size_t patch = 0;
    while (patch < middles_.size() && match(patch, turn)) ++patch;
    if (patch == middles_.size()) return order;
  }
  return 1;
}

std::vector<Vec3> FaceMaps::likely_meridians(const Vec3& axis) const {
  std::vector<Vec3> normals = outer_ring(axis);
  const Vec3 first = normals[0];
  for (Vec3& normal : normals)
    normal = normalized(normal == first ? cross(axis, first) : normal - first);
  return normals;
}

std::optional<FaceMaps::Match> FaceMaps::match(std::size_t patch, const Rotation& map) const {
  const auto near = [&](const Vec3& a, const Vec3& b) {
    return dot(a - b, a - b) <= slack_ * slack_;
  };
  const Vec3 middle = rotated(map, middles_[patch]);
  const std::size_t other =
      std::ranges::find_if(middles_, [&](const Vec3& each) { return near(each, middle); }) -
      middles_.begin();
  for (int symmetry = 0; other < middles_.size() && symmetry < 8; ++symmetry) {
    const auto fits = [&](Index corner) {
      const auto [i, j] = image_in(symmetry, {corner % 2, corner / 2}, {2, 2});
      return near(rotated(map, corners_[patch][corner]), corners_[other][i + 2 * j]);
    };
    if (fits(0) && fits(1) && fits(2) && fits(3)) return Match{other, symmetry};
  }
  return std::nullopt;
}

std::optional<std::vector<Index>> FaceMaps::images(const Rotation& map) const {
  std::vector<Index> all;
  for (std::size_t k = 0; k < middles_.size(); ++k) {
    const std::optional<Match> found = match(k, map);
    if (!found) return std::nullopt;
    const Patch& own = patches_.list[k];
    const Patch& other = patches_.list[found->patch];
    const int across = found->symmetry < 4 ? 0 : 1;
    if (own.count(0) != other.count(across) || own.count(1) != other.count(1 - across))
      return std::nullopt;
    for (Index node = 0; node < own.nodes().size(); ++node) {
      const auto [i, j] = image_in(found->symmetry, {node % own.count(0), node / own.count(0)},
                                   {own.count(0), own.count(1)});
      all.push_back(other.first + i + other.count(0) * j);
    }
  }
  return all;
}

}  // namespace

std::unique_ptr<NodeMaps> face_maps(const Body& body, std::optional<Vec3> centre) {
  return std::make_unique<FaceMaps>(body, centre ? *centre : mean_of_middles(*body.patches()));
}

}  // namespace zq

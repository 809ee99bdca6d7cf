// The symmetries of a body whose grid lines along u go around the axis.
#include <numeric>

#include "geometry/interpolation/fourier.h"
#include "geometry/symmetry/congruence.h"
#include "geometry/symmetry/node_maps.h"

namespace zq {
namespace {

/// The sum of the areas within the lines along u, as a vector. Any turn that moves u keeps it.
Vec3 swept_area(const Body& body) {
  const Vec3 centre = centre_of(body);
  std::array<Extended, 3> sum{};
  for (Index node = 0; node < body.nodes(); ++node) {
    const Vec3 part = cross(body.points()[node] - centre,
                            body.points()[body.grid().neighbours(node)[1]] - centre);
    for (int c = 0; c < 3; ++c) sum[c] += part[c];
  }
  return {static_cast<double>(sum[0]), static_cast<double>(sum[1]), static_cast<double>(sum[2])};
}

/// The image of each node of a grid, from that of its column and row.
template <class Image>
std::vector<Index> images_on(const Grid& grid, const Image& image) {
  std::vector<Index> all;
  all.reserve(grid.nodes());
  for (Index j = 0; j < grid.nv; ++j) {
    for (Index i = 0; i < grid.nu; ++i) all.push_back(image(i, j));
  }
  return all;
}

class LineMaps final : public NodeMaps {
 public:
  LineMaps(const Body& body, const Vec3& centre)
      : NodeMaps(centre), body_(body), swept_(swept_area(body)) {}

  [[nodiscard]] std::vector<Vec3> likely_axes() const override { return {swept_}; }

  // If a line repeats n times, its heights have only the modes 0, n, 2 n, ..., and its places
  // across the axis only those plus 1.
  [[nodiscard]] Index order_about(const Rotation& frame, Index order) const override {
    const Grid& grid = body_.grid();
    const double noise = round_off_of_images(body_);
    Fourier fourier(grid.nu);
    std::array<Field, 2> lists{Field(grid.nu), Field(grid.nu)};
    for (Index j = 0; j < grid.nv && order != 1; ++j) {
      for (Index i = 0; i < grid.nu; ++i) {
        const Vec3 own = rotated(frame, body_.points()[i + grid.nu * j] - centre());
        lists[0][i] = own[2];
        lists[1][i] = {own[0], own[1]};
      }
      for (const Index across : {0, 1}) {
        fourier.analyse(lists[across]);
        for (Index k = 0; k < grid.nu; ++k) {
          if (std::norm(lists[across][k]) > noise * noise)
            order = std::gcd(order, frequency(k, grid.nu) - across * sense_in(frame));
        }
      }
    }
    return order;
  }

  [[nodiscard]] std::vector<Vec3> likely_meridians(const Vec3& axis) const override {
    return {meridian_normal(axis, 0), meridian_normal(axis, -1)};
  }

  [[nodiscard]] std::optional<Images> turned(const Rotation& frame, Index order) const override {
    const Index nu = body_.grid().nu;
    const Index shift = sense_in(frame) * (nu / order);
    return images_on(body_.grid(), [&](Index i, Index j) { return wrap(i + shift, nu) + nu * j; });
  }

  // A mirror passes through a line's first node, or between that and its last.
  [[nodiscard]] std::vector<Images> mirrored(const Rotation&, bool across) const override {
    const Grid& grid = body_.grid();
    const auto ending_at = [&](Index end) {
      return images_on(grid, [&](Index i, Index j) {
        return across ? i + grid.nu * wrap(end - j, grid.nv) : wrap(end - i, grid.nu) + grid.nu * j;
      });
    };
    return {ending_at(0), ending_at(-1)};
  }

 private:
  [[nodiscard]] Index sense_in(const Rotation& frame) const {
    return dot(swept_, frame[2]) < 0 ? -1 : 1;
  }

  /// The normal of the plane that holds the axis, and lies midway between the first column of nodes
  /// and another.
  [[nodiscard]] Vec3 meridian_normal(const Vec3& axis, Index column) const {
    Vec3 longest{};
    for (Index first = 0; first < body_.nodes(); first += body_.grid().nu) {
      const Vec3 own =
          cross(axis, (body_.points()[first] - centre()) +
                          (body_.points()[first + wrap(column, body_.grid().nu)] - centre()));
      if (dot(own, own) > dot(longest, longest)) longest = own;
    }
    return normalized(longest);
  }

  const Body& body_;
  Vec3 swept_;
};

}  // namespace

std::unique_ptr<NodeMaps> line_maps(const Body& body, std::optional<Vec3> centre) {
  return std::make_unique<LineMaps>(body, centre ? *centre : centre_of(body));
}

}  // namespace zq

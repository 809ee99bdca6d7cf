#pragma once

#include "operators/space.h"
#include "solve/problem.h"

namespace zq {

/// A connected part of space that the solution lives in.
struct Region {
  KernelParameters medium;
  /// Those that bound it. If it is bounded, the outermost comes first.
  BodyList bodies{};
  Complex contrast = 1;
  /// Regions of one part share their layer potentials. Part 0 has the problem's own side. The
  /// regions of any other have one medium, and do not touch.
  std::size_t part = 0;
  /// For Maxwell, relative to those outside all bodies. A plane wave has |E| = |impedance H|.
  Complex permittivity = 1;
  Complex impedance = 1;
};

/// A body, with the regions on its sides. An impenetrable one has only one of them.
struct Border {
  Material material{};
  std::optional<std::size_t> outside{};
  std::optional<std::size_t> inside{};
};

/// The regions of a problem. The exterior is one region. Each outermost body holds one of the
/// interior, and each penetrable body holds another. The bodies in a region are its holes.
struct Regions {
  /// Refuses an open patch, a body that borders no region, and materials without a solution.
  Regions(const Boundary& boundary, const Problem& problem);

  std::vector<Region> all;
  /// By body.
  std::vector<Border> borders;
  /// For each body, 1 if there is a solution outside it, and else -1.
  std::vector<int> sides;
  std::size_t parts = 1;
  /// The body that is a substrate's plane. A region below it is a part of its own.
  std::optional<std::size_t> plane{};

  /// The bodies of each region.
  [[nodiscard]] std::vector<BodyList> groups() const;
  /// Those of one part's regions, which do not see one another's layers.
  [[nodiscard]] std::vector<BodyList> groups_of(std::size_t part) const;
  /// Each body with the solution on this side of it, as a group of its own. A plane is none.
  [[nodiscard]] std::vector<BodyList> each_with(int side) const;
  [[nodiscard]] BodyList penetrable() const;
  /// 1 if a part lies outside a body, -1 if inside, and 0 if it does not touch it.
  [[nodiscard]] int side_of(std::size_t part, std::size_t body) const;
  /// The region outside a body, or else the one inside.
  [[nodiscard]] const Region& beside(std::size_t body) const;
  [[nodiscard]] const KernelParameters& medium_of(std::size_t part) const;
  /// Whether a part is the problem's own side, or a substrate.
  [[nodiscard]] bool outer(std::size_t part) const {
    return part == 0 || (plane && side_of(part, *plane) < 0);
  }
  /// Of the medium that needs the shortest steps on the bodies.
  [[nodiscard]] Complex hardest_wavenumber() const;

  /// Whether every body is penetrable, and absorbs so much that none of its resonances is narrow.
  [[nodiscard]] bool all_absorb() const;

  /// Those of a boundary that is this body alone.
  [[nodiscard]] Regions of_body(std::size_t body) const;
  /// Whether two bodies would have the same equation, if each were alone.
  [[nodiscard]] bool alike(std::size_t a, std::size_t b) const;

  /// Where a point lies. One on a body counts for the region beside() it, and one inside an
  /// impenetrable body for none.
  struct Place {
    std::optional<std::size_t> region{};
    bool on_a_body = false;
  };
  [[nodiscard]] std::vector<Place> places_of(const Boundary& boundary, const Vectors& points) const;

 private:
  Regions() = default;
  void add_inside(std::size_t body, const KernelParameters& medium);
  void check_materials(const Problem& problem) const;

  /// By body, the number of those that hold it.
  std::vector<std::size_t> depths_;
};

/// Refuses an open patch.
void require_closed(const Boundary& boundary);

}  // namespace zq

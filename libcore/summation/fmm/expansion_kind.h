#pragma once

#include <functional>
#include <span>

#include "summation/fmm/octree.h"
#include "summation/planes.h"

namespace zq {

/// The frame of one box's expansion.
struct ExpansionFrame {
  Vec3 centre{};
  double edge = 1;
  int degree = 0;
  Complex wavenumber = 0;
};

/// A translation works on whole vectors. It may read so many numbers beyond an expansion's end, and
/// add 0 to them.
inline constexpr int kSpareNumbers = 7;

/// One translation from a multipole to a local expansion, which it adds to.
struct Translation {
  const double* multipole = nullptr;
  double* local = nullptr;
  Cell offset{};
  int degree = 0;
};

/// Carries out translations over one distance for a batch of planes. They are sorted by falling
/// degree.
using Translator = std::function<void(int planes, std::span<const Translation>)>;

/// All in which the fast sums on surfaces and on curves differ. Lengths are in units of a box's
/// edge, and k is the wavenumber in that unit. Times are over that of a direct Laplace pair on a
/// surface; they choose between ways that all meet the tolerance.
struct ExpansionKind {
  int highest_degree = 0;
  /// Pairs of boxes from this squared distance on are not split.
  int farthest_split = 0;
  /// About how many pairs a box's expansion serves.
  double pairs_of_a_box = 0;
  /// A pair is split when its direct sum takes longer than so many typical translations.
  double split_translations = 0;
  /// Their degree is that without waves, plus this share of |k|.
  double split_waves = 0;

  /// The numbers that an expansion holds for each plane.
  Index (*size)(int degree) = nullptr;
  /// How many of the planes that are left go through the expansions together. It may be one more.
  int (*batch)(Index left, bool waves) = nullptr;
  double (*translation_time)(int degree, int planes, bool waves) = nullptr;
  /// For forming or evaluating at one point, perhaps with dipoles or gradients.
  double (*point_time)(int degree, int planes, bool waves, bool vectors) = nullptr;

  /// Term n of the Green's function, for one point at `radius` from the centre and the other at
  /// `reach`, has the typical square regular[n] singular[n]. That is relative to the function's own
  /// size at `reach`, were the waves not to decay.
  std::vector<Extended> (*regular_squares)(Complex k, double radius, int degree) = nullptr;
  std::vector<Extended> (*singular_squares)(Complex k, double reach, int degree) = nullptr;

  /// Sets the multipole expansion of the charges and dipoles at the points in `range`.
  void (*form)(const ExpansionFrame& frame, const Vectors& points, const PlaneView& sources,
               Range range, double* expansion) = nullptr;
  /// Adds a local expansion's values and gradients at the points in `range`.
  void (*evaluate)(const ExpansionFrame& frame, const double* expansion, const Vectors& points,
                   Range range, const PlaneView& fields) = nullptr;
  /// For boxes with this edge, up to this degree.
  Translator (*translator)(Complex k, double edge, int distance_squared, int degree) = nullptr;

  /// The sizes of the batches for so many planes.
  [[nodiscard]] std::vector<int> batches(Index planes, bool waves) const {
    std::vector<int> sizes;
    for (; planes > 0; planes -= sizes.back()) sizes.push_back(batch(planes, waves));
    return sizes;
  }
};

/// For e^(i k r) / r.
extern const ExpansionKind kSphericalExpansions;
/// For (i pi / 2) H_0(k r), and for -log r if k = 0.
extern const ExpansionKind kCircularExpansions;

}  // namespace zq

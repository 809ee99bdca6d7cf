// What the direct sums work on at a time: one target in each lane, and some consecutive sources.
#if defined(ZQ_CHUNK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_CHUNK_INL_H
#undef ZQ_CHUNK_INL_H
#else
#define ZQ_CHUNK_INL_H
#endif

#include "summation/radials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

struct Chunk {
  Pack3 point;
  Pack3 normal;
  Pack puncture;
  /// Holds the punctures of all lanes.
  Range punctured;
  Range range;
  /// The sources in `range`, as a SourceList has them.
  const double* numbers = nullptr;
  Index size = 0;

  void aim(const Targets& targets, Index first, Index count) {
    point = load(targets.cloud.points, first, count);
    normal = targets.cloud.normals.empty() ? point : load(targets.cloud.normals, first, count);
    puncture = targets.punctures.empty() ? Pack(-1.0) : load(&targets.punctures[first], count);
    punctured = {static_cast<Index>(least_lane(puncture)),
                 static_cast<Index>(largest_lane(puncture)) + 1};
  }

  /// Moves over the sources of some ranges, at most `most` at a time, and calls visit() for each.
  template <class Visit>
  HWY_INLINE void sweep(const SourceList& sources, std::span<const Range> ranges, Index most,
                        const Visit& visit) {
    size = sources.size;
    for (const Range part : ranges) {
      for (Index start = part.first; start < part.last; start += most) {
        range = {start, std::min(start + most, part.last)};
        numbers = &sources.numbers[start * size];
        visit();
      }
    }
  }

  [[nodiscard]] Pack3 vector(Index k, Index place) const {
    const double* const from = numbers + k * size + place;
    return {from[0], from[1], from[2]};
  }
  [[nodiscard]] Pack3 separation(Index k) const { return point - vector(k, 0); }
  [[nodiscard]] bool may_be_punctured() const {
    return range.first < punctured.last && punctured.first < range.last;
  }
  /// The lanes that leave source k out.
  [[nodiscard]] Mask dropped(Index k) const {
    return equal(puncture, static_cast<double>(range.first + k));
  }
  template <int Dim>
  [[nodiscard]] Pair<Pack> pair(Index k, const Pack3& d) const {
    return make_pair<Dim>(d, Pack3{normal[0].v, normal[1].v, normal[2].v},
                          vector(k, kSourceNormal));
  }
};

/// Adds each lane's number to a target's; the targets lie `stride` apart.
HWY_INLINE void add_to_targets(const Pack& sum, double* first, Index stride, Index count) {
  const Lanes values = lanes(sum);
  for (Index lane = 0; lane < count; ++lane) first[lane * stride] += values[lane];
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

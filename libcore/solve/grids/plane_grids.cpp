// The grids of a substrate's plane. share/doc/method/substrates.md derives them.
#include "correction/graded/panels.h"
#include "geometry/location/plane.h"
#include "solve/grids/body_grids.h"

namespace zq {
namespace {

/// The shares of the digits that a band and a ring serve. From spheres and cylinders, against their
/// images and Sommerfeld's integral.
struct Shares {
  double band = 0;
  double ring = 0;
};
/// A target sees the density's poles, which are of a high order. The bodies feel little more than
/// the square of what is lost.
constexpr Shares kForTargets{.band = 1.2, .ring = 0.6};
constexpr Shares kForBodies{.band = 0.7, .ring = 0.4};
/// A side of a line takes so many nodes for each digit, and so many more for each radian of waves.
constexpr double kSideNodesADigit = 12;
constexpr double kSideNodesARadian = 1.5;
/// Away from the bodies, each side and each band ends so many times farther out than the last. That
/// gives a band the ellipse of the others. A side's nodes crowd toward its ends, so it can be
/// longer.
constexpr std::array<double, 2> kFaceGrowth{18, 4};
/// A last face that would widen the plane by less than this factor joins the one before.
constexpr double kLeastLastFace = 1.5;
/// Each node has an entry for each ring. With more than so many rings, a node counts as many times
/// more toward the limit.
constexpr double kUsualRings = 1000;

/// A long axis is cut into cells, each of which must hold its own waves.
double nodes_on_band(double decays, double phase) {
  const auto in_cells = [&](double cells) {
    return cells * wave_degree(decays, phase / (2 * cells), kFaceEllipse);
  };
  return in_cells(std::ceil((in_cells(1) + 1) / Crowding::kMostNodesACell));
}

/// Below bodies of revolution its ring is 0, and the working grids make it theirs.
class PlaneGrids final : public BodyGrids {
 public:
  PlaneGrids(const Body& own, Index order) : own_(own), order_(order) {}

  [[nodiscard]] Counts given() const override { return {{own_.patches()->counts()[0], 0}}; }

  [[nodiscard]] Body body_on(const Counts& counts) const override {
    if (counts.along[1] == 0) return own_;
    const Patches plane = plane_patches(window_for(counts), own_.dimension());
    return Body(graded_samples(plane, nodes_for(plane, counts)));
  }

  [[nodiscard]] double nodes_of(const Counts& counts) const override {
    if (counts.along[1] == 0) return static_cast<double>(own_.nodes());
    const Patches plane = plane_patches(window_for(counts), own_.dimension());
    const double nodes = nodes_with(plane, nodes_for(plane, counts));
    return own_.dimension() == 2
               ? nodes
               : nodes *
                     std::max(nodes / (static_cast<double>(counts.along[0]) * kUsualRings), 1.0);
  }

  [[nodiscard]] Counts first(const Chart&, const Needs& needs) const override {
    const double decays = -std::log(needs.tolerance);
    const PlaneWindow& window = *own_.window();
    const bool unseen = std::isinf(needs.distance);
    const Index ring =
        order_ == 0 ? 0
                    : first_ring(shares(unseen).ring * decays / window.ring_decay,
                                 needs.along_plane[1] * window.footprint, needs.tolerance, order_);
    return {.along = {ring, std::lround(decays / std::numbers::ln10) + 1},
            .wavenumber = needs.along_plane[1],
            .least_wavenumber = needs.along_plane[0],
            .unseen = unseen};
  }

  [[nodiscard]] Counts twin_of(const Counts& counts, double) const override {
    return stepped(counts, false);
  }

  [[nodiscard]] Counts grown(const Counts& counts, Growth growth, double) const override {
    return growth[0] > 1 ? stepped(counts, true) : counts;
  }

  // Its twin still serves one digit.
  [[nodiscard]] Counts shrunk(const Counts& counts) const override {
    return counts.along[1] > 2 ? stepped(counts, false) : counts;
  }

  // It has no data, and users do not see its density.
  [[nodiscard]] Field from_own(const Field& field, const Body& to) const override {
    return Field(std::ssize(field) / own_.nodes() * to.nodes());
  }
  [[nodiscard]] Field to_own(const Field& field, const Body& from) const override {
    return Field(std::ssize(field) / from.nodes() * own_.nodes());
  }

 private:
  [[nodiscard]] static Shares shares(bool unseen) { return unseen ? kForBodies : kForTargets; }
  [[nodiscard]] static double decays_of(const Counts& counts) {
    return static_cast<double>(counts.along[1]) * std::numbers::ln10;
  }

  [[nodiscard]] Counts stepped(Counts counts, bool up) const {
    if (counts.along[1] == 0) return counts;
    counts.along = {order_ == 0 ? 0 : next_ring(counts.along[0], order_, up),
                    counts.along[1] + (up ? 1 : -1)};
    return counts;
  }

  // What lies beyond a radius falls like a power of it, on a line times a logarithm. Waves also
  // cancel under a smooth window.
  [[nodiscard]] PlaneWindow window_for(const Counts& counts) const {
    PlaneWindow window = *own_.window();
    const double decays = decays_of(counts);
    const double cores = own_.dimension() == 3 ? std::exp(decays / 2) : decays * std::exp(decays);
    const double radius =
        window.core + std::min(cores * window.core, 2 * decays / counts.least_wavenumber);
    window.steepness = std::sqrt(decays);
    while (window.radii.back() < radius)
      window.radii.push_back(kFaceGrowth[own_.dimension() - 2] * window.radii.back());
    std::erase_if(window.radii, [&](double own) { return kLeastLastFace * own > radius; });
    window.radii.push_back(radius);
    return window;
  }

  // A face needs as many fewer digits as it adds less. The window is a wave too.
  [[nodiscard]] std::vector<Index> nodes_for(const Patches& plane, const Counts& counts) const {
    const PlaneWindow& window = plane.window.value();
    const int axes = own_.dimension() - 1;
    std::vector<Index> all;
    double inner = 0;
    for (const double outer : window.radii) {
      const double beyond = std::min(inner, 1 / counts.least_wavenumber) / window.core;
      const double decays =
          std::max(decays_of(counts) - axes * std::log(std::max(beyond, 1.0)), std::numbers::ln10);
      const double fading =
          outer > window.core ? 2 * decays / (window.radii.back() - window.core) : 0;
      const double phase = (counts.wavenumber + fading) * (outer - inner);
      const double nodes =
          axes == 2 ? nodes_on_band(shares(counts.unseen).band * decays, phase)
                    : kSideNodesADigit * decays / std::numbers::ln10 + kSideNodesARadian * phase;
      for (int side = axes; side < 3; ++side)
        all.insert(all.end(), {counts.along[0], rounded_count(nodes) + 1});
      inner = outer;
    }
    return all;
  }

  const Body& own_;
  /// Of the symmetry that it shares with the bodies.
  Index order_;
};

}  // namespace

std::unique_ptr<BodyGrids> plane_grids(const Body& own, Index order) {
  return std::make_unique<PlaneGrids>(own, order);
}

}  // namespace zq

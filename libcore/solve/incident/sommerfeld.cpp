#include "solve/incident/sommerfeld.h"

#include <map>

#include "kernels/bessel.h"
#include "rules/gauss.h"
#include "solve/incident/incident.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/threads.h"

namespace zq {
namespace {

/// A Gauss panel of so many nodes leaves 1e-14, if each wave turns by at most the second many
/// radians on it, and no singular point is nearer to its middle than the third many lengths.
constexpr Index kPathPanelNodes = 24;
constexpr double kPathPanelPhase = 24;
constexpr double kPathClearance = 0.65;
/// The path ends where its waves have fallen by e to this power. Their factor is at most a cube.
constexpr double kPathDecays = 40;
/// It comes back to the real axis this many times farther out than any singular point in its way.
constexpr double kPathOvershoot = 1.5;
/// One path serves the distances within this ratio.
constexpr double kPathRatio = std::numbers::sqrt2;

/// From a strength to a field. The axes go from the source toward the target along the plane, then
/// across that, and then up. A scalar takes the last.
using Tensor = std::array<Components, 3>;

/// Where a target lies from a source.
struct Separation {
  double along = 0;
  double source_height = 0;
  double target_height = 0;

  [[nodiscard]] double height() const { return source_height + target_height; }
  [[nodiscard]] double distance() const { return std::hypot(along, height()); }
};

/// J_0 and J_1, or on a line the cosine and the sine. A branch of 1 or -1 takes their part that
/// dies above the real axis, or below it.
BesselPair ring_waves(Complex z, int branch, int dimension) {
  if (branch < 0 || z.imag() < 0) {
    const BesselPair mirrored = ring_waves(std::conj(z), -branch, dimension);
    return {std::conj(mirrored.order0), std::conj(mirrored.order1)};
  }
  if (branch == 0 && dimension == 2) return {std::cos(z), std::sin(z)};
  if (branch == 0) return z == 0.0 ? BesselPair{1, 0} : bessel_j(z);
  const Complex wave = 0.5 * std::exp(Complex(-z.imag(), z.real()));
  const BesselPair own = dimension == 2 ? BesselPair{1, Complex(0, -1)} : scaled_hankel(z);
  return {wave * own.order0, wave * own.order1};
}

}  // namespace

/// The nodes of the integral. Its variable is the part of a wave's direction along the plane, and
/// all lengths are in radians of the waves above.
class Sommerfeld::Path {
 public:
  struct Wanted {
    bool below = false;
    bool slopes = false;
    bool magnetic = false;
  };

  /// For distances from the least one on. If they are `shallow`, the waves die sooner off the real
  /// axis than along it.
  Path(const Sommerfeld& of, Wanted wanted, double least, bool shallow)
      : of_(of),
        wanted_(wanted),
        most_(kPathRatio * least),
        singular_(of.fresnel_.singular_points()) {
    const double tail = std::numbers::sqrt2 * kPathDecays / least;
    double turn = 2 / least;
    for (const Complex point : singular_) {
      if (point.imag() < tail) turn = std::max(turn, kPathOvershoot * point.real());
    }
    if (!(turn * least <= kPathOvershoot * kPathRatio * limits::kPhaseOverSubstrate)) {
      throw InputError(
          "over a penetrable substrate, a point source must lie within {:g} radians of its "
          "shortest waves from the bodies and the targets; give a plane wave instead",
          limits::kPhaseOverSubstrate);
    }
    const Complex dip = Complex(1, -1) / most_;
    cover(0, dip, 0);
    cover(dip, turn - std::conj(dip), 0);
    cover(turn - std::conj(dip), turn, 0);
    for (const int branch : shallow ? std::vector{1, -1} : std::vector{0})
      cover(turn, turn + std::polar(tail, branch * kPi / 4), branch);
  }

  // These are the means around a ring, of each node's tensor as it turns with its wave.
  [[nodiscard]] Tensor integral(const Separation& to) const {
    Tensor sum{};
    for (const Node& node : nodes_) {
      const Complex z = node.place * to.along;
      const Complex exponent = node.rates[0] * to.source_height + node.rates[1] * to.target_height;
      if (exponent.real() - node.branch * z.imag() < -2 * kPathDecays) continue;
      const Complex wave = std::exp(exponent);
      const auto [order0, order1] = ring_waves(z, node.branch, of_.dimension_);
      const Complex even = wave * order0;
      const Complex odd = Complex(0, 1) * wave * order1;
      const Complex sines = z == 0.0 ? wave / 2.0 : wave * order1 * std::conj(z) / std::norm(z);
      const Tensor& own = node.tensor;
      sum[2][2] += times(even, own[2][2]);
      for (const int i : {0, 1}) {
        sum[i][2] += times(odd, own[i][2]);
        sum[2][i] += times(odd, own[2][i]);
        sum[i][i] += times(even - sines, own[i][i]) + times(sines, own[1 - i][1 - i]);
        sum[i][1 - i] += times(even - sines, own[i][1 - i]) - times(sines, own[1 - i][i]);
      }
    }
    return sum;
  }

 private:
  struct Node {
    Complex place;
    int branch = 0;
    /// Of the exponent, along the heights of the source and of the target.
    std::array<Complex, 2> rates{};
    /// Of the wave that runs along the first axis, times the weight.
    Tensor tensor{};
  };

  [[nodiscard]] Node node_at(Complex place, Complex weight, int branch) const {
    const Complex rate(0, of_.wavenumber_);
    const Complex root = std::sqrt((1.0 - place) * (1.0 + place));
    const Complex down = root.imag() < 0 ? -root : root;
    const Components direction{place, 0, -down};
    weight *= (of_.dimension_ == 3 ? rate * place / (4 * kPi) : Complex(0, 0.5 / kPi)) / down;
    Node node{place, branch};
    for (int j = of_.light_ ? 0 : 2; j < 3; ++j) {
      Components strength{};
      strength[j] = rate * weight;
      // Only E's part across the plane of incidence counts, and that is the current's own.
      const PlaneRay ray = of_.fresnel_.split(
          {direction, of_.light_ ? strength : Components{weight}, cross(direction, strength)},
          false)[wanted_.below ? 1 : 0];
      node.rates = {Complex(0, 1) * down, Complex(0, wanted_.below ? -1 : 1) * ray.direction[2]};
      for (int i = 0; i < 3; ++i) {
        node.tensor[i][j] = of_.light_       ? (wanted_.magnetic ? ray.magnetic : ray.amplitude)[i]
                            : wanted_.slopes ? rate * ray.direction[i] * ray.amplitude[0]
                            : i == 2         ? ray.amplitude[0]
                                             : 0;
      }
    }
    return node;
  }

  void cover(Complex from, Complex to, int branch) {
    const Complex middle = (from + to) / 2.0;
    const std::array ends{node_at(from, 0, branch).rates, node_at(to, 0, branch).rates};
    const double change = std::max({std::abs(to - from), std::abs(ends[1][0] - ends[0][0]),
                                    std::abs(ends[1][1] - ends[0][1])});
    const auto near = [&](Complex point) {
      return std::min(std::abs(middle - point), std::abs(middle + point)) <
             kPathClearance * std::abs(to - from);
    };
    if (middle != from && middle != to &&
        (change * most_ > kPathPanelPhase || std::ranges::any_of(singular_, near))) {
      cover(from, middle, branch);
      return cover(middle, to, branch);
    }
    for (const UnitNode& node : unit_gauss_rule(kPathPanelNodes))
      nodes_.push_back(node_at(from + node.place * (to - from), node.weight * (to - from), branch));
  }

  const Sommerfeld& of_;
  Wanted wanted_;
  double most_;
  Field singular_;
  std::vector<Node> nodes_;
};

// The path passes below all singular points, which is right for waves that run with their energy.
Sommerfeld::Sommerfeld(const Problem& problem, int dimension)
    : fresnel_(problem, 3),
      wavenumber_(problem.parameters.wavenumber.value_or(0).real()),
      dimension_(dimension),
      light_(problem.pde == Pde::maxwell) {
  fresnel_.check(false, "a point source");
  const auto unfit = [](Complex point) {
    return !(point.real() * point.imag() >= -kTermRoundOff * std::norm(point));
  };
  if (std::ranges::any_of(fresnel_.singular_points(), unfit) ||
      (fresnel_.contrast().real() < 0 && std::pow(fresnel_.index(), 2).real() > 0)) {
    throw InputError(
        "a point source needs a substrate whose waves run with their energy, and this one has a "
        "negative index or resonates; give a plane wave instead");
  }
}

// The nodes of a ring about a source follow one another, and share their integral.
Field Sommerfeld::at(const PointSources& sources, const Cloud& targets, bool magnetic) const {
  const Index components = light_ ? 3 : 1;
  const int axis = dimension_ - 1;
  Vec3 up{};
  up[axis] = 1;
  Field values(targets.size() * components);
  parallel_pieces(targets.size(), kTargetsAPiece, [&](Range piece) {
    const Path::Wanted wanted{targets.points[piece.first][axis] < 0, !targets.normals.empty(),
                              magnetic};
    std::map<std::pair<double, bool>, Path> paths;
    Separation last;
    Tensor tensor{};
    for (Index n = 0; n < piece.size() * sources.positions.size(); ++n) {
      const auto [source, place] = std::div(n, piece.size());
      const Index k = piece.first + place;
      Vec3 level = targets.points[k] - sources.positions[source];
      level[axis] = 0;
      const Separation own{wavenumber_ * length(level),
                           wavenumber_ * sources.positions[source][axis],
                           wavenumber_ * std::abs(targets.points[k][axis])};
      if (own.source_height != last.source_height ||
          std::hypot(own.along - last.along, own.height() - last.height()) >
              kTermRoundOff * own.distance()) {
        const double least =
            std::pow(kPathRatio, std::floor(std::log(own.distance()) / std::log(kPathRatio)));
        const bool shallow = own.along > own.height();
        last = own;
        tensor = paths.try_emplace({least, shallow}, *this, wanted, least, shallow)
                     .first->second.integral(own);
      }
      const Vec3 along = own.along > 0 ? normalized(level) : Vec3{1, 0, 0};
      const std::array frame{along, cross(up, along), up};
      const Complex* const given = &sources.strengths[source * components];
      Components strength{0, 0, given[0]};
      for (int j = 0; light_ && j < 3; ++j)
        strength[j] = dot(as_complex(frame[j]), {given[0], given[1], given[2]});
      for (int i = 0; i < 3; ++i) {
        const Vec3 shares =
            light_ ? frame[i] : Vec3{dot(frame[i], wanted.slopes ? targets.normals[k] : up)};
        for (Index c = 0; c < components; ++c)
          values[k * components + c] += shares[c] * dot(tensor[i], strength);
      }
    }
  });
  return values;
}

}  // namespace zq

#include "solve/incident/regular_waves.h"

#include <map>
#include "kernels/bessel.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The modes' waves on one circle about the axis, in the formulas of
/// share/doc/method/t-matrices.md. They lack their phases around it, and a vector has its parts
/// along the unit vectors of the helicities -1, 0 and 1. It refers to the basis.
class WavesOnACircle {
 public:
  WavesOnACircle(const WaveBasis& basis, Complex phase, double down)
      : basis_(basis), bessels_(regular_bessels(basis.dimension, phase, basis.degree + 1)) {
    for (const int s : {-1, 0, 1}) harmonics_[s + 1] = basis.harmonics({down, 0}, s);
  }

  [[nodiscard]] Components value(const WaveBasis::Mode& mode) const {
    return with_harmonics(mode, {0, bessels_[mode.degree], 0});
  }

  /// Over the wavenumber. In the plane, the two circular vectors add up to one around the centre.
  [[nodiscard]] Components gradient(const WaveBasis::Mode& mode) const {
    const auto l = static_cast<double>(mode.degree);
    const Complex across =
        over_argument(mode.degree) / std::numbers::sqrt2 *
        (basis_.dimension == 3 ? -std::sqrt(l * (l + 1)) : static_cast<double>(mode.order));
    return with_harmonics(mode, {across, slope(mode.degree), across});
  }

  [[nodiscard]] Components electric(const WaveBasis::Mode& mode) const {
    const auto l = static_cast<double>(mode.degree);
    const Complex even = Complex(0, -0.5) * (slope(mode.degree) + over_argument(mode.degree));
    const Complex odd = 0.5 * mode.helicity * bessels_[mode.degree];
    return with_harmonics(
        mode, {even - odd, Complex(0, std::sqrt(l * (l + 1) / 2)) * over_argument(mode.degree),
               even + odd});
  }

 private:
  /// The degree 0 takes it times 0.
  [[nodiscard]] Complex over_argument(Index l) const {
    return l == 0 ? 0
                  : (bessels_[l - 1] + bessels_[l + 1]) /
                        static_cast<double>(2 * l + basis_.dimension - 2);
  }
  [[nodiscard]] Complex slope(Index l) const {
    return static_cast<double>(l) * over_argument(l) - bessels_[l + 1];
  }

  [[nodiscard]] Components with_harmonics(const WaveBasis::Mode& mode, Components factors) const {
    for (int s = 0; s < 3; ++s) factors[s] *= harmonics_[s][basis_.scalar_place(mode)].real();
    return factors;
  }

  const WaveBasis& basis_;
  Field bessels_;
  std::array<Field, 3> harmonics_;
};

}  // namespace

// A column has consecutive orders of one degree and helicity, or in the plane of any degrees.
RegularWaves::RegularWaves(const WaveBasis& basis, Index solved, Index turns, bool one_scale)
    : basis_(basis), modes_(basis.modes()), solved_(solved), turns_(turns), one_scale_(one_scale) {
  std::map<std::tuple<Index, Index, int>, Index> known;
  for (const auto& [degree, order, helicity] : modes_) {
    const Index own = basis.dimension == 3 ? degree : solved;
    const bool probe = degree > solved;
    const auto key = probe ? std::tuple(solved + 1, Index{0}, 0)
                           : std::tuple(own, turns == 0 ? 0 : (order + own) / turns, helicity);
    const double phase = probe ? std::pow(columns_.size(), 2) * std::numbers::phi : 0;
    columns_.push_back(known.emplace(key, std::ssize(known)).first->second);
    weights_.push_back(basis.whole() * quarter_turns(degree) * std::polar(1.0, 2 * kPi * phase));
  }
}

std::vector<Components> RegularWaves::on_circle(Complex phase, double down, bool slopes,
                                                bool magnetic) const {
  const WavesOnACircle waves(basis_, phase, down);
  std::vector<Components> all(modes_.size());
  for (std::size_t m = 0; m < modes_.size(); ++m) {
    const WaveBasis::Mode& mode = modes_[m];
    all[m] = basis_.light ? waves.electric(mode)
             : slopes     ? waves.gradient(mode)
                          : waves.value(mode);
    const Complex weight = magnetic ? times(Complex(0, -mode.helicity), weights_[m]) : weights_[m];
    for (Complex& part : all[m]) part = times(weight, part);
  }
  return all;
}

std::vector<Components> RegularWaves::by_column(const std::vector<Components>& circle,
                                                double around) const {
  Field phases;
  for (Index m = -basis_.degree; m <= basis_.degree; ++m)
    phases.push_back(std::polar(1.0, static_cast<double>(m) * around));
  std::vector<Components> sums(columns());
  for (std::size_t m = 0; m < modes_.size(); ++m) {
    for (int s = 0; s < 3; ++s)
      sums[columns_[m]][s] += times(phases[modes_[m].order + basis_.degree], circle[m][s]);
  }
  return sums;
}

// The nodes of a body of revolution lie on few circles, to within round-off.
Columns RegularWaves::at(const Kernel& single, const Cloud& targets, Range columns,
                         bool magnetic) const {
  constexpr Index kPointsAPiece = 128;
  constexpr double kSameCircle = 2e-15;
  const Index components = single.signature.rows;
  const bool slopes = !targets.normals.empty();
  Columns values = Columns::zeros(targets.size() * components, columns.size());
  parallel_pieces(targets.size(), kPointsAPiece, [&](Range piece) {
    std::vector<Components> circle;
    Complex known = 0;
    for (Index k = piece.first; k < piece.last; ++k) {
      const Vec3 offset = targets.points[k] - basis_.centre;
      const WaveBasis::Angles angles = basis_.angles_of(offset);
      if (const Complex place = std::polar(length(offset), angles.down);
          !(std::abs(place - known) < kSameCircle * length(offset))) {
        circle = on_circle(single.wavenumber * length(offset), angles.down, slopes, magnetic);
        known = place;
      }
      const std::vector<Components> sums = by_column(circle, angles.around);
      for (int s = 0; s < 3; ++s) {
        Components along =
            basis_.light || slopes ? basis_.unit_vector(angles, s - 1) : Components{1};
        if (slopes)
          along[0] = single.wavenumber * dot(along, {targets.normals[k][0], targets.normals[k][1],
                                                     targets.normals[k][2]});
        for (Index n = 0; n < components * columns.size(); ++n)
          values.row(k * components)[n] +=
              times(along[n / columns.size()], sums[columns.first + n % columns.size()][s]);
      }
    }
  });
  return values;
}

SharedIncident RegularWaves::likeness(const Ball& ball, Complex, Complex) const {
  return length(ball.centre - basis_.centre) <= ball.radius ? std::make_shared<RegularWaves>(*this)
                                                            : nullptr;
}

}  // namespace zq

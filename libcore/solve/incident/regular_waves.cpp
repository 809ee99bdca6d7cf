#include "solve/incident/regular_waves.h"

#include <map>
#include "kernels/bessel.h"
#include "support/threads.h"

namespace zq {
namespace {

/// All modes' waves at one point, in the formulas of share/doc/method/t-matrices.md. It refers to
/// the basis.
class WavesAtAPoint {
 public:
  WavesAtAPoint(const WaveBasis& basis, Complex wavenumber, const Vec3& offset, bool vectors)
      : basis_(basis),
        bessels_(regular_bessels(basis.dimension, wavenumber * length(offset), basis.degree + 1)) {
    const WaveBasis::Angles angles = basis.angles_of(offset);
    for (const int s : vectors ? std::vector{-1, 0, 1} : std::vector{0}) {
      harmonics_[s + 1] = basis.harmonics(angles, s);
      units_[s + 1] = basis.unit_vector(angles, s);
    }
  }

  [[nodiscard]] Complex value(const WaveBasis::Mode& mode) const {
    return bessels_[mode.degree] * harmonics_[1][basis_.scalar_place(mode)];
  }

  /// Over the wavenumber. In the plane, the two circular vectors add up to one around the centre.
  [[nodiscard]] Components gradient(const WaveBasis::Mode& mode) const {
    const auto l = static_cast<double>(mode.degree);
    const Complex across =
        over_argument(mode.degree) / std::numbers::sqrt2 *
        (basis_.dimension == 3 ? -std::sqrt(l * (l + 1)) : static_cast<double>(mode.order));
    return combined(mode, {across, slope(mode.degree), across});
  }

  [[nodiscard]] Components electric(const WaveBasis::Mode& mode) const {
    const auto l = static_cast<double>(mode.degree);
    const Complex even = Complex(0, -0.5) * (slope(mode.degree) + over_argument(mode.degree));
    const Complex odd = 0.5 * mode.helicity * bessels_[mode.degree];
    return combined(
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

  [[nodiscard]] Components combined(const WaveBasis::Mode& mode, const Components& factors) const {
    Components sum{};
    for (int s = 0; s < 3; ++s) {
      const Complex own = times(factors[s], harmonics_[s][basis_.scalar_place(mode)]);
      for (int c = 0; c < 3; ++c) sum[c] += times(own, units_[s][c]);
    }
    return sum;
  }

  const WaveBasis& basis_;
  Field bessels_;
  /// For the helicities -1, 0 and 1.
  std::array<Field, 3> harmonics_;
  std::array<Components, 3> units_{};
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

Columns RegularWaves::at(const Kernel& single, const Cloud& targets, Range columns,
                         bool magnetic) const {
  constexpr Index kPointsAPiece = 16;
  const Index components = single.signature.rows;
  const bool slopes = !targets.normals.empty();
  const auto wave = [&](const WavesAtAPoint& waves, const WaveBasis::Mode& mode, Index target) {
    if (basis_.light) return waves.electric(mode);
    if (!slopes) return Components{waves.value(mode)};
    const Vec3 normal = targets.normals[target];
    return Components{single.wavenumber *
                      dot(waves.gradient(mode), {normal[0], normal[1], normal[2]})};
  };
  Columns values = Columns::zeros(targets.size() * components, columns.size());
  parallel_pieces(targets.size(), kPointsAPiece, [&](Range piece) {
    for (Index k = piece.first; k < piece.last; ++k) {
      const WavesAtAPoint waves(basis_, single.wavenumber, targets.points[k] - basis_.centre,
                                basis_.light || slopes);
      for (std::size_t m = 0; m < modes_.size(); ++m) {
        if (columns_[m] < columns.first || columns_[m] >= columns.last) continue;
        const Components own = wave(waves, modes_[m], k);
        const Complex weight =
            magnetic ? Complex(0, -modes_[m].helicity) * weights_[m] : weights_[m];
        for (Index c = 0; c < components; ++c)
          values.row(k * components + c)[columns_[m] - columns.first] += times(weight, own[c]);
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

#include "physics/scattering/orientations.h"

#include "accuracy/direction_rule.h"
#include "physics/scattering/mueller.h"
#include "rules/gauss.h"
#include "rules/wigner_d.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Averages over the direction of a plane wave, and over the scattering plane about it.
class Tumbling {
 public:
  Tumbling(const TMatrix& matrix, double tolerance)
      : basis_(matrix.waves().basis().up_to(matrix.degree_for(kDirectionsShare * tolerance))),
        modes_(basis_.modes()),
        turns_(matrix.waves().turns()),
        columns_(modes_.size()) {
    basis_.frame = kNoRotation;
    parallel_for(std::ssize(modes_), [&](Index incident) {
      for (Index scattered = 0; scattered < std::ssize(modes_); ++scattered) {
        if (const Complex entry = matrix.at(scattered, incident); entry != 0.0)
          columns_[incident].emplace_back(scattered, entry);
      }
    });
  }

  [[nodiscard]] const WaveBasis& basis() const { return basis_; }

  // Amplitudes turn with the wave twice, so their products have four times the degree.
  [[nodiscard]] std::vector<MuellerSum> at(const std::vector<double>& angles) const {
    constexpr Index kPieces = 16;
    std::vector<std::vector<Field>> harmonics(angles.size());
    parallel_for(std::ssize(angles), [&](Index k) {
      for (const int helicity : basis_.helicities())
        harmonics[k].push_back(basis_.harmonics(basis_.dimension == 3
                                                    ? WaveBasis::Angles{angles[k], 0}
                                                    : WaveBasis::Angles{0, angles[k]},
                                                helicity));
    });
    const DirectionRule rule(basis_.dimension, 2 * basis_.degree, kNoRotation, turns_);
    std::vector sums(kPieces, std::vector<MuellerSum>(angles.size()));
    parallel_for(kPieces, [&](Index piece) {
      for (Index k = piece; k < rule.directions.size(); k += kPieces) {
        const WaveBasis::Angles direction = basis_.angles_of(rule.directions[k]);
        const std::vector<Field> far = turned_to(direction, scattered(direction));
        for (std::size_t a = 0; a < angles.size(); ++a)
          add(far, harmonics[a], rule.weights[k] / basis_.whole(), sums[piece][a]);
      }
    });
    for (Index k = std::ssize(angles); k < kPieces * std::ssize(angles); ++k)
      sums[0][k % angles.size()].add(sums[k / angles.size()][k % angles.size()]);
    return sums[0];
  }

 private:
  /// For each helicity of the plane wave, the harmonics of its far field.
  [[nodiscard]] std::vector<Field> scattered(WaveBasis::Angles direction) const {
    std::vector<Field> all;
    for (const int helicity : basis_.helicities()) {
      const Field shares = basis_.harmonics(direction, helicity);
      Field& own = all.emplace_back(modes_.size());
      for (std::size_t incident = 0; incident < modes_.size(); ++incident) {
        if (modes_[incident].helicity != helicity) continue;
        const Complex share = std::conj(shares[basis_.scalar_place(modes_[incident])]);
        for (const auto& [row, entry] : columns_[incident]) own[row] += times(entry, share);
      }
    }
    return all;
  }

  /// The same in a frame where the wave travels along z, or in the plane along x.
  [[nodiscard]] std::vector<Field> turned_to(WaveBasis::Angles direction,
                                             std::vector<Field> given) const {
    for (Field& own : given) {
      for (std::size_t k = 0; k < own.size(); ++k)
        own[k] *= std::polar(1.0, static_cast<double>(modes_[k].order) * direction.around);
    }
    if (basis_.dimension == 2) return given;
    const Index count = std::ssize(given);
    const Index orders = 2 * basis_.degree + 1;
    std::vector turned(count, Field(modes_.size()));
    for (Index pair = 0; pair < orders * orders; ++pair) {
      const Index from = pair / orders - basis_.degree;
      const Index to = pair % orders - basis_.degree;
      const std::vector<double> d = wigner_d(from, to, direction.down, basis_.degree);
      for (Index l = std::max({std::abs(from), std::abs(to), modes_[0].degree}); l <= basis_.degree;
           ++l) {
        for (Index k = 0; k < count * count; ++k)
          turned[k / count][basis_.place_of({l, to, 1}) + k % count] +=
              d[l] * given[k / count][basis_.place_of({l, from, 1}) + k % count];
      }
    }
    return turned;
  }

  /// As the scattering plane turns, each order less the incident helicity has a phase of its own.
  /// So those do not interfere in the mean. In the plane there is no such turn.
  void add(const std::vector<Field>& far, const std::vector<Field>& harmonics, double weight,
           MuellerSum& sum) const {
    const bool turns = basis_.dimension == 3;
    std::vector<MuellerSum::Amplitudes> by_phase(turns ? 2 * basis_.degree + 3 : 1);
    for (Index in = 0; in < std::ssize(far); ++in) {
      const int helicity = basis_.helicities()[in];
      for (std::size_t k = 0; k < modes_.size(); ++k) {
        const WaveBasis::Mode& mode = modes_[k];
        const Index out = mode.helicity < 0 ? 1 : 0;
        by_phase[turns ? mode.order - helicity + basis_.degree + 1 : 0][2 * out + in] +=
            times(far[in][k], harmonics[out][basis_.scalar_place(mode)]);
      }
    }
    for (const MuellerSum::Amplitudes& amplitudes : by_phase) sum.add(weight, amplitudes);
  }

  WaveBasis basis_;
  std::vector<WaveBasis::Mode> modes_;
  Index turns_;
  /// For each incident mode, the scattered ones that it has.
  std::vector<std::vector<std::pair<Index, Complex>>> columns_;
};

}  // namespace

// The rule over the angle is that of a single ring or meridian of directions.
Field mean_sections(const TMatrix& matrix, const Optics& optics, double tolerance, Budget& budget,
                    double& gain) {
  const Tumbling tumbling(matrix, tolerance);
  const WaveBasis& basis = tumbling.basis();
  const DirectionRule rule(basis.dimension, basis.degree + 1, kNoRotation,
                           basis.dimension == 3 ? 0 : 1);
  std::vector<double> angles;
  for (Index k = 0; k < rule.directions.size(); ++k) {
    const WaveBasis::Angles own = basis.angles_of(rule.directions[k]);
    angles.push_back(basis.dimension == 3 ? own.down : own.around);
  }
  angles.push_back(kPi);
  const std::vector<MuellerSum> sums = tumbling.at(angles);
  Optics::Pattern pattern{.backward = sums.back().elements(basis.light)[0].real()};
  for (Index k = 0; k < rule.directions.size(); ++k) {
    const double square = rule.weights[k] * sums[k].elements(basis.light)[0].real();
    pattern.squares += square;
    pattern.cosines += square * std::cos(angles[k]);
  }
  pattern.sizes = std::sqrt(basis.whole() * pattern.squares);
  for (Index mode = 0; mode < matrix.waves().basis().size(); ++mode)
    pattern.forward += matrix.at(mode, mode) / basis.of_all_waves();
  return optics.sections_of(pattern, budget, gain);
}

Field mean_mueller(const TMatrix& matrix, const Optics& optics, const std::vector<double>& angles,
                   double tolerance, Budget& budget, double& gain) {
  Field all;
  for (const MuellerSum& sum : Tumbling(matrix, tolerance).at(angles))
    append(all, scaled(optics.mueller_scale(), sum.elements(matrix.waves().basis().light)));
  gain = optics.scale_for_mueller(largest_size(all), budget);
  return all;
}

}  // namespace zq

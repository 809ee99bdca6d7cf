#include "zeta/lattice_zeta.h"

#include "zeta/cloud_sum.h"
#include "zeta/epstein.h"
#include "zeta/harmonic_sums.h"

namespace zq {
namespace {

using Coordinates = LatticeVector<Extended>;

/// A sum's error is up to so many roundings of its terms, and one more for each unit of |s|, since
/// powers multiply the distances' errors. `bench lattices` measures it.
constexpr double kRoundingsOfTerms = 3;
/// In doubles, the result as a whole has so many times that again.
constexpr double kCommonRoundings = 3;

template <class Real>
std::complex<Real> turned(Extended turns) {
  const auto rest = static_cast<Real>(turns - std::rint(static_cast<double>(turns)));
  return rest == 0 ? 1 : std::polar<Real>(1, 2 * std::numbers::pi_v<Real> * rest);
}

/// The two sums of Ewald's split, in a lattice's coordinates.
struct EwaldSplit {
  EwaldSplit(const BravaisLattice& own, const LatticeZetaRequest& asked)
      : lattice(own),
        request(asked),
        shift(own.place_of(asked.shift)),
        phase(own.turns_of(asked.phase)) {
    for (int i = 0; i < own.dimension(); ++i) {
      less_shift[i] = -shift.rest[i];
      less_phase[i] = -phase.rest[i];
      dual_turns -= shift.rest[i] * phase.rest[i];
      turns += asked.regularized ? shift.rest[i] * (phase.whole[i] + phase.rest[i])
                                 : -shift.whole[i] * phase.rest[i];
      singular[own.dimension() - 1 - i] = phase.whole[i];
    }
  }

  template <class Real>
  [[nodiscard]] LatticeCloud<Real> direct() const {
    return lattice.cloud<Real>(shift.rest, less_phase);
  }
  template <class Real>
  [[nodiscard]] LatticeCloud<Real> dual() const {
    return lattice.dual_cloud<Real>(less_phase, less_shift);
  }
  [[nodiscard]] bool on_a_point() const { return shift.rest == Coordinates{}; }
  [[nodiscard]] bool in_phase() const { return phase.rest == Coordinates{}; }
  /// The cell's volume is not quite a power of its rounded length.
  [[nodiscard]] Extended dual_scale() const {
    Extended scale = 1 / lattice.volume();
    for (int i = 0; i < lattice.dimension(); ++i) scale *= lattice.length();
    return scale;
  }

  /// `factor` is (pi / length^2)^a / Gamma(a), and `dual_factor` a power of the split point.
  template <class Real>
  [[nodiscard]] CloudSum<Real> joined(std::complex<Real> factor, const CloudSum<Real>& near,
                                      std::complex<Real> dual_factor,
                                      const CloudSum<Real>& far) const {
    dual_factor *= static_cast<Real>(dual_scale()) * turned<Real>(dual_turns);
    // What the cutoffs leave out is below the round-off of a term of size 1.
    return {factor * turned<Real>(turns) * (near.value + dual_factor * far.value),
            std::sqrt(std::norm(factor)) *
                (1 + near.terms + std::sqrt(std::norm(dual_factor)) * far.terms)};
  }

  const BravaisLattice& lattice;
  const LatticeZetaRequest& request;
  BravaisLattice::Split shift;
  BravaisLattice::Split phase;
  Coordinates less_shift{};
  Coordinates less_phase{};
  /// In the dual cloud, the point k = 0.
  Coordinates singular{};
  /// The phases that the result and the dual sum have beyond their clouds'.
  Extended turns = 0;
  Extended dual_turns = 0;
};

template <class Real, class Scalar>
void add_term(CloudSum<Real>& sum, const Scalar& term, Extended turns = 0) {
  sum.value += term * turned<Real>(turns);
  sum.terms += std::abs(term);
}

template <class Real>
double round_off_in(const CloudSum<Real>& sum, Complex s) {
  return static_cast<double>(sum.terms * std::numeric_limits<Real>::epsilon()) *
         (kRoundingsOfTerms + std::abs(s.real()) + std::abs(s.imag())) / 2;
}

/// Empty if doubles do not serve.
std::optional<LatticeZeta> quick_zeta(const EwaldSplit& split) {
  const double a = split.request.s.real() / 2;
  const double b = split.lattice.dimension() / 2.0 - a;
  if (split.request.s.imag() != 0 || split.request.regularized ||
      std::min(a, b) < kLeastQuickExponent || std::max(a, b) > kMostQuickExponent)
    return std::nullopt;
  std::optional<CloudSum<double>> near = quick_cloud_sum(split.direct<double>(), a);
  std::optional<CloudSum<double>> far = quick_cloud_sum(split.dual<double>(), b);
  if (!near || !far) return std::nullopt;
  if (split.on_a_point()) add_term(*near, -1 / a);
  if (split.in_phase()) add_term(*far, -1 / b);
  const Extended length = split.lattice.length();
  const double factor =
      std::pow(static_cast<double>(kExtendedPi / (length * length)), a) / std::tgamma(a);
  const CloudSum<double> sum = split.joined<double>(factor, *near, 1, *far);
  const double size = std::sqrt(std::norm(sum.value));
  // The factor's rounding, and that of the cell's shape, move all terms alike.
  const double error = round_off_in(sum, split.request.s) +
                       kCommonRoundings * round_off_in<double>({0, size}, split.request.s);
  if (!std::isnormal(error) || !(error <= kLatticeAccuracy * size)) return std::nullopt;
  return LatticeZeta{sum.value, error};
}

/// Of g(a, scale x). At x = 0, and at any `singular` point, only its regular part counts.
template <class Scalar>
CloudSum<Extended> extended_sum(const LatticeCloud<Extended>& cloud, Scalar a, Scalar scale,
                                const Coordinates* singular) {
  const Extended cutoff =
      ewald_cutoff(static_cast<int>(std::max(real(a), 0.0L)) + cloud.dimension / 2, real(scale),
                   kBits<Extended>);
  check_point_count(cloud, cutoff);
  CloudSum<Extended> sum;
  IncompleteGamma<Scalar> gamma(a);
  cloud.visit_within(cutoff, [&](const Coordinates& n, Extended x, Extended turns) {
    if (singular == nullptr || n != *singular)
      add_term(sum, x == 0 ? -1.0L / a : gamma(scale * x), turns);
  });
  if (singular == nullptr) return sum;
  Extended turns = 0;
  for (int i = 0; i < cloud.dimension; ++i) turns += cloud.turns[i] * (*singular)[i];
  add_term(sum, regular_gamma<Scalar>(a, scale * cloud.x_at(*singular)), turns);
  return sum;
}

/// Where the singularity is a logarithm, its argument is pi |phase|^2 in the user's unit of length.
void add_unit_of_logarithm(const EwaldSplit& split, Extended b, CloudSum<Extended>& far) {
  if (b > 0 || b != std::round(b)) return;
  const LatticeCloud<Extended> cloud = split.dual<Extended>();
  Extended term = -2 * std::log(Extended(split.lattice.length()));
  for (int k = 1; k <= -b; ++k) term *= -cloud.x_at(split.singular) / k;
  add_term(far, term, -split.dual_turns - split.turns);
}

template <class Scalar>
LatticeZeta extended_zeta(const EwaldSplit& split) {
  const Complex s = split.request.s;
  const Extended half = split.lattice.dimension() / 2.0L;
  const auto a = scalar_from<Scalar>(s / 2.0);
  const Scalar b = half - a;
  Scalar turn = 1;
  // As in harmonic_sums(), the split point moves toward the saddle of the larger gamma integral.
  if constexpr (std::is_same_v<Scalar, ExtendedComplex>)
    turn = std::polar<Extended>(1, std::atan2(a.imag(), std::max(a.real(), b.real()) + 4));
  const CloudSum<Extended> near = extended_sum<Scalar>(split.direct<Extended>(), a, turn, nullptr);
  CloudSum<Extended> far =
      extended_sum<Scalar>(split.dual<Extended>(), b, 1.0L / turn,
                           split.request.regularized ? &split.singular : nullptr);
  if (split.request.regularized && s.imag() == 0) add_unit_of_logarithm(split, real(b), far);
  const Extended length = split.lattice.length();
  const CloudSum<Extended> sum = split.joined<Extended>(
      exp(a * log(kExtendedPi * turn / (length * length))) * reciprocal_gamma(a), near,
      exp(-half * log(turn)), far);
  if (sum.terms < std::numeric_limits<double>::min()) refuse_underflow();
  const Complex value = to_double(std::array{sum.value})[0];
  return {value, kRoundingsOfTerms * round_off_in(sum, s) +
                     std::abs(value) * std::numeric_limits<double>::epsilon()};
}

}  // namespace

LatticeZeta lattice_zeta(const BravaisLattice& lattice, const LatticeZetaRequest& request) {
  const EwaldSplit split(lattice, request);
  const bool removed = request.regularized && split.phase.whole == Coordinates{};
  check_epstein_exponent(
      request.s, split.in_phase() && !removed ? std::optional(lattice.dimension()) : std::nullopt);
  // At s = 0, -2, ... the terms are polynomials, whose continued sum over all points is 0.
  if (request.s.imag() == 0 && request.s.real() <= 0 && std::fmod(request.s.real(), 2) == 0)
    return {request.s == 0.0 && split.on_a_point() ? -turned<double>(split.turns) : 0};
  if (const std::optional<LatticeZeta> quick = quick_zeta(split)) return *quick;
  return request.s.imag() == 0 ? extended_zeta<Extended>(split)
                               : extended_zeta<ExtendedComplex>(split);
}

}  // namespace zq

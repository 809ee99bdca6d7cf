#include "physics/scattering/wave_sections.h"

#include <utility>

#include "support/threads.h"

namespace zq {
namespace {

/// Of a body that is neither small nor resonant.
constexpr double kUsualBrightness = 0.1;
/// Each wave's own two directions are found for so many waves at a time.
constexpr Index kWavesAPiece = 16;

double square_at(const Columns& far, Index components, Index direction, Index column) {
  double square = 0;
  for (Index c = 0; c < components; ++c)
    square += std::norm(far.row(direction * components + c)[column]);
  return square;
}

}  // namespace

WaveSections::WaveSections(const Boundary& boundary, const Problem& problem,
                           const PlaneWaves& waves, double tolerance)
    : optics_(problem, boundary.dimension()),
      dimension_(boundary.dimension()),
      x_(std::abs(problem.parameters.wavenumber.value_or(0)) *
         radius_about(boundary, bounding_ball(boundary.points()).centre)),
      tolerance_(tolerance),
      waves_(waves) {}

Request WaveSections::request() {
  return {.quantity = Request::Quantity::far_field,
          .of_far_field = [this](const FarField& field, Index first) {
            return sections_of(field, first);
          }};
}

// A rule misses only the squares of the degrees beyond its own. The cosine adds one.
Index WaveSections::degree() const {
  return 1 + degree_within(dimension_, x_, std::sqrt(kDirectionsShare * tolerance_) * brightness_);
}

// The rule grows until it holds all harmonics that the sources can radiate.
std::vector<Optics::Pattern> WaveSections::patterns_of(const FarField& field, Index first_wave,
                                                       Budgets& budgets) {
  for (Index tried = degree();;) {
    const auto [far, directions, weights] = field.all_around(tried);
    std::vector<Optics::Pattern> found(field.columns());
    budgets = far.budgets;
    for (Index c = 0; c < field.columns(); ++c) {
      for (Index k = 0; k < std::ssize(weights); ++k) {
        const double square = square_at(far.values, components(), k, c);
        found[c].sizes += weights[k] * std::sqrt(square);
        found[c].squares += weights[k] * square;
        found[c].cosines +=
            weights[k] * square * dot(directions[k], waves_.directions[first_wave + c]);
      }
      // The terms that add up in one direction are those of a Fresnel zone, and this takes all.
      const double terms = budgets[c].terms * std::pow(std::max(x_, 1.0), (dimension_ - 1) / 2.0);
      if (terms > 0)
        brightness_ = std::clamp(std::sqrt(found[c].squares / optics_.whole()) / terms,
                                 kTermRoundOff, brightness_);
    }
    const Index needed = degree();
    if (needed <= std::exchange(tried, needed)) return found;
  }
}

Evaluation WaveSections::sections_of(const FarField& field, Index first_wave) {
  if (first_wave == 0) brightness_ = kUsualBrightness;
  Evaluation found{
      Columns::zeros(kSections, field.columns()), {}, std::vector<double>(field.columns())};
  std::vector<Optics::Pattern> patterns = patterns_of(field, first_wave, found.budgets);
  parallel_pieces(field.columns(), kWavesAPiece, [&](Range piece) {
    Vectors ends;
    for (Index c = piece.first; c < piece.last; ++c) {
      for (const double sign : {1, -1}) ends.push_back(sign * waves_.directions[first_wave + c]);
    }
    const Columns far = field.toward(ends, piece);
    for (Index k = 0, c = piece.first; k < piece.size(); ++k, ++c) {
      for (Index i = 0; i < components(); ++i) {
        const Complex amplitude =
            waves_.amplitudes.empty() ? 1 : waves_.amplitudes[first_wave + c][i];
        patterns[c].forward += std::conj(amplitude) * far.row(2 * k * components() + i)[k];
      }
      patterns[c].backward = square_at(far, components(), 2 * k + 1, k);
      found.values.set_columns(c,
                               optics_.sections_of(patterns[c], found.budgets[c], found.gains[c]));
    }
  });
  return found;
}

}  // namespace zq

#include "physics/scattering/wave_sections.h"

#include <utility>

#include "physics/scattering/hemispheres.h"
#include "support/error.h"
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

/// Those whose densities tell all that is absorbed.
BodyList absorbing_bodies(const Boundary& boundary, const Problem& problem) {
  if (std::ranges::none_of(problem.materials, &Material::absorbs)) return {};
  const Regions regions(boundary, problem);
  BodyList bodies;
  for (const std::size_t body : regions.all[0].bodies) {
    const Material& material = regions.borders[body].material;
    if (material.penetrable()) {
      bodies.push_back(body);
    } else if (material.absorbs()) {
      throw InputError(
          "above a substrate, an impedance with loss has no cross sections; make body {} "
          "penetrable",
          body);
    }
  }
  return bodies;
}

}  // namespace

WaveSections::WaveSections(const Boundary& boundary, const Problem& problem,
                           const PlaneWaves& waves, double tolerance)
    : optics_(problem, boundary.dimension()),
      dimension_(boundary.dimension()),
      wavenumber_(std::abs(problem.parameters.wavenumber.value_or(0))),
      tolerance_(tolerance),
      waves_(waves) {
  Vec3 centre = bounding_ball(boundary.points()).centre;
  if (problem.substrate) {
    substrate_.emplace(problem, dimension_);
    absorbing_ = absorbing_bodies(boundary, problem);
    // The bodies and their images have a common centre in the plane.
    centre[dimension_ - 1] = 0;
  }
  const double index = substrate_ && substrate_->clear() ? substrate_->index().real() : 1;
  x_ = wavenumber_ * std::max(index, 1.0) * radius_about(boundary, centre);
}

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

FarField::Pattern WaveSections::all_around(const FarField& field, Index degree) const {
  if (!substrate_) return field.all_around(degree);
  Symmetry symmetry = field.symmetry();
  if (dimension_ == 2 || std::abs(symmetry.frame()[2][2]) != 1)
    symmetry = Symmetry(symmetry.boundary());
  const Hemispheres rule(*substrate_, degree, kDirectionsShare * tolerance_, symmetry);
  const auto free = [&](const Vectors& toward, std::span<const double> imaginary) {
    return field.around(symmetry, toward, imaginary);
  };
  return {field.with_budgets(substrate_->far_field(free, rule.directions), rule.directions),
          rule.directions, rule.weights};
}

// A wave's own intensity cancels in the backscattering.
void WaveSections::allow_for_substrate(const Fresnel& substrate, Index wave,
                                       Optics::Pattern& pattern) const {
  if (waves_.directions[wave][substrate.up()] < 0) return;
  for (double* power : {&pattern.squares, &pattern.cosines}) *power /= substrate.intensity();
  pattern.absorbed = pattern.absorbed.value_or(0) / substrate.intensity();
}

// The rule grows until it holds all harmonics that the sources can radiate.
std::vector<Optics::Pattern> WaveSections::patterns_of(const FarField& field, Index first_wave,
                                                       Budgets& budgets) {
  for (Index tried = degree();;) {
    const auto [far, directions, weights] = all_around(field, tried);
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
  for (const std::size_t body : absorbing_) {
    const std::vector<double> inflows = field.inflows(body);
    for (Index c = 0; c < field.columns(); ++c)
      patterns[c].absorbed = patterns[c].absorbed.value_or(0) + inflows[c] / wavenumber_;
  }
  parallel_pieces(field.columns(), kWavesAPiece, [&](Range piece) {
    Vectors ends;
    for (Index c = piece.first; c < piece.last; ++c) {
      // A substrate may have no far field straight ahead, and its extinction needs none.
      for (const double sign : {substrate_ ? -1 : 1, -1})
        ends.push_back(sign * waves_.directions[first_wave + c]);
    }
    const Columns far = far_field_over(substrate_, field, ends, piece);
    for (Index k = 0, c = piece.first; k < piece.size(); ++k, ++c) {
      for (Index i = 0; i < components(); ++i) {
        const Complex amplitude =
            waves_.amplitudes.empty() ? 1 : waves_.amplitudes[first_wave + c][i];
        patterns[c].forward += std::conj(amplitude) * far.row(2 * k * components() + i)[k];
      }
      patterns[c].backward = square_at(far, components(), 2 * k + 1, k);
      if (substrate_) allow_for_substrate(*substrate_, first_wave + c, patterns[c]);
      found.values.set_columns(c,
                               optics_.sections_of(patterns[c], found.budgets[c], found.gains[c]));
    }
  });
  return found;
}

}  // namespace zq

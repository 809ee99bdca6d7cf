#include "accuracy/sizes.h"

#include "geometry/location/sides.h"
#include "geometry/patches/patches.h"

namespace zq {
namespace {

/// A point may lie this many steps nearer to a body than to its nodes: half a cell's diagonal.
constexpr double kHalfDiagonal = 0.7;
/// Waves that add up along a body give at most this many times what one wavelength of it gives.
/// Grazing waves on a sphere give (k a)^(1/3), which is 4 at k a = 60.
constexpr double kGrazingGain = 4;

double distance_to(const Chart& chart, const Vec3& point, double bound) {
  const double beyond = length(point - chart.ball().centre) - chart.ball().radius;
  return beyond >= bound ? bound : std::min(bound, chart.search().distance(point, bound));
}

/// What is left at a distance of the modes that a grid takes for others, over what is left of its
/// longest wave. The farther a mode lies beyond the band, the longer the wave that stands for it.
double lost_at(const Chart& chart, Complex wavenumber, double distance, const Spectrum& density) {
  constexpr int kPlaces = 4;
  const double step = chart.body().longest_step();
  const double radius = chart.ball().radius;
  // Waves spread as they leave a round body, and so fade as they would over a shorter way.
  const double gap = std::max(distance - kHalfDiagonal * step, 0.0);
  const double way =
      wavenumber == 0.0 ? radius * std::log1p(gap / radius) : radius * gap / (radius + gap);
  double largest = 0;
  for (int place = 0; place < kPlaces; ++place) {
    const double beyond = 1.0 * place / kPlaces;
    const double xi = (1 - beyond) * kPi / step;
    const double fading = std::sqrt(xi * xi - wavenumber * wavenumber).real() - wavenumber.imag();
    largest = std::max(largest, std::pow(density.lost(), 1 - beyond) *
                                    std::pow(density.aliased(), beyond) * std::exp(-fading * way));
  }
  return largest;
}

/// For a density of size 1 on one body.
Sizes unit_sizes(const Chart& chart, const Kernel& kernel, double distance,
                 const Spectrum* density) {
  const Body& body = chart.body();
  const int axes = kernel.dimension - 1;
  const double length = std::max(chart.thickness(), distance);
  // The body's share of a sphere or a circle of that radius, and the waves' decay on the way.
  const double share = std::min(body.measure() / (2 * kPi * axes * std::pow(length, axes)), 1.0);
  const double decay = std::exp(-kernel.wavenumber.imag() * distance);
  const TermSizes terms = term_sizes(kernel, length);
  const double largest = decay * share * terms.largest;
  // Waves leave a body with the amplitude that one radian of them has, and then spread.
  const double radian = std::min(length, 1 / std::abs(kernel.wavenumber));
  const double spread = std::min(share * std::pow(length / radian, axes / 2.0), kGrazingGain);
  const double response = decay * spread * term_sizes(kernel, radian).largest;
  // A wave at the end of the band: its gain near the boundary, and its decay away from it.
  const double waves = kPi * chart.thickness() / body.longest_step();
  const double gain = std::pow(waves, std::max(-patch_power(kernel), 0.0));
  const double damping =
      std::exp(-kPi * std::max(distance / body.longest_step() - kHalfDiagonal, 0.0));
  const bool normals = kernel.signature.target_normal || patch_power(kernel) < 1;
  const double moved = (normals ? waves : 1) * damping * chart.spectrum().lost() +
                       chart.spectrum().aliased() + body.samples().uncertainty;
  return {
      .terms = decay * spread * term_sizes(kernel, radian).least,
      .largest_terms = largest,
      .response = response,
      .rough_response = gain * damping * response,
      .resolution = density != nullptr
                        ? largest * (gain * lost_at(chart, kernel.wavenumber, distance, *density) +
                                     density->aliased())
                        : 0,
      .shape = largest * moved / chart.thickness(),
      .coordinates = response * rounding_of_normals(chart) * std::max(gain * damping, 1 / waves)};
}

}  // namespace

// Near the origin the chart drops the coordinates' noise, which lies below its own round-off.
double rounding_of_normals(const Chart& chart) {
  const double inherent = 2 * std::numeric_limits<double>::epsilon() * chart.ball().radius;
  return kPi * std::max(chart.round_off() - inherent, 0.0) / chart.body().longest_step();
}

std::vector<double> density_sizes(const Boundary& boundary, std::size_t body,
                                  const Columns& density, bool distant) {
  Columns own(density.count, part_of(density.values, boundary, body));
  std::vector<double> sizes = own.largest_sizes();
  if (!distant && !boundary.bodies()[body].patches()) return sizes;
  own.scale(reciprocals(sizes));
  const Body& shape = boundary.bodies()[body];
  const Index components = own.rows() / shape.nodes();
  const PlaneWindow* const window = shape.window();
  double measure = window != nullptr ? 0 : shape.measure();
  std::vector<double> sums(own.count);
  for (Index k = 0; k < shape.nodes() * components; ++k) {
    if (window != nullptr) {
      if (length(shape.points()[k / components] - window->centre) > window->core) continue;
      measure += shape.weights()[k / components] / static_cast<double>(components);
    }
    for (Index c = 0; c < own.count; ++c) {
      const Complex value = own.row(k)[c];
      sums[c] += shape.weights()[k / components] *
                 std::sqrt(value.real() * value.real() + value.imag() * value.imag());
    }
  }
  for (Index c = 0; c < own.count; ++c) sizes[c] *= std::min(sums[c] / measure, 1.0);
  return sizes;
}

Exposure::Exposure(const Atlas& atlas, const Places& places, Complex wavenumber) : atlas_(atlas) {
  const double endless = std::numeric_limits<double>::infinity();
  // Where waves decay, the nodes' distance is too rough.
  const auto exactly = [&](const Chart& chart, const Vec3& point, double distance) {
    return wavenumber.imag() * chart.body().longest_step() > 1 && chart.body().closed()
               ? length(point - nearest_point(chart, point))
               : distance;
  };
  Vec3 nearest = atlas.boundary.points()[0];
  double shortest = endless;
  for (const Chart& chart : atlas.charts) {
    double& least = least_.emplace_back(places.nodes.empty() ? endless : 0);
    Vec3 own{};
    for (Index k = 0; k < places.points.size(); ++k) {
      const double distance = distance_to(chart, places.points.points[k], least);
      if (distance < least) std::tie(least, own) = std::pair(distance, places.points.points[k]);
    }
    if (!places.nodes.empty()) continue;
    least = exactly(chart, own, least);
    if (least < shortest) std::tie(shortest, nearest) = std::pair(least, own);
  }
  for (const Chart& chart : atlas.charts)
    from_nearest_.push_back(distance_to(chart, nearest, endless));
}

std::array<std::vector<Sizes>, 2> Exposure::of_body(std::size_t b, const Boundary& boundary,
                                                    const Potential& potential,
                                                    const Densities* spectra) const {
  std::array<std::vector<Sizes>, 2> both;
  both.fill(std::vector<Sizes>(potential.columns()));
  for (std::size_t k = 0; k < potential.kernels.size(); ++k) {
    const Kernel& kernel = potential.kernels[k];
    const Spectrum* const spectrum =
        spectra != nullptr ? &spectra->bodies[b][k].spectrum() : nullptr;
    // Where waves decay, the nearest part of a body counts most at any distance.
    const bool distant =
        least_[b] > atlas_.charts[b].ball().radius && kernel.wavenumber.imag() == 0;
    const std::vector<double> largest = density_sizes(boundary, b, potential.densities[k], distant);
    for (std::size_t place = 0; place < both.size(); ++place) {
      const Sizes unit =
          unit_sizes(atlas_.charts[b], kernel, (place == 0 ? least_ : from_nearest_)[b], spectrum);
      for (std::size_t c = 0; c < largest.size(); ++c) {
        for (const auto size : Sizes::kAll) both[place][c].*size += largest[c] * unit.*size;
      }
    }
  }
  return both;
}

// Each size is the larger of two: that of any one body at the place nearest to it, and that of all
// bodies together at one place.
std::vector<Sizes> Exposure::sizes(const Boundary& boundary, const Potential& potential,
                                   const Densities* spectra) const {
  std::vector<Sizes> largest(potential.columns());
  std::vector<Sizes> together(potential.columns());
  for (std::size_t b = 0; b < least_.size(); ++b) {
    const auto [alone, at_one_place] = of_body(b, boundary, potential, spectra);
    for (std::size_t c = 0; c < alone.size(); ++c) {
      for (const auto size : Sizes::kAll) {
        together[c].*size += at_one_place[c].*size;
        largest[c].*size = std::max({largest[c].*size, alone[c].*size, together[c].*size});
      }
    }
  }
  return largest;
}

// The law's value is half the density.
double error_of_shape(const Body& body) {
  return 2 * unit_sizes(Chart(body), make_kernel(Pde::laplace, "dlp", body.dimension()), 0, nullptr)
                 .shape;
}

}  // namespace zq

#include "operators/working_grid.h"

#include "correction/fixed/grid_checks.h"
#include "correction/numerators.h"
#include "correction/refined/sink.h"
#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/fourier.h"
#include "support/error.h"
#include "support/fields.h"

namespace zq {
namespace {

/// A working grid has at most this many nodes, or four times the body's own, which bounds its
/// memory. A cap that stops a grid is reported.
constexpr Index kMostNodes = Index{1} << 21;

// The trapezoidal rule on N nodes misses the product of the density's mode m with a plane wave's
// mode n = N - m. Where the wave's phase turns at most x times along the line, that mode is of the
// size of J_n(x) < (e x / 2 n)^n.
double wave_mode(const Body& body, int axis, Complex wavenumber, double n) {
  const auto count = static_cast<double>(cover_of(body.grid()).count(axis));
  const double x = std::abs(wavenumber) * body.longest_step(axis) * count / (2 * kPi);
  return std::min(std::pow(std::numbers::e * x / (2 * n), n), 1.0);
}

struct BodyGrid {
  std::optional<Body> finer;
  std::vector<Field> densities;
  Spectrum spectrum;
  /// By axis, what the grid loses of integrands whose densities it holds. That is the area's doing.
  std::array<double, 2> lost{};
  double unfinished = 0;
};

BodyGrid on_grid(const Body& body, const std::vector<Kernel>& kernels,
                 const std::vector<BodyData>& data, std::array<Index, 2> factors) {
  BodyGrid found;
  const Grid& grid = body.grid();
  if (factors != std::array<Index, 2>{1, 1})
    found.finer = body.resampled(grid.resized({grid.nu * factors[0], grid.nv * factors[1]}));
  const Body& used = found.finer ? *found.finer : body;
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    const Field& density = found.densities.emplace_back(data[k].on(used));
    found.spectrum.include(numerator_spectrum(used, kernels[k]));
    if (data[k].as_asked()) {
      found.spectrum.include(data[k].spectrum().on_finer_grid(factors));
    } else {
      const Spectrum own = spectrum_of(integrand_of(used, kernels[k], density), used.grid());
      found.spectrum.include(own);
      for (int axis = 0; axis < 2; ++axis) found.lost[axis] += own.tails[axis].lost();
    }
  }
  return found;
}

/// The least factors that give the waves the steps that they need. Refuses more nodes than `most`.
std::array<Index, 2> factors_for_waves(const Body& body, Complex wavenumber, Index most) {
  const Grid& grid = body.grid();
  // An open patch cannot be resampled. Wider windows serve it down to two nodes a wavelength.
  const double longest = longest_grid_step(wavenumber) * (grid.periodic ? 1 : kPi / kLongestPhase);
  const auto factor = [&](int axis, double step) {
    return axis < grid.axes() ? std::max(std::ceil(body.longest_step(axis) / step), 1.0) : 1;
  };
  const auto fits = [&](double step) {
    return factor(0, step) * factor(1, step) * static_cast<double>(body.nodes()) <=
           static_cast<double>(grid.periodic ? most : body.nodes());
  };
  if (fits(longest))
    return {static_cast<Index>(factor(0, longest)), static_cast<Index>(factor(1, longest))};
  // The advice is rounded down to two digits.
  double served = std::abs(wavenumber);
  while (!fits(longest * std::abs(wavenumber) / served)) {
    const double unit = std::pow(10, std::ceil(std::log10(served)) - 2);
    served = unit * (std::round(served / unit) - 1);
  }
  const auto count = [&](int axis, Index own) {
    return factor(axis, longest) * static_cast<double>(own);
  };
  throw NotReached(
      "the waves need a grid of {:.0f}{}, and this one is too coarse to be refined that far; give "
      "one of that size, or lower {} to {:.2g} in modulus",
      count(0, grid.nu), grid.dimension == 3 ? fmt::format("x{:.0f}", count(1, grid.nv)) : "",
      Setting::wavenumber, served);
}

// The splines must follow the densities, and the grid must leave a window of a moderate size room.
BodyGrid choose_grid(const Body& body, const std::vector<Kernel>& kernels,
                     const std::vector<BodyData>& data, double tolerance, bool distant) {
  if (body.patches()) return on_grid(body, kernels, data, {1, 1});
  // What the operator makes of the splines' error, which is a wave of about pi radians a step. A
  // finite part multiplies it by that over the step, here for three steps a thickness. The others
  // divide it by at least pi.
  constexpr double kFinitePartGain = 10;
  constexpr double kSmoothingGain = 0.3;
  double gain =
      std::ranges::any_of(kernels, &Kernel::hypersingular) ? kFinitePartGain : kSmoothingGain;
  // A sphere's splines get a finer grid of their own, which costs less than losing its nodes.
  if (!body.grid().nests() && std::ranges::all_of(data, &BodyData::as_asked)) gain = 0;
  const Index most = std::max(kMostNodes, 4 * body.nodes());
  const Complex wavenumber = wavenumber_of(kernels);
  std::array factors = factors_for_waves(body, wavenumber, most);
  for (std::size_t k = 0; (distant || has_few_rings(body.grid())) && body.closed() &&
                          !Damping::matters(body, wavenumber) && k < data.size();
       ++k) {
    const std::array more =
        factors_for_distant_waves(body, data[k].spectrum(), wavenumber, tolerance);
    factors = {std::max(factors[0], more[0]), std::max(factors[1], more[1])};
  }
  for (;;) {
    BodyGrid found = on_grid(body, kernels, data, factors);
    std::array next = factors;
    for (int axis = 0; body.grid().periodic && axis < body.grid().axes(); ++axis) {
      // The loss gathers where the area is least, as at a tip, and is not smoothed there.
      const double error =
          std::max(gain, 1.0) * found.lost[axis] + gain * found.spectrum.sum(axis, [](double k) {
            return spline_error(k, Basis::kMostWidth);
          });
      if (error <= tolerance) continue;
      found.unfinished += error;
      // Growing by a third only trades passes against nodes.
      next[axis] = quick_length(next[axis] + ceil_div(next[axis], 3));
    }
    if (next == factors || body.nodes() * next[0] * next[1] > most) return found;
    factors = next;
  }
}

}  // namespace

std::array<Index, 2> factors_for_distant_waves(const Body& body, const Spectrum& density,
                                               Complex wavenumber, double tolerance) {
  std::array<Index, 2> factors{1, 1};
  for (int axis = 0; axis < body.grid().axes(); ++axis) {
    const auto count = static_cast<double>(cover_of(body.grid()).count(axis));
    const auto missed = [&](double frequency) {
      return wave_mode(body, axis, wavenumber,
                       count * (static_cast<double>(factors[axis]) - frequency / (2 * kPi)));
    };
    while (density.sum(axis, missed) > tolerance) ++factors[axis];
  }
  return factors;
}

double nodes_for_distant_waves(const Body& body, int axis, Complex wavenumber, double tolerance) {
  // Steps of a hundredth reach any count quickly.
  double mode = 1;
  while (wave_mode(body, axis, wavenumber, mode) > tolerance) mode = std::ceil(1.01 * mode);
  return body.grid().wraps(axis) ? mode : mode / 2;
}

Densities::Densities(const Boundary& boundary, const Potential& potential,
                     std::optional<double> tolerance)
    : kernels(potential.kernels), scales(potential.columns()), bodies(boundary.bodies().size()) {
  for (const Columns& density : potential.densities) {
    std::ranges::transform(scales, density.largest_sizes(), scales.begin(),
                           [](double a, double b) { return std::max(a, b); });
  }
  if (potential.one_scale) std::ranges::fill(scales, std::ranges::max(scales));
  for (double& scale : scales) scale = std::isnormal(scale) ? std::exp2(std::logb(scale)) : 1;
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    Columns unit = potential.densities[k];
    unit.scale(reciprocals(scales));
    for (std::size_t b = 0; b < bodies.size(); ++b) {
      bodies[b].emplace_back(boundary.bodies()[b], part_of(unit.values, boundary, b),
                             takes_area(kernels[k]), tolerance, kernels[k].signature.tangential);
    }
  }
}

Spectrum Densities::spectrum(std::size_t body) const {
  Spectrum all;
  for (const BodyData& density : bodies[body]) all.include(density.spectrum());
  return all;
}

Potential Densities::errors() const {
  Potential potential{kernels, {kernels.size(), Columns(std::ssize(scales), {})}};
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    for (const std::vector<BodyData>& body : bodies)
      append(potential.densities[k].values, body[k].error());
    potential.densities[k].scale(scales);
  }
  return potential;
}

WorkingGrid::WorkingGrid(const std::shared_ptr<const Atlas>& own, const Densities& given,
                         double tolerance, bool distant)
    : atlas(own),
      densities(given.kernels.size(), Columns(std::ssize(given.scales), {})),
      scales(given.scales),
      demand{tolerance, {}} {
  const std::vector<Body>& bodies = own->boundary.bodies();
  std::vector<std::optional<Body>> finer;
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    BodyGrid grid = choose_grid(bodies[b], given.kernels, given.bodies[b], tolerance, distant);
    for (std::size_t k = 0; k < densities.size(); ++k)
      append(densities[k].values, grid.densities[k]);
    demand.densities.push_back(std::move(grid.spectrum));
    unfinished = std::max(unfinished, grid.unfinished);
    holds_nodes = holds_nodes && (!grid.finer || bodies[b].grid().nests());
    finer.push_back(std::move(grid.finer));
  }
  if (std::ranges::none_of(finer, &std::optional<Body>::has_value)) return;
  std::vector<Body> used;
  for (std::size_t b = 0; b < bodies.size(); ++b)
    used.push_back(std::move(finer[b]).value_or(bodies[b]));
  atlas = atlas_of(Boundary(std::move(used)));
}

Index WorkingGrid::node_of(const Boundary& own, Index node) const {
  const std::size_t body = own.body_of(node);
  const Grid& coarse = own.bodies()[body].grid();
  const Grid& fine = atlas->boundary.bodies()[body].grid();
  node -= own.nodes_of(body).first;
  return atlas->boundary.nodes_of(body).first + node % coarse.nu * (fine.nu / coarse.nu) +
         fine.nu * (node / coarse.nu) * (fine.nv / coarse.nv);
}

}  // namespace zq

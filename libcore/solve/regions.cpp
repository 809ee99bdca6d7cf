#include "solve/regions.h"

#include <span>
#include "correction/refined/error_model.h"
#include "geometry/location/nesting.h"
#include "geometry/location/sides.h"
#include "support/error.h"
#include "support/setting.h"

namespace zq {
namespace {

/// Contrasts whose sum is below this share of them cancel to within any digits that can be asked.
constexpr double kOppositeContrasts = 1e-12;

/// A medium whose k^2 has this share as its imaginary part widens each resonance to about that
/// share of its wavenumber, and no rule is that far off.
constexpr double kLeastLoss = 0.02;

[[noreturn]] void refuse_hidden(std::size_t body, std::size_t holder, bool interior) {
  throw InputError(
      "body {} lies inside body {}, so the {} does not reach it; leave it out, or make body {} "
      "penetrable{}",
      body, holder, interior ? "interior, which ends at the holes," : "exterior", holder,
      interior ? "" : fmt::format(", or change {}", Setting::side));
}

void refuse_opposite(const std::string& body, const char* name, Complex around, Complex own) {
  if (std::abs(around + own) > kOppositeContrasts * std::abs(around)) return;
  throw InputError(
      "the {} of {} is minus that around it, where the equation is singular; add a little "
      "loss, as an imaginary part",
      name, body);
}

}  // namespace

void require_closed(const Boundary& boundary) {
  if (!boundary.closed()) {
    throw InputError(
        "the geometry is an open patch, which has no inside; this needs a closed boundary");
  }
}

Regions::Regions(const Boundary& boundary, const Problem& problem) {
  require_closed(boundary);
  if (boundary.has_plane()) plane = boundary.bodies().size() - 1;
  const bool interior = problem.side == Side::interior;
  const std::vector<std::vector<std::size_t>> holders = holders_of(boundary);
  for (std::size_t body = 0; body < holders.size(); ++body) {
    borders.push_back({problem.material_of(body)});
    depths_.push_back(holders[body].size());
  }
  const auto depth_of = [&](std::size_t body) { return depths_[body]; };
  const auto is_wall = [&](std::size_t body) { return interior && depths_[body] == 0; };
  for (std::size_t body = 0; body < holders.size(); ++body) {
    for (const std::size_t holder : holders[body]) {
      if (!is_wall(holder) && !borders[holder].material.penetrable())
        refuse_hidden(body, holder, interior);
    }
    sides.push_back(is_wall(body) ? -1 : 1);
  }
  KernelParameters medium = problem.parameters;
  if (!has_waves(problem.pde)) medium.wavenumber.reset();
  if (!interior) all.push_back({medium});
  BodyList inward = every_body(boundary);
  std::ranges::stable_sort(inward, {}, depth_of);
  for (const std::size_t body : inward) {
    if (!is_wall(body)) {
      const std::size_t around =
          depths_[body] == 0
              ? 0
              : borders[std::ranges::max(holders[body], {}, depth_of)].inside.value_or(0);
      borders[body].outside = around;
      all[around].bodies.push_back(body);
    }
    if (is_wall(body) || borders[body].material.penetrable()) add_inside(body, medium);
  }
  if (problem.mixed()) check_materials(problem);
}

void Regions::add_inside(std::size_t body, const KernelParameters& medium) {
  Region region{medium, {body}};
  if (const Material& material = borders[body].material; borders[body].outside) {
    region.contrast = material.contrast;
    if (std::optional<Complex>& k = region.medium.wavenumber; k) {
      // A bounded region knows only the square of its wavenumber.
      const Complex index = (*k * material.index).imag() < 0 ? -material.index : material.index;
      *k *= index;
      region.permittivity = index * index * material.contrast;
      region.impedance = 1.0 / (index * material.contrast);
    }
    const auto like = std::ranges::find_if(all, [&](const Region& other) {
      return other.part > 0 && body != plane && other.bodies[0] != plane &&
             other.medium.wavenumber == region.medium.wavenumber &&
             depths_[other.bodies[0]] % 2 == depths_[body] % 2;
    });
    region.part = like != all.end() ? like->part : parts++;
  }
  borders[body].inside = all.size();
  all.push_back(std::move(region));
}

void Regions::check_materials(const Problem& problem) const {
  const std::vector<BodyList> walls = each_with(-1);
  if (walls.size() > 1) {
    throw InputError(
        "bodies {} and {} are both outermost, and an interior with several conditions or media has "
        "one wall; solve inside each on its own",
        walls[0][0], walls[1][0]);
  }
  bool anchored = false;
  for (std::size_t body = 0; body < borders.size(); ++body) {
    const Material& material = borders[body].material;
    anchored = anchored || material.fixes_constant();
    if (!material.penetrable()) continue;
    if (sides[body] < 0) {
      throw InputError(
          "body {} is the interior's wall, and cannot be penetrable; leave out {}, which gives the "
          "solution on both of its sides",
          body, Setting::side);
    }
    const Region& inner = all[borders[body].inside.value()];
    const std::string name = body == plane ? "the substrate" : fmt::format("body {}", body);
    refuse_opposite(name, "contrast", beside(body).contrast, inner.contrast);
    if (problem.pde == Pde::maxwell)
      refuse_opposite(name, "permittivity", beside(body).permittivity, inner.permittivity);
  }
  if (problem.pde == Pde::laplace && !walls.empty() && !anchored) {
    throw InputError(
        "nothing fixes the potential's constant in this interior; give a body dirichlet data, or "
        "an "
        "impedance that is not 0");
  }
}

std::vector<BodyList> Regions::groups() const {
  std::vector<BodyList> groups;
  groups.reserve(all.size());
  for (const Region& region : all) groups.push_back(region.bodies);
  return groups;
}

std::vector<BodyList> Regions::groups_of(std::size_t part) const {
  std::vector<BodyList> groups;
  for (const Region& region : all) {
    if (region.part == part) groups.push_back(region.bodies);
  }
  return groups;
}

std::vector<BodyList> Regions::each_with(int side) const {
  std::vector<BodyList> groups;
  for (std::size_t body = 0; body < sides.size(); ++body) {
    if (sides[body] == side && body != plane) groups.push_back({body});
  }
  return groups;
}

BodyList Regions::penetrable() const {
  BodyList bodies;
  for (std::size_t body = 0; body < borders.size(); ++body) {
    if (borders[body].material.penetrable()) bodies.push_back(body);
  }
  return bodies;
}

int Regions::side_of(std::size_t part, std::size_t body) const {
  const auto holds = [&](std::optional<std::size_t> region) {
    return region && all[*region].part == part;
  };
  return holds(borders[body].outside) ? 1 : holds(borders[body].inside) ? -1 : 0;
}

const Region& Regions::beside(std::size_t body) const {
  return all[borders[body].outside.value_or(borders[body].inside.value_or(0))];
}

const KernelParameters& Regions::medium_of(std::size_t part) const {
  return std::ranges::find(all, part, &Region::part)->medium;
}

Complex Regions::hardest_wavenumber() const {
  Complex hardest = all.front().medium.wavenumber.value_or(0);
  for (const Region& region : all) {
    const Complex own = region.medium.wavenumber.value_or(0);
    if (region.bodies[0] != plane && longest_grid_step(own) < longest_grid_step(hardest))
      hardest = own;
  }
  return hardest;
}

bool Regions::all_absorb() const {
  return std::ranges::all_of(
      std::span(borders).first(plane.value_or(borders.size())), [&](const Border& border) {
        if (!border.material.penetrable()) return false;
        const Complex square =
            std::pow(all[border.inside.value()].medium.wavenumber.value_or(0), 2);
        return square.imag() > kLeastLoss * std::abs(square);
      });
}

Regions Regions::of_body(std::size_t body) const {
  Regions alone;
  alone.borders = {borders[body]};
  alone.sides = {sides[body]};
  alone.depths_ = {0};
  for (std::optional<std::size_t>* side : {&alone.borders[0].outside, &alone.borders[0].inside}) {
    if (!side->has_value()) continue;
    Region region = all[side->value()];
    region.bodies = {0};
    *side = region.part = alone.all.size();
    alone.all.push_back(std::move(region));
  }
  alone.parts = alone.all.size();
  return alone;
}

bool Regions::alike(std::size_t a, std::size_t b) const {
  return borders[a].material == borders[b].material && sides[a] == sides[b] &&
         beside(a).contrast == beside(b).contrast &&
         beside(a).medium.wavenumber == beside(b).medium.wavenumber;
}

// The innermost body that holds a point decides.
std::vector<Regions::Place> Regions::places_of(const Boundary& boundary,
                                               const Vectors& points) const {
  std::vector<Place> places(points.size(), contains(sides, -1) ? Place() : Place{0});
  std::vector<std::size_t> depths(points.size());
  visit_sides(boundary, points, [&](Index point, std::size_t body, int side) {
    if (depths_[body] < depths[point]) return;
    depths[point] = depths_[body];
    const Border& border = borders[body];
    places[point] = {side == 0 && border.outside ? border.outside : border.inside, side == 0};
  });
  return places;
}

}  // namespace zq

#include "solve/equations/symbols.h"
#include "geometry/patches/patch_fields.h"

namespace zq {
namespace {

Kernel kernel_in(const Situation& situation, const std::string& name) {
  return make_kernel(situation.problem.pde, name, situation.boundary.dimension(),
                     situation.regions.all.front().medium);
}

std::array<Operator, 2> add_gauges(const Situation& situation, Space& space) {
  if (situation.problem.pde != Pde::maxwell || situation.regions.parts == 1) return {};
  const BodyList bodies = situation.regions.penetrable();
  return {space.add_unknown(kGaugeBlocks[0], 1, bodies),
          space.add_unknown(kGaugeBlocks[1], 1, bodies)};
}

}  // namespace

Symbols::Symbols(const Situation& situation)
    : Situation(situation),
      single(kernel_in(situation, "slp")),
      nodes(boundary, single.signature.columns),
      space(boundary),
      t(space.add_unknown(kUnknownBlock, nodes.components(), every_body(boundary))),
      p(regions.parts > 1 ? space.add_unknown(kFluxBlock, nodes.components(), regions.penetrable())
                          : Operator()),
      gauges(add_gauges(situation, space)),
      f(space.add_given_field(kDataBlock, nodes.components())),
      g(regions.parts > 1 || problem.pde == Pde::maxwell || problem.floating
            ? space.add_given_field(kFluxDataBlock, nodes.components())
            : Operator()),
      q(1 / boundary.measure() * nodes.constants({every_body(boundary)}) *
        space.add_given_numbers(kNetStrengthBlock, nodes.components())),
      m(space.add_given_numbers(kMeansBlock, std::ssize(regions.all))),
      J(on_bodies([](const Body&, int side) { return 0.5 * side; })),
      H(2.0 * sign_of(problem.side) * J),
      M(nodes.averaging(regions.groups())),
      S(nodes.layer(single)),
      D(nodes.layer(kernel_in(situation, "dlp"))) {
  if (!has_net_strength) q = {};
}

Operator Symbols::on_bodies(const std::function<Complex(const Body&, int)>& factor) const {
  Field factors;
  for (const Body& body : given.bodies())
    factors.push_back(factor(body, regions.sides[factors.size()]));
  return nodes.on_bodies(factors);
}

Operator Symbols::taper() const {
  const std::vector<double> tapers = edge_tapers(boundary);
  return tapers.empty() ? I : nodes.times({tapers.begin(), tapers.end()});
}

System Symbols::system(const Operator& matrix, const Operator& right_side, Layers u,
                       Operator constant) const {
  const Operator rows = space.equations_for(kUnknownBlock);
  return {.space = space,
          .matrix = rows * matrix,
          .right_side = rows * right_side,
          .solution = std::move(u),
          .constant = std::move(constant),
          .may_resonate = has_waves(problem.pde) && !exterior()};
}

}  // namespace zq

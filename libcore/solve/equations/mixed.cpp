// Laplace's and Helmholtz's equations, with a condition and a medium for each body.
// share/doc/method/media.md derives them.
#include "solve/equations/formulations.h"

namespace zq {
namespace {

/// Two media's hypersingular rows are subtracted, and at the nodes beside an edge each is far
/// larger than their difference. Results on a cylinder then scatter by up to this, from 30 to 300
/// nodes an axis.
constexpr double kCancellationAtEdges = 2e-10;

/// The densities of one part's layers, u = D dipoles + S charges + constant.
struct Strengths {
  Operator dipoles{};
  Operator charges{};
  Operator constant{};
};

/// One body, as one part of the regions sees it.
struct Facing {
  const Body& body;
  const Material& material;
  /// 1 if the part lies outside the body, and -1 if inside.
  double side = 1;
  /// The part's own B, and the sum and the product of those on both sides.
  Complex contrast = 1;
  Complex sum = 1;
  Complex product = 1;
  /// Fluxes times this length are of the size of values.
  double length = 1;
  /// Whether it is hard, and has Green's formula like a penetrable body. Waves outside a surface
  /// with edges do, since dipoles that come from a flux have no normal derivative there.
  bool direct = false;
  /// Whether it is penetrable, and has layers of its own in place of Green's formula. A surface
  /// with edges takes those for free jumps, since the grid leaves the jumps' dipoles no normal
  /// derivative.
  bool indirect = false;

  /// Whether waves could resonate on the side that the part does not see.
  [[nodiscard]] bool holds_cavity() const { return side > 0 && !body.window(); }
  [[nodiscard]] bool soft() const { return material.condition == Condition::dirichlet; }
  [[nodiscard]] Complex mean() const { return 2.0 * product / sum; }
  /// With Neumann data or an impedance.
  [[nodiscard]] bool hard() const { return !soft() && !material.penetrable(); }
  /// Whether the unknown t is u's value.
  [[nodiscard]] bool has_values() const { return direct || (material.penetrable() && !indirect); }
};

double waves_in(const Region& region) { return std::abs(region.medium.wavenumber.value_or(0)); }

class Mixed {
 public:
  explicit Mixed(const Symbols& s) : s_(s), waves_(has_waves(s.problem.pde)) {}

  // Where the jumps are an incident field's, their own layers are 0 outside the body, and the
  // incident field inside it.
  [[nodiscard]] System system() const {
    const bool jumps = s_.free_jumps && (s_.regions.parts > 1 || fixes_net_charge());
    const std::vector<Strengths> unknown = balanced(of_unknown(), {});
    std::vector<Strengths> given =
        jumps ? balanced(of_jumps(), s_.q) : std::vector<Strengths>(unknown.size());
    System system{.space = s_.space,
                  .matrix = {},
                  .right_side = {},
                  .solution = {},
                  .may_resonate = !s_.regions.all_absorb()};
    for (std::size_t part = 0; part < unknown.size(); ++part) {
      Layers u = layers_of(part, unknown[part]);
      system.matrix = system.matrix + equations(part, u, unknown[part]);
      system.constant = system.constant + unknown[part].constant;
      given[part].charges = given[part].charges - on_direct(part) * s_.f;
      if (jumps || !given[part].charges.terms.empty()) {
        const Layers known = layers_of(part, given[part]);
        system.right_side = system.right_side - equations(part, known, given[part]);
        system.constant = system.constant + given[part].constant;
        u = u + known;
      }
      (part == 0 ? system.solution : system.inner_solutions.emplace_back()) = u;
      const Operator of_data = on(part, [&](const Facing& face) {
        const Complex factor = face.material.penetrable() ? 0 : row_scale(face);
        system.data_gain = std::max(system.data_gain, std::abs(factor));
        return face.direct ? 0 : factor;
      });
      const Operator beyond =
          on(part, [](const Facing& face) { return face.indirect && face.side > 0 ? 1 : 0; });
      system.right_side = system.right_side +
                          s_.space.equations_for(kUnknownBlock) * of_data * s_.f +
                          rows(part, beyond * s_.f, beyond * over_contrast(part) * s_.g);
    }
    // A neutral conductor has no charges, and minus the mean of its t is its potential.
    if (s_.problem.floating)
      system.matrix = system.matrix + s_.space.equations_for(kUnknownBlock) *
                                          s_.nodes.averaging(s_.regions.each_with(1)) * s_.t;
    const Operator outer =
        on(0, [](const Facing& face) { return face.material.penetrable() ? 1 : 0; });
    for (const std::size_t body : s_.regions.penetrable()) {
      if (waves_ && s_.boundary.bodies()[body].has_edges() && body != s_.regions.plane)
        system.cancellation = kCancellationAtEdges;
    }
    if (!jumps) system.right_side = system.right_side + rows(0, outer * s_.f, outer * s_.g);
    return system;
  }

 private:
  /// Multiplies by a function of each face of a part, and by 0 on the other bodies.
  [[nodiscard]] Operator on(std::size_t part,
                            const std::function<Complex(const Facing&)>& factor) const {
    Field factors(s_.boundary.bodies().size());
    for (std::size_t b = 0; b < factors.size(); ++b) {
      const int side = s_.regions.side_of(part, b);
      if (side == 0) continue;
      const Body& body = s_.given.bodies()[b];
      const Border& border = s_.regions.borders[b];
      const Region& outer = s_.regions.beside(b);
      const Region& inner = border.inside ? s_.regions.all[*border.inside] : outer;
      const double length =
          1 / std::max({inverse_thickness(body), waves_in(outer), waves_in(inner)});
      Facing face{body,
                  border.material,
                  1.0 * side,
                  (side > 0 ? outer : inner).contrast,
                  outer.contrast + inner.contrast,
                  outer.contrast * inner.contrast,
                  length};
      face.direct = waves_ && face.holds_cavity() && face.hard() && body.has_edges();
      face.indirect =
          s_.free_jumps && !s_.problem.classical && face.material.penetrable() && body.has_edges();
      factors[b] = factor(face);
    }
    return largest_size(factors) == 0 ? Operator() : s_.nodes.on_bodies(factors);
  }

  [[nodiscard]] Operator on_direct(std::size_t part) const {
    return on(part, [](const Facing& face) { return face.direct ? 1 : 0; });
  }

  [[nodiscard]] Operator over_contrast(std::size_t part) const {
    return on(part, [](const Facing& face) { return 1.0 / face.contrast; });
  }

  /// For each unit of t, at the part's wavenumber.
  [[nodiscard]] Complex charge_on(const Facing& face, Complex k) const {
    if (face.direct) return s_.problem.weights_of(face.material)[0];
    if (!face.soft() || !face.holds_cavity() || s_.problem.floating)
      return face.hard() ? 1 / face.length : 0;
    return waves_ ? Complex(0, -wave_coupling(k, face.body)) : inverse_thickness(face.body);
  }

  /// A penetrable body has Green's formula, where t is u and p is a scaled B du/dn. The others have
  /// the layers that they would have alone.
  [[nodiscard]] std::vector<Strengths> of_unknown() const {
    std::vector<Strengths> all;
    for (std::size_t part = 0; part < s_.regions.parts; ++part) {
      const Complex k = s_.regions.medium_of(part).wavenumber.value_or(0);
      const Operator dipoles = on(part, [](const Facing& face) -> Complex {
        if (face.indirect) return face.mean() / face.contrast;
        return face.has_values() ? face.side : face.soft() ? 1 : 0;
      });
      const Operator charges = on(part, [&](const Facing& face) { return charge_on(face, k); });
      const Operator fluxes = on(part, [](const Facing& face) -> Complex {
        if (face.indirect) return -1 / face.length;
        return face.material.penetrable() ? -face.side * face.mean() / (face.contrast * face.length)
                                          : 0;
      });
      all.push_back({dipoles * s_.t, charges * s_.t + fluxes * s_.p});
      const Operator radiating = on(part, [&](const Facing& face) {
        return waves_ && face.hard() && !face.direct && face.holds_cavity() ? 1 / face.length : 0;
      });
      if (!radiating.terms.empty())
        all.back().dipoles = all.back().dipoles + radiating * outgoing_ratio(s_) * s_.t;
    }
    return all;
  }

  /// The unknowns are the inner side's, so the outer one has the jumps too.
  [[nodiscard]] std::vector<Strengths> of_jumps() const {
    std::vector<Strengths> all;
    for (std::size_t part = 0; part < s_.regions.parts; ++part) {
      const Operator outer = on(part, [](const Facing& face) {
        return face.material.penetrable() && !face.indirect && face.side > 0 ? 1 : 0;
      });
      all.push_back({outer * s_.f, -1.0 * outer * over_contrast(part) * s_.g});
    }
    return all;
  }

  /// In the plane, Laplace's layers lack a constant, unless a soft wall or a substrate gives it.
  [[nodiscard]] bool fixes_net_charge() const {
    const auto any = [&](const auto& has) { return std::ranges::any_of(s_.regions.borders, has); };
    return !waves_ && s_.boundary.dimension() == 2 && !s_.problem.floating &&
           (!s_.regions.plane || s_.problem.may_grow(2)) &&
           any([](const Border& each) { return each.material.fixes_constant(); }) &&
           !any([](const Border& each) {
             return !each.outside && each.material.condition == Condition::dirichlet;
           });
  }

  /// A plane's unknown is that of the solution less its constant.
  [[nodiscard]] BodyList off_the_plane(BodyList bodies) const {
    std::erase(bodies, s_.regions.plane);
    return bodies;
  }

  /// There the charges of part 0 lose their mean, which stands for the constant, and get the net
  /// strength instead. Across a penetrable body, the flux changes with them.
  [[nodiscard]] std::vector<Strengths> balanced(std::vector<Strengths> all,
                                                const Operator& net) const {
    if (!fixes_net_charge()) return all;
    const std::vector<BodyList> own{off_the_plane(s_.regions.all[0].bodies)};
    double measure = 0;
    for (const std::size_t body : own[0]) measure += s_.boundary.bodies()[body].measure();
    const Operator mean = s_.nodes.means(own) * all[0].charges;
    const Operator shift = s_.nodes.constants(own) *
                           (s_.boundary.measure() / measure * s_.nodes.means(own) * net - mean);
    all[0].constant = 1 / inverse_thickness(s_.boundary) * mean;
    for (std::size_t part = 0; part < all.size(); ++part) {
      const Operator share = on(part, [&](const Facing& face) {
        return part == 0 ? 1 : -s_.regions.all[0].contrast / face.contrast;
      });
      all[part].charges = all[part].charges + share * shift;
    }
    return all;
  }

  [[nodiscard]] Layers layers_of(std::size_t part, const Strengths& strengths) const {
    const auto layer = [&](const std::string& name, const Operator& density) {
      const Kernel kernel =
          make_kernel(s_.problem.pde, name, s_.boundary.dimension(), s_.regions.medium_of(part));
      return s_.nodes.layer(kernel) * density;
    };
    return (layer("slp", strengths.charges) + layer("dlp", strengths.dipoles))
        .within(s_.regions.groups_of(part));
  }

  /// The factor of an impenetrable body's condition, which puts its eigenvalues near 1/2 or 1.
  [[nodiscard]] Complex row_scale(const Facing& face) const {
    if (face.soft()) return face.side;
    return -face.side / (1 / face.length + std::abs(s_.problem.weights_of(face.material)[0]));
  }

  /// Burton and Miller's factor of the slope, which no resonance inside a direct body can meet. It
  /// vanishes at the edges, where that slope is unbounded.
  [[nodiscard]] Operator absorbing(std::size_t part) const {
    const Complex k = s_.regions.medium_of(part).wavenumber.value_or(0);
    const Operator coupling = on(part, [&](const Facing& face) {
      return face.direct ? Complex(0, -1) / wave_coupling(k, face.body) : 0;
    });
    return coupling.terms.empty() ? coupling : coupling * s_.taper() * s_.taper();
  }

  /// A part's share of the equations, from its values and its slopes at the nodes.
  [[nodiscard]] Operator rows(std::size_t part, const Operator& values,
                              const Operator& slopes) const {
    const Operator of_value = on(part, [&](const Facing& face) -> Complex {
      if (face.indirect) return face.side / 2;
      if (face.has_values()) return face.direct ? -1 : -face.contrast / face.sum;
      return row_scale(face) * s_.problem.weights_of(face.material)[0];
    });
    const Operator of_slope =
        on(part,
           [&](const Facing& face) { return face.hard() && !face.direct ? row_scale(face) : 0; }) +
        absorbing(part);
    Operator first =
        s_.space.equations_for(kUnknownBlock) * (of_value * values + of_slope * slopes);
    if (s_.regions.parts == 1) return first;
    const Operator across = on(part, [](const Facing& face) -> Complex {
      if (face.indirect) return face.side * face.length * face.contrast / face.sum;
      return face.material.penetrable() ? -face.length / 2 : 0;
    });
    return first + s_.space.equations_for(kFluxBlock) * across * slopes;
  }

  /// A body takes the limits from the part's own side. One that has Green's formula takes those
  /// from beyond it, where Green's formula gives 0.
  [[nodiscard]] Operator equations(std::size_t part, const Layers& u,
                                   const Strengths& strengths) const {
    const Operator J =
        on(part, [](const Facing& face) { return (face.has_values() ? -0.5 : 0.5) * face.side; });
    const Operator constant =
        s_.nodes.constants({off_the_plane(every_body(s_.boundary))}) * strengths.constant;
    return rows(part, value(u) + J * strengths.dipoles + constant, flux(u) - J * strengths.charges);
  }

  const Symbols& s_;
  bool waves_;
};

System muller(const Symbols& s) { return Mixed(s).system(); }

}  // namespace

std::vector<Formulation> mixed_formulations(const Problem& problem) {
  if (problem.pde != Pde::laplace && problem.pde != Pde::helmholtz) return {};
  // Beyond this contrast, the flux at the tip of a cone of 53 degrees costs digits.
  constexpr double kSteepContrast = 20;
  const auto steep = [](const Material& each) { return std::abs(each.contrast) > kSteepContrast; };
  return {{"muller", muller, std::ranges::any_of(problem.materials, steep)}};
}

}  // namespace zq

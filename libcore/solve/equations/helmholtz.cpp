#include "correction/offer.h"
#include "geometry/interpolation/mode_filter.h"
#include "solve/equations/flux_balance.h"
#include "solve/equations/formulations.h"

namespace zq {
namespace {

constexpr Complex kImaginary{0, 1};

/// The coupling on the bodies with u outside them, which would otherwise resonate, and 0 on the
/// others.
Operator eta(const Symbols& s) {
  return s.on_bodies([&](const Body& body, int side) {
    return side < 0 ? 0 : wave_coupling(s.single.wavenumber, body);
  });
}

/// Dipoles that come from a flux must vanish at corners, where that flux is unbounded. Any factor
/// that is positive elsewhere keeps the equation free of resonances.
Operator tapered(const Symbols& s, const Operator& dipoles) {
  return s.taper() * dipoles * s.taper();
}

/// u = D t - i eta S t.
System combined_waves(const Symbols& s) {
  const Layers u = (s.exterior() || s.holes() ? s.D - kImaginary * s.S * eta(s) : s.D) * s.t;
  return s.system(s.J * s.t + value(u), s.f, u);
}

/// u = S t + D dipoles t, for Neumann data.
System with_dipoles(const Symbols& s, const Operator& dipoles) {
  const Layers u = (s.S + s.D * dipoles) * s.t;
  const System system = s.system(flux(u) - s.J * s.t, s.f, u);
  return s.exterior() ? system : with_flux_balance(system, s, value(u) + s.J * dipoles * s.t);
}

System hypersingular(const Symbols& s) { return with_dipoles(s, tapered(s, kImaginary * eta(s))); }

/// The dipoles are 2i R t, where R is the single layer of an imaginary wavenumber, on the bodies
/// with u outside them. By Calderon's identity flux(D) R is -1/4 plus a compact operator. Any
/// smoothing R gives the right u, so a low order serves. But on a sphere its error is too rough,
/// and it would show in the digits of t.
System regularized(const Symbols& s) {
  const double coupling = wave_coupling(s.single.wavenumber, s.given.bodies().front());
  const Complex decay(0, std::min(std::abs(coupling), 1 / s.given.longest_step()));
  Pass R{{make_kernel(Pde::helmholtz, "slp", s.boundary.dimension(), {decay, {}, {}, {}})},
         {s.nodes.unfold()}};
  if (RuleOffer(s.boundary).fixed && !s.exact_unknown)
    R.fixed_rule = {.scheme = Scheme::unified, .order = 3, .check_divergence = false};
  const Operator outside = s.on_bodies([](const Body&, int side) { return side > 0 ? 1 : 0; });
  return with_dipoles(s, std::copysign(2.0, coupling) * kImaginary *
                             tapered(s, outside * value(Layers::of(R)) * outside));
}

/// Inside, u = S t. Only holes need dipoles.
System interior_single_layer(const Symbols& s) {
  return s.holes() ? regularized(s) : with_dipoles(s, {});
}

/// On each body, the ratio i / sqrt(k^2 - xi^2) of minus the value to the flux of a wave that
/// leaves a plane, for each mode of wavenumber xi along it.
class OutgoingRatio final : public LinearMap {
 public:
  OutgoingRatio(Boundary boundary, const Regions& regions) : boundary_(std::move(boundary)) {
    // Damping keeps the ratio finite at xi = k, where the true metric differs from its mean. This
    // share of k takes the fewest iterations in the hard cases of tests/bench/solves.py.
    constexpr double kDamping = 0.2;
    for (const Body& body : boundary_.bodies()) {
      const Complex k = regions.beside(filters_.size()).medium.wavenumber.value_or(0);
      const double damping = std::max(kDamping * std::abs(k), inverse_thickness(body));
      const Complex damped(std::abs(k.real()), std::max(k.imag(), damping));
      filters_.emplace_back(body, [&](double xi) {
        const Complex ratio = 1.0 / std::sqrt(xi * xi - damped * damped);
        return k.real() < 0 ? std::conj(ratio) : ratio;
      });
    }
  }

  [[nodiscard]] Columns apply(const Columns& x) const override {
    Columns result(x.count, {});
    for (std::size_t b = 0; b < filters_.size(); ++b)
      append(result.values, filters_[b](part_of(x.values, boundary_, b)));
    return result;
  }
  [[nodiscard]] Columns apply_transpose(const Columns& y) const override { return apply(y); }

 private:
  Boundary boundary_;
  std::vector<ModeFilter> filters_;
};

/// The dipoles are that ratio times t, which makes the matrix nearly -1 on a convex body. The
/// ratio's imaginary part has one sign, so there is no spurious resonance. It takes no sum, and its
/// result is smoother than t times the area.
System spectral(const Symbols& s) { return with_dipoles(s, outgoing_ratio(s)); }

}  // namespace

double wave_coupling(Complex k, const Body& body) {
  return (k.real() < 0 ? -1 : 1) * std::max(std::abs(k), 0.5 / bounding_ball(body.points()).radius);
}

Operator outgoing_ratio(const Symbols& s) {
  // The modes of a graded grid change with its size, and so would a density that the user sees.
  // Several faces have no modes at all.
  if (s.boundary.has_patches() && (s.problem.classical || s.boundary.has_edges())) {
    return tapered(s, s.on_bodies([&](const Body& body, int) {
      return kImaginary / wave_coupling(s.single.wavenumber, body);
    }));
  }
  const std::vector<double>& weights = s.boundary.weights();
  return tapered(s, s.nodes.fold() *
                        Operator::of(std::make_shared<OutgoingRatio>(s.boundary, s.regions)) *
                        s.nodes.unfold() * s.nodes.times({weights.begin(), weights.end()}));
}

std::vector<Formulation> helmholtz_formulations(const Problem& problem) {
  const bool exterior = problem.side == Side::exterior;
  if (problem.condition == Condition::dirichlet)
    return {{exterior ? "combined" : "double-layer", combined_waves}};
  if (!exterior) return {{"single-layer", interior_single_layer}};
  std::vector<Formulation> suitable{{"hypersingular", hypersingular}, {"regularized", regularized}};
  suitable.push_back({"spectral", spectral});
  return suitable;
}

}  // namespace zq

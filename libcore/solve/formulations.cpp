#include "solve/formulations.h"

#include <algorithm>

#include "support/error.h"
#include "support/messages.h"

// S, D, Sn and Dn are the slp, dlp, slpn and dlpn, and M takes the mean over each region. Toward
// the solution's side, D tends to D + J and Sn to Sn - J, where J is 1/2 or -1/2 on each body.
// share/doc/solving.md lists the equations.
namespace zq {
namespace {

class Builder {
 public:
  Builder(const Boundary& boundary, const Regions& regions, const Problem& problem,
          const BoundaryData& data, const AtNodes& maker, const SumSettings& sum)
      : boundary_(boundary),
        regions_(regions),
        problem_(problem),
        data_(data),
        at_nodes(maker),
        sum_(sum),
        exterior_(problem.side == Side::exterior),
        holes_(!exterior_ && contains(regions.sides, 1)) {}

  /// u = D t, and with holes as in combined(). For Stokes, a term n <n . t> on each outer body
  /// removes its null space.
  [[nodiscard]] Equation double_layer() const {
    const Layers u = holes_ ? D + S * coupling() : D;
    const Operator matrix = J + at_nodes(u);
    return {problem_.pde == Pde::stokes
                ? matrix - normal_averaging(boundary_, regions_.each_with(-1))
                : matrix,
            data_.values, u};
  }

  /// u = S s. Inside, without waves, the mean of s on each outer body removes its null space, and u
  /// gets given means. With waves, dipoles keep the holes from resonating.
  [[nodiscard]] Equation single_layer() const {
    if (holes_ && has_waves(problem_.pde)) return regularized();
    const Operator matrix = at_nodes(layer("slpn")) - J;
    if (exterior_ || problem_.pde != Pde::laplace) return {matrix, data_.values, S};
    return {matrix + averaging(boundary_, regions_.each_with(-1)), data_.values,
            [S = S, mean_value = M * at_nodes(S), means = given_means(), constants = constants()](
                const Field& s) { return S(s) + constants(plus(means, -1, mean_value(s))); }};
  }

  /// u = D t + c S t. Where u may grow, S takes t less its mean, which becomes u's constant, and a
  /// uniform layer carries the net strength.
  [[nodiscard]] Equation combined() const {
    if (!problem_.may_grow(boundary_.dimension()))
      return {J + at_nodes(D + S * coupling()), data_.values, D + S * coupling()};
    const Layers u = D + inverse_thickness() * S.kernels()[0].viscosity * S * (I - M);
    const Field uniform =
        shifted(Field(data_.values.size()), scaled(1 / boundary_.measure(), data_.net_strength));
    return {J + at_nodes(u) + M, plus(data_.values, -1, at_nodes(S)(uniform)),
            [u, growth = S(uniform), boundary = boundary_](const Field& t) {
              return u(t) + growth + constant(boundary_mean(boundary, t));
            }};
  }

  /// u = S s + i eta D s.
  [[nodiscard]] Equation hypersingular() const { return neumann(-1.0 * coupling()); }

  /// u = S s + 2i D R s, where R is the single layer of an imaginary wavenumber, on the bodies with
  /// u outside them. By Calderon's identity Dn R is -1/4 plus a compact operator. Any smoothing R
  /// gives the right u, so a low order serves; but on a sphere its error is too rough for Dn.
  [[nodiscard]] Equation regularized() const {
    const OperatorSettings rough{{.scheme = Scheme::unified, .order = 3, .check_divergence = false},
                                 sum_};
    const double eta = wave_coupling(bounding_ball(boundary_.bodies().front().points()).radius);
    const Complex decay(0, std::min(std::abs(eta), 1 / boundary_.longest_step()));
    const Layers R(make_kernel(Pde::helmholtz, "slp", boundary_.dimension(), {decay, {}, {}, {}}));
    const Operator outside = on_bodies([](const Body&, int side) { return side > 0 ? 1.0 : 0.0; });
    const Operator smoothing =
        boundary_.has_sphere()
            ? at_nodes(R)
            : zq::at_nodes(R, std::make_shared<CorrectedSum>(boundary_, R.kernels(), rough));
    return neumann(Complex(0, std::copysign(2.0, eta)) * outside * smoothing * outside);
  }

  /// Green's formula u = +-(D f - S t), with the holes' signs reversed, solved for the flux t. Each
  /// body with u outside it brings a null space, which u's mean on that body removes. In the
  /// exterior, t's own mean is prescribed, and u's constant takes up one of those conditions.
  [[nodiscard]] Equation direct_dirichlet() const {
    const Field f = H(data_.values);
    const double sign = sign_of(problem_.side);
    Operator matrix = (J + at_nodes(layer("slpn"))) * H;
    Field source = at_nodes(layer("dlpn"))(f);
    const auto u = [u = -sign * S * H, known = (sign * D)(f)](const Field& t) {
      return u(t) + known;
    };
    if (!exterior_ && !holes_) return {matrix, source, u};
    const Operator single = at_nodes(S) * H;
    const Field wanted = (at_nodes(D) - J)(f);
    if (boundary_.bodies().size() > 1) {
      const Operator each = averaging(boundary_, regions_.each_with(1));
      const Operator means = inverse_thickness() * (exterior_ ? each - M : each);
      matrix = matrix + means * single;
      source = plus(source, 1, means(wanted));
    }
    if (!exterior_) return {matrix, source, u};
    return {matrix + M, shifted(source, scaled(-1 / boundary_.measure(), data_.net_strength)),
            [u, rest = M(wanted)[0], mean_value = M * single](const Field& t) {
              return u(t) + constant({mean_value(t)[0] - rest});
            }};
  }

  /// Green's formula u = +-(D t - S g), likewise, solved for the values t. Inside, their means are
  /// prescribed.
  [[nodiscard]] Equation direct_neumann() const {
    const double sign = sign_of(problem_.side);
    const Operator matrix = (at_nodes(D) - J) * H;
    const Field source = at_nodes(S)(H(data_.values));
    return {exterior_ ? matrix : matrix + M, exterior_ ? source : plus(source, 1, given_means()),
            [u = sign * D * H, known = (-sign * S * H)(data_.values)](const Field& t) {
              return u(t) + known;
            }};
  }

 private:
  static Potential constant(Field value) { return {{}, {}, std::move(value)}; }

  /// Multiplies by a function of the body and of the solution's side of it.
  template <class Factor>
  [[nodiscard]] Operator on_bodies(const Factor& factor) const {
    std::vector<double> factors;
    for (const Body& body : boundary_.bodies())
      factors.push_back(factor(body, regions_.sides[factors.size()]));
    return diagonal(by_body(boundary_, factors));
  }

  /// The single layer's share beside a double one, on the bodies with the solution outside them.
  [[nodiscard]] Operator coupling() const {
    const bool waves = has_waves(problem_.pde);
    return (waves ? Complex(0, -1) : S.kernels()[0].viscosity) *
           on_bodies([&](const Body& body, int side) {
             return side < 0 ? 0
                    : waves  ? wave_coupling(bounding_ball(body.points()).radius)
                             : body.measure() / (body.dimension() * body.enclosed());
           });
  }

  /// Each region's, at its nodes.
  [[nodiscard]] Field given_means() const {
    Field means(boundary_.nodes());
    for (std::size_t region = 0; region < data_.means.size(); ++region) {
      for (const std::size_t body : regions_.bodies[region])
        std::fill_n(means.begin() + boundary_.nodes_of(body).first, boundary_.nodes_of(body).size(),
                    data_.means[region]);
    }
    return means;
  }

  /// From a constant for each region of the interior, at its nodes, to a potential with those
  /// values.
  [[nodiscard]] std::function<Potential(const Field&)> constants() const {
    if (regions_.bodies.size() == 1)
      return [](const Field& values) { return constant({values[0]}); };
    return D * on_bodies([](const Body&, int side) { return side < 0 ? -1.0 : 0.0; });
  }

  [[nodiscard]] Layers layer(const std::string& name) const {
    return Layers(problem_.kernel(name, boundary_.dimension()));
  }

  /// 1 / radius for a disc or a ball.
  [[nodiscard]] double inverse_thickness() const {
    return boundary_.measure() / (boundary_.dimension() * boundary_.enclosed());
  }

  /// |k| with the sign of Re k, kept away from 0 at low frequencies.
  [[nodiscard]] double wave_coupling(double radius) const {
    const Complex k = S.kernels()[0].wavenumber;
    return (k.real() < 0 ? -1 : 1) * std::max(std::abs(k), 0.5 / radius);
  }

  /// u = S s + D dipoles s.
  [[nodiscard]] Equation neumann(const Operator& dipoles) const {
    return {at_nodes(layer("slpn") + layer("dlpn") * dipoles) - J, data_.values, S + D * dipoles};
  }

  const Boundary& boundary_;
  const Regions& regions_;
  const Problem& problem_;
  const BoundaryData& data_;
  const AtNodes& at_nodes;
  SumSettings sum_;
  bool exterior_;
  bool holes_;
  const Operator I = identity();
  const Operator J = on_bodies([](const Body&, int side) { return 0.5 * side; });
  /// Reverses the sign on holes.
  const Operator H =
      on_bodies([&](const Body&, int side) { return 1.0 * side * sign_of(problem_.side); });
  const Operator M = averaging(boundary_, regions_.bodies);
  const Layers S = layer("slp");
  const Layers D = layer("dlp");
};

}  // namespace

const std::string& formulation_name(Formulation formulation) {
  static const std::vector<std::string> names{"combined", "double-layer",  "single-layer",
                                              "direct",   "hypersingular", "regularized"};
  return names[static_cast<int>(formulation)];
}

std::vector<Formulation> formulations_for(const Problem& problem, int dimension) {
  const bool dirichlet = problem.condition == Condition::dirichlet;
  const bool exterior = problem.side == Side::exterior;
  if (problem.pde == Pde::maxwell || (problem.pde == Pde::stokes && !dirichlet)) {
    throw InputError(
        "there is no solver for the {} {} problem; choose laplace or helmholtz, or stokes with "
        "dirichlet",
        pde_names()[static_cast<int>(problem.pde)],
        condition_names()[static_cast<int>(problem.condition)]);
  }
  if (problem.pde == Pde::helmholtz && exterior && !dirichlet)
    return {Formulation::hypersingular, Formulation::regularized};
  std::vector suitable{!dirichlet ? Formulation::single_layer
                       : exterior ? Formulation::combined
                                  : Formulation::double_layer};
  if (problem.pde == Pde::laplace && dimension == 2) suitable.push_back(Formulation::direct);
  return suitable;
}

Formulation chosen_formulation(const Problem& problem, int dimension, bool has_sphere) {
  const std::vector<Formulation> suitable = formulations_for(problem, dimension);
  if (problem.formulation.empty() || problem.formulation == "auto")
    return has_sphere ? suitable.back() : suitable.front();
  const std::string name =
      problem.formulation == "regularised" ? "regularized" : problem.formulation;
  std::vector<std::string> names;
  for (const Formulation formulation : suitable) {
    if (names.emplace_back(formulation_name(formulation)) == name) return formulation;
  }
  throw InputError("{} {} does not suit this problem; choose from {}", Setting::formulation,
                   excerpt(name), join(names));
}

Equation make_equation(const Boundary& boundary, const Regions& regions, const Problem& problem,
                       const BoundaryData& data, const AtNodes& at_nodes, const SumSettings& sum) {
  const Formulation formulation =
      chosen_formulation(problem, boundary.dimension(), boundary.has_sphere());
  const Builder builder(boundary, regions, problem, data, at_nodes, sum);
  switch (formulation) {
    case Formulation::combined:
      return builder.combined();
    case Formulation::double_layer:
      return builder.double_layer();
    case Formulation::single_layer:
      return builder.single_layer();
    case Formulation::direct:
      return problem.condition == Condition::dirichlet ? builder.direct_dirichlet()
                                                       : builder.direct_neumann();
    case Formulation::hypersingular:
      return builder.hypersingular();
    case Formulation::regularized:
      break;
  }
  return builder.regularized();
}

}  // namespace zq

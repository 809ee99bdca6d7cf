#include "solve/formulations.h"

#include <algorithm>

#include "support/error.h"
#include "support/messages.h"

// S, D, Sn and Dn are the slp, dlp, slpn and dlpn, and M takes the mean. From outside D tends to
// D + 1/2 and Sn to Sn - 1/2; from inside the signs are reversed. share/doc/solving.md lists the
// equations.
namespace zq {
namespace {

class Builder {
 public:
  Builder(const Boundary& boundary, const Problem& problem, const BoundaryData& data,
          const AtNodes& maker, const SumSettings& sum)
      : boundary_(boundary),
        problem_(problem),
        data_(data),
        at_nodes(maker),
        sum_(sum),
        exterior_(problem.side == Side::exterior),
        jump_(exterior_ ? 0.5 : -0.5) {}

  /// u = D t. For Stokes, a term n <n . t> removes the null space.
  [[nodiscard]] Equation double_layer() const {
    const Operator matrix = -0.5 * I + at_nodes(D);
    return {problem_.pde == Pde::stokes ? matrix - normal_averaging(boundary_) : matrix,
            data_.values, D};
  }

  /// u = S s. Inside, without waves, the mean of s removes the null space, and u gets a given mean.
  [[nodiscard]] Equation single_layer() const {
    const Operator matrix = -jump_ * I + at_nodes(layer("slpn"));
    if (exterior_ || problem_.pde != Pde::laplace) return {matrix, data_.values, S};
    return {matrix + M, data_.values,
            [S = S, mean_value = M * at_nodes(S), mean = data_.mean](const Field& s) {
              return S(s) + constant({mean - mean_value(s)[0]});
            }};
  }

  /// u = D t + c S t. Where u may grow, S takes t less its mean, which becomes u's constant, and a
  /// uniform layer carries the net strength.
  [[nodiscard]] Equation combined() const {
    const Complex c = has_waves(problem_.pde) ? Complex(0, -1) * wave_coupling()
                                              : inverse_thickness() * S.kernels()[0].viscosity;
    if (!problem_.may_grow(boundary_.dimension()))
      return {0.5 * I + at_nodes(D + c * S), data_.values, D + c * S};
    const Layers u = D + c * S * (I - M);
    const Field uniform =
        shifted(Field(data_.values.size()), scaled(1 / boundary_.measure(), data_.net_strength));
    return {0.5 * I + at_nodes(u) + M, plus(data_.values, -1, at_nodes(S)(uniform)),
            [u, growth = S(uniform), boundary = boundary_](const Field& t) {
              return u(t) + growth + constant(boundary_mean(boundary, t));
            }};
  }

  /// u = S s + i eta D s.
  [[nodiscard]] Equation hypersingular() const { return neumann(Complex(0, wave_coupling()) * I); }

  /// u = S s + 2i D R s, where R is the single layer of an imaginary wavenumber. By Calderon's
  /// identity Dn R is -1/4 plus a compact operator. Any smoothing R gives the right u, so a low
  /// order serves.
  [[nodiscard]] Equation regularized() const {
    const OperatorSettings rough{{.scheme = Scheme::unified, .order = 3, .check_divergence = false},
                                 sum_};
    const double eta = wave_coupling();
    const Complex decay(0, std::min(std::abs(eta), 1 / boundary_.longest_step()));
    const Layers R(make_kernel(Pde::helmholtz, "slp", boundary_.dimension(), {decay, {}, {}, {}}));
    return neumann(Complex(0, std::copysign(2.0, eta)) *
                   zq::at_nodes(R, std::make_shared<CorrectedSum>(boundary_, R.kernels(), rough)));
  }

  /// Green's formula u = +-(D f - S t), solved for the flux t. Outside, the equation has a null
  /// space, so t's mean is prescribed, and u gets the constant that makes its mean right.
  [[nodiscard]] Equation direct_dirichlet() const {
    const Field& f = data_.values;
    const Operator matrix = jump_ * I + at_nodes(layer("slpn"));
    const Field source = at_nodes(layer("dlpn"))(f);
    if (!exterior_)
      return {matrix, source,
              [S = S, known = (-1.0 * D)(f)](const Field& t) { return S(t) + known; }};
    return {matrix + M, shifted(source, scaled(-1 / boundary_.measure(), data_.net_strength)),
            [S = S, known = D(f), rest = (M * (0.5 * I - at_nodes(D)))(f)[0],
             mean_value = M * at_nodes(S)](const Field& t) {
              return (-1.0 * S)(t) + known + constant({rest + mean_value(t)[0]});
            }};
  }

  /// Green's formula u = +-(D t - S g), solved for the values t. Inside, their mean is prescribed.
  [[nodiscard]] Equation direct_neumann() const {
    const double sign = 2 * jump_;
    const Operator matrix = -jump_ * I + at_nodes(D);
    const Field source = at_nodes(S)(data_.values);
    return {
        exterior_ ? matrix : matrix + M, exterior_ ? source : shifted(source, {data_.mean}),
        [u = sign * D, known = (-sign * S)(data_.values)](const Field& t) { return u(t) + known; }};
  }

 private:
  static Potential constant(Field value) { return {{}, {}, std::move(value)}; }

  [[nodiscard]] Layers layer(const std::string& name) const {
    return Layers(problem_.kernel(name, boundary_.dimension()));
  }

  /// 1 / radius for a disc or a ball.
  [[nodiscard]] double inverse_thickness() const {
    return boundary_.measure() / (boundary_.dimension() * boundary_.enclosed());
  }

  /// |k| with the sign of Re k, kept away from 0 at low frequencies.
  [[nodiscard]] double wave_coupling() const {
    const Complex k = S.kernels()[0].wavenumber;
    return (k.real() < 0 ? -1 : 1) *
           std::max(std::abs(k), 0.5 / bounding_ball(boundary_.points()).radius);
  }

  /// u = S s + D dipoles s.
  [[nodiscard]] Equation neumann(const Operator& dipoles) const {
    return {-0.5 * I + at_nodes(layer("slpn") + layer("dlpn") * dipoles), data_.values,
            S + D * dipoles};
  }

  const Boundary& boundary_;
  const Problem& problem_;
  const BoundaryData& data_;
  const AtNodes& at_nodes;
  SumSettings sum_;
  bool exterior_;
  double jump_;
  const Operator I = identity();
  const Operator M = averaging(boundary_);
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

Formulation chosen_formulation(const Problem& problem, int dimension) {
  const std::vector<Formulation> suitable = formulations_for(problem, dimension);
  if (problem.formulation.empty() || problem.formulation == "auto") return suitable.front();
  const std::string name =
      problem.formulation == "regularised" ? "regularized" : problem.formulation;
  std::vector<std::string> names;
  for (const Formulation formulation : suitable) {
    if (names.emplace_back(formulation_name(formulation)) == name) return formulation;
  }
  throw InputError("{} {} does not suit this problem; choose from {}", Setting::formulation,
                   excerpt(name), join(names));
}

Equation make_equation(const Boundary& boundary, const Problem& problem, const BoundaryData& data,
                       const AtNodes& at_nodes, const SumSettings& sum) {
  const Formulation formulation = chosen_formulation(problem, boundary.dimension());
  const Builder builder(boundary, problem, data, at_nodes, sum);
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

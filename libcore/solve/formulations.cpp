#include "solve/formulations.h"

#include <algorithm>

#include "support/error.h"
#include "support/messages.h"

// S, D, S' and D' are the slp, dlp, slpn and dlpn. From outside D tends to D + 1/2 and S' to
// S' - 1/2; from inside the signs are reversed. share/doc/solving.md lists the equations.
namespace zq {
namespace {

using Operator = std::shared_ptr<const BoundaryOperator>;

Field applied(const Operator& op, const std::vector<Field>& densities) {
  return op->apply(densities);
}

class Builder {
 public:
  Builder(const Body& geometry, const Problem& problem, const BoundaryData& data,
          const OperatorSettings& settings, double& seconds)
      : geometry_(geometry),
        problem_(problem),
        data_(data),
        settings_(settings),
        seconds_(seconds),
        single_(kernel("slp")),
        double_(kernel("dlp")),
        jump_(problem.side == Side::exterior ? 0.5 : -0.5) {}

  /// u = D t. For Stokes, a term n (n . t) removes the null space.
  [[nodiscard]] Equation double_layer() const {
    const bool stokes = problem_.pde == Pde::stokes;
    Field normals;
    for (Index node = 0; stokes && node < geometry_.nodes(); ++node) {
      for (int c = 0; c < geometry_.dimension(); ++c)
        normals.emplace_back(geometry_.normals()[node][c]);
    }
    return {[op = make({double_}), normals, geometry = &geometry_](const Field& t) {
              Field result = plus(applied(op, {t}), -0.5, t);
              if (normals.empty()) return result;
              Field products = t;
              for (std::size_t k = 0; k < t.size(); ++k) products[k] *= normals[k];
              for (const Complex mean : boundary_mean(*geometry, products))
                result = plus(std::move(result), -mean, normals);
              return result;
            },
            data_.values,
            [kernel = double_](const Field& t) {
              return Potential{{kernel}, {t}, {}};
            }};
  }

  /// u = S s. Inside, without waves, the mean of s removes the null space, and u gets a given mean.
  [[nodiscard]] Equation single_layer() const {
    const bool floating = problem_.side == Side::interior && problem_.pde == Pde::laplace;
    const Operator values = floating ? make({single_}) : nullptr;
    return {
        [op = make({kernel("slpn")}), floating, jump = jump_,
         geometry = &geometry_](const Field& s) {
          return shifted(plus(applied(op, {s}), -jump, s),
                         floating ? boundary_mean(*geometry, s) : Field());
        },
        data_.values,
        [values, kernel = single_, mean = data_.mean, geometry = &geometry_](const Field& s) {
          return Potential{
              {kernel},
              {s},
              values ? plus({mean}, -1, boundary_mean(*geometry, applied(values, {s}))) : Field()};
        }};
  }

  /// u = D t + c S t. Where u may grow, S takes t less its mean, which becomes u's constant, and a
  /// uniform layer carries the net strength.
  [[nodiscard]] Equation combined() const {
    const Complex coupling = has_waves(problem_.pde) ? Complex(0, -1) * wave_coupling()
                                                     : inverse_thickness() * single_.viscosity;
    const bool grows = problem_.may_grow(geometry_.dimension());
    const auto layers = [coupling, grows, kernels = std::vector{single_, double_},
                         geometry = &geometry_](const Field& t) {
      const Field mean = grows ? boundary_mean(*geometry, t) : Field();
      return Potential{kernels, {scaled(coupling, shifted(t, scaled(-1, mean))), t}, mean};
    };
    const Operator op = make({single_, double_});
    const Field zero(data_.values.size());
    const Field uniform = shifted(zero, scaled(1 / geometry_.measure(), data_.net_strength));
    return {[op, layers](const Field& t) {
              const Potential potential = layers(t);
              return shifted(plus(op->apply(potential.densities), 0.5, t), potential.constant);
            },
            grows ? plus(data_.values, -1, applied(op, {uniform, zero})) : data_.values,
            [layers, uniform](const Field& t) {
              Potential potential = layers(t);
              potential.densities[0] = plus(potential.densities[0], 1, uniform);
              return potential;
            }};
  }

  /// u = S s + i eta D s.
  [[nodiscard]] Equation hypersingular() const {
    const Complex coupling = Complex(0, 1) * wave_coupling();
    return neumann([coupling](const Field& s) { return scaled(coupling, s); });
  }

  /// u = S s + 2i D R s, where R is the single layer of an imaginary wavenumber. By Calderon's
  /// identity D' R is -1/4 plus a compact operator. Any smoothing R gives the right u, so a low
  /// order serves.
  [[nodiscard]] Equation regularized() const {
    OperatorSettings rough = settings_;
    rough.correction = {Scheme::unified, 3, false, false};
    const double eta = wave_coupling();
    const double decay = std::min(std::abs(eta), 1 / geometry_.longest_step());
    const Kernel smoother =
        make_kernel(Pde::helmholtz, "slp", geometry_.dimension(), {Complex(0, decay), {}, {}, {}});
    const Complex coupling(0, std::copysign(2.0, eta));
    return neumann([op = make({smoother}, rough), coupling](const Field& s) {
      return scaled(coupling, applied(op, {s}));
    });
  }

  /// Green's formula u = +-(D u - S u_n), solved for the missing one of u and u_n.
  [[nodiscard]] Equation direct() const {
    const bool dirichlet = problem_.condition == Condition::dirichlet;
    const bool exterior = problem_.side == Side::exterior;
    const Field zero(data_.values.size());
    const Operator values = make({single_, double_});
    const Operator op = dirichlet ? make({kernel("slpn")}) : make({double_});
    // Where the equation has a null space, the unknown's mean is prescribed as well.
    const bool pinned = dirichlet == exterior;
    const Field mean = !pinned     ? Field()
                       : dirichlet ? scaled(-1 / geometry_.measure(), data_.net_strength)
                                   : Field{data_.mean};
    const Field source = dirichlet ? applied(make({kernel("dlpn")}), {data_.values})
                                   : applied(values, {data_.values, zero});
    return {[op, pinned, jump = dirichlet ? jump_ : -jump_, geometry = &geometry_](const Field& x) {
              return shifted(plus(applied(op, {x}), jump, x),
                             pinned ? boundary_mean(*geometry, x) : Field());
            },
            shifted(source, mean),
            [values, dirichlet, exterior, known = data_.values,
             kernels = std::vector{single_, double_}, geometry = &geometry_](const Field& x) {
              const double sign = exterior ? 1 : -1;
              Potential potential{
                  kernels,
                  {scaled(-sign, dirichlet ? x : known), scaled(sign, dirichlet ? known : x)},
                  {}};
              if (dirichlet && exterior) {
                potential.constant = boundary_mean(
                    *geometry, plus(scaled(0.5, known), -1, values->apply(potential.densities)));
              }
              return potential;
            }};
  }

 private:
  [[nodiscard]] Kernel kernel(const std::string& name) const {
    return problem_.kernel(name, geometry_.dimension());
  }

  [[nodiscard]] Operator make(const std::vector<Kernel>& kernels) const {
    return make(kernels, settings_);
  }
  [[nodiscard]] Operator make(const std::vector<Kernel>& kernels,
                              const OperatorSettings& settings) const {
    auto op = std::make_shared<const BoundaryOperator>(geometry_, kernels, settings);
    seconds_ += op->correction_seconds();
    return op;
  }

  /// 1 / radius for a disc or a ball.
  [[nodiscard]] double inverse_thickness() const {
    return geometry_.measure() / (geometry_.dimension() * geometry_.enclosed());
  }

  /// |k| with the sign of Re k, kept away from 0 at low frequencies.
  [[nodiscard]] double wave_coupling() const {
    const Complex k = single_.wavenumber;
    return (k.real() < 0 ? -1 : 1) *
           std::max(std::abs(k), 0.5 / bounding_ball(geometry_.points()).radius);
  }

  /// u = S s + D dipoles(s).
  [[nodiscard]] Equation neumann(const LinearMap& dipoles) const {
    return {[op = make({kernel("slpn"), kernel("dlpn")}), dipoles](const Field& s) {
              return plus(applied(op, {s, dipoles(s)}), -0.5, s);
            },
            data_.values,
            [dipoles, kernels = std::vector{single_, double_}](const Field& s) {
              return Potential{kernels, {s, dipoles(s)}, {}};
            }};
  }

  const Body& geometry_;
  const Problem& problem_;
  const BoundaryData& data_;
  const OperatorSettings& settings_;
  double& seconds_;
  Kernel single_;
  Kernel double_;
  double jump_;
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

Equation make_equation(const Body& geometry, const Problem& problem, const BoundaryData& data,
                       const OperatorSettings& settings, double& correction_seconds) {
  const Formulation formulation = chosen_formulation(problem, geometry.dimension());
  const Builder builder(geometry, problem, data, settings, correction_seconds);
  switch (formulation) {
    case Formulation::combined:
      return builder.combined();
    case Formulation::double_layer:
      return builder.double_layer();
    case Formulation::single_layer:
      return builder.single_layer();
    case Formulation::direct:
      return builder.direct();
    case Formulation::hypersingular:
      return builder.hypersingular();
    case Formulation::regularized:
      break;
  }
  return builder.regularized();
}

}  // namespace zq

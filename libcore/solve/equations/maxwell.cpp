// Maxwell's equations, with a conductor or a medium for each body. share/doc/method/maxwell.md
// derives them.
#include "solve/equations/formulations.h"

namespace zq {
namespace {

/// Index 0 of a pair belongs to E and the permittivity, and index 1 to H and the permeability. The
/// equations keep their form when the two change places.
template <class Value>
using Dual = std::array<Value, 2>;

/// E with its gauge h, or Z H with its gauge g. The gauges are 0 in the solution.
struct Quaternion {
  Operator vector{};
  Operator gauge{};
};
using Fields = Dual<Quaternion>;

/// A pass has the channels J, rho, M and rho_m, and the results E, h, Z H and g.
constexpr Index kQuaternion = 4;
constexpr Index kScalarPlace = 3;

/// With A = S[J], phi = S[rho], B = S[M] and psi = S[rho_m]:
///   E = i k A - grad phi - curl B,     h = div B - i k psi,
/// Z H = i k B - grad psi + curl A,     g = div A - i k phi.
std::shared_ptr<const ChannelMix> maxwell_mix(Complex k, Index kinds) {
  ChannelMix mix{.channels = kinds * kQuaternion, .results = 2 * kQuaternion, .quantities = {3, 1}};
  const Complex ik = Complex(0, 1) * k;
  for (Index kind = 0; kind < kinds; ++kind) {
    const Index own = kind * kQuaternion;
    const Index other = kQuaternion - own;
    const double sign = kind == 0 ? 1 : -1;
    mix.terms.push_back({other + kScalarPlace, own + kScalarPlace, {}, -ik});
    for (int c = 0; c < 3; ++c) {
      mix.terms.push_back({own + c, own + c, {}, ik});
      mix.terms.push_back({own + c, own + kScalarPlace, c, -1});
      mix.terms.push_back({other + kScalarPlace, own + c, c, 1});
      mix.terms.push_back({other + c, own + (c + 2) % 3, (c + 1) % 3, sign});
      mix.terms.push_back({other + c, own + (c + 1) % 3, (c + 2) % 3, -sign});
    }
  }
  return std::make_shared<const ChannelMix>(std::move(mix));
}

Dual<Complex> constants_of(const Region& region) {
  return {region.permittivity, 1.0 / region.contrast};
}

/// One body, as one part of the regions sees it, for E or for H.
struct WaveFace {
  bool conductor = false;
  /// 1 if the part lies outside the body, and -1 if inside.
  double sign = 1;
  /// The permittivity or permeability of the part, and the other of those two.
  Complex own = 1;
  Complex dual = 1;
  /// Their sums over both sides, and the harmonic mean of the first.
  Complex sum = 2;
  Complex dual_sum = 2;
  Complex mean = 1;
  /// The field in a pass over the true one: 1 for E, and the part's impedance for H.
  Complex unit = 1;
  /// The likely sizes of the tangential and the normal field, where the tangential H is 1.
  double tangential = 1;
  double normal = 1;
};

class Maxwell {
 public:
  explicit Maxwell(const Symbols& s) : s_(s), scalars_(s.boundary, 1) {}

  // Where the jumps are an incident field's, their own layers are 0 outside the body, and the
  // incident field inside it.
  [[nodiscard]] System system() const {
    System system{.space = s_.space,
                  .matrix = {},
                  .right_side = {},
                  .solution = {},
                  .may_resonate = !s_.regions.all_absorb(),
                  .parity = parity()};
    for (std::size_t part = 0; part < s_.regions.parts; ++part) {
      const Fields unknown = of_unknown(part);
      const Operator rows = rows_of(part);
      system.matrix = system.matrix - from_beyond(rows, part, unknown);
      Layers u = solution_of(part, unknown);
      if (s_.free_jumps) {
        const Fields known = of_data(part, true);
        system.right_side = system.right_side + from_beyond(rows, part, known);
        u = u + solution_of(part, known);
      } else if (part == 0) {
        system.right_side = -1.0 * (rows * stacked(of_data(part, false), 2, false)).fused();
      }
      (part == 0 ? system.solution : system.inner_solutions.emplace_back()) = u;
    }
    return system;
  }

 private:
  using Factor = std::function<Complex(const WaveFace&)>;

  [[nodiscard]] WaveFace face_of(std::size_t part, std::size_t body, int kind) const {
    const Border& border = s_.regions.borders[body];
    const Region& outer = s_.regions.beside(body);
    const Region& inner = border.inside ? s_.regions.all[*border.inside] : outer;
    const int sign = s_.regions.side_of(part, body);
    const Region& region = sign > 0 ? outer : inner;
    const Dual<Complex> a = constants_of(outer);
    const Dual<Complex> b = constants_of(inner);
    const double impedance =
        std::sqrt((std::abs(a[1]) + std::abs(b[1])) / (std::abs(a[0]) + std::abs(b[0])));
    return {.conductor = !border.material.penetrable(),
            .sign = 1.0 * sign,
            .own = constants_of(region)[kind],
            .dual = constants_of(region)[1 - kind],
            .sum = a[kind] + b[kind],
            .dual_sum = a[1 - kind] + b[1 - kind],
            .mean = 2.0 * a[kind] * b[kind] / (a[kind] + b[kind]),
            .unit = kind == 0 ? 1 : region.impedance,
            .tangential = kind == 0 ? impedance : 1,
            .normal = kind == 0 ? std::abs(outer.impedance) : 1};
  }

  /// Multiplies by a function of each face of a part, and by 0 on the other bodies.
  [[nodiscard]] Operator on(const NodeSpace& nodes, std::size_t part, int kind,
                            const Factor& factor) const {
    Field factors(s_.boundary.bodies().size());
    for (std::size_t b = 0; b < factors.size(); ++b) {
      if (s_.regions.side_of(part, b) != 0) factors[b] = factor(face_of(part, b, kind));
    }
    return largest_size(factors) == 0 ? Operator() : nodes.on_bodies(factors);
  }

  /// The same for a vector's tangential part and its normal one.
  [[nodiscard]] Operator split(std::size_t part, int kind, const Factor& tangential,
                               const Factor& normal) const {
    return on(s_.nodes, part, kind, tangential) * tangential_ +
           on(s_.nodes, part, kind, normal) * normal_;
  }

  [[nodiscard]] Operator on_conductors(std::size_t part, bool with_sign = false) const {
    return on(s_.nodes, part, 0, [&](const WaveFace& face) {
      return !face.conductor ? 0 : with_sign ? face.sign : 1;
    });
  }

  /// A penetrable body's unknowns are what is continuous across it: the tangential fields, and
  /// their normal parts and gauges times the permittivity or permeability. A conductor's unknown is
  /// the tangential Z H plus the normal E.
  [[nodiscard]] Fields of_unknown(std::size_t part) const {
    const auto scale = [](const WaveFace& face) { return face.conductor ? 0 : face.unit; };
    Fields fields;
    for (int kind = 0; kind < 2; ++kind) {
      const Operator vector = split(
          part, kind, [&](const WaveFace& face) { return scale(face) * face.tangential; },
          [&](const WaveFace& face) { return scale(face) * face.normal * face.mean / face.own; });
      const Operator gauge = on(scalars_, part, kind, [&](const WaveFace& face) {
        return scale(face) * face.tangential * face.mean / face.own;
      });
      const Operator& own = kind == 0 ? normal_ : tangential_;
      fields[kind] = {
          (vector * (kind == 0 ? s_.p : s_.t) + on_conductors(part) * own * s_.t).fused(),
          gauge * s_.gauges[kind]};
    }
    return fields;
  }

  /// H and h change their sign in a mirror.
  [[nodiscard]] Operator parity() const {
    Field normal_signs;
    for (const Border& border : s_.regions.borders)
      normal_signs.emplace_back(border.material.penetrable() ? -1 : 1);
    const Space& space = s_.space;
    Operator first = space.equations_for(kUnknownBlock) *
                     (s_.nodes.on_bodies(normal_signs) * normal_ - tangential_) * s_.t;
    if (s_.regions.parts == 1) return first;
    return first + space.equations_for(kFluxBlock) * s_.p -
           space.equations_for(kGaugeBlocks[0]) * s_.gauges[0] +
           space.equations_for(kGaugeBlocks[1]) * s_.gauges[1];
  }

  /// As `jumps`, the data belong to a penetrable body's outer side, and give a conductor what its
  /// unknown lacks.
  [[nodiscard]] Fields of_data(std::size_t part, bool jumps) const {
    Fields fields;
    for (int kind = 0; kind < 2; ++kind) {
      const auto scale = [&](const WaveFace& face, bool on_a_conductor) {
        return !jumps || (face.conductor ? on_a_conductor : face.sign > 0) ? face.unit : 0;
      };
      fields[kind].vector =
          split(
              part, kind, [&](const WaveFace& face) { return scale(face, kind == 0); },
              [&](const WaveFace& face) { return scale(face, kind == 1) / face.own; }) *
          (kind == 0 ? s_.f : s_.g);
    }
    return fields;
  }

  /// J = n x Z H - n g and rho = n . E, or M = E x n - n h and rho_m = n . Z H, with the part's
  /// sign.
  [[nodiscard]] Fields sources_of(std::size_t part, const Fields& fields) const {
    const Factor sign = [](const WaveFace& face) { return face.sign; };
    Fields sources;
    for (int kind = 0; kind < 2; ++kind) {
      const Quaternion& other = fields[1 - kind];
      sources[kind] = {
          on(s_.nodes, part, 0, sign) *
              ((kind == 0 ? 1.0 : -1.0) * cross_ * other.vector - along_ * other.gauge),
          on(scalars_, part, 0, sign) * dot_ * fields[kind].vector};
    }
    return sources;
  }

  /// A part's share of the equations, from the results of its pass. Each has a diagonal of 1/2.
  [[nodiscard]] Operator rows_of(std::size_t part) const {
    const auto scale = [](const WaveFace& face) {
      return face.conductor ? 0 : face.own / face.unit;
    };
    Fields results;
    Operator rows;
    for (int kind = 0; kind < 2; ++kind) {
      results[kind] = {s_.nodes.part_of(2 * kQuaternion, kind * kQuaternion),
                       scalars_.part_of(2 * kQuaternion, kind * kQuaternion + kScalarPlace)};
      if (s_.regions.parts == 1) continue;
      const Operator vector = split(
          part, kind,
          [&](const WaveFace& face) { return scale(face) / (face.sum * face.tangential); },
          [&](const WaveFace& face) {
            return scale(face) * face.dual / (face.mean * face.dual_sum * face.normal);
          });
      const Operator gauge = on(scalars_, part, kind, [&](const WaveFace& face) {
        return scale(face) / (2.0 * face.mean * face.tangential);
      });
      rows = rows +
             s_.space.equations_for(kind == 0 ? kFluxBlock : kUnknownBlock) * vector *
                 results[kind].vector +
             s_.space.equations_for(kGaugeBlocks[kind]) * gauge * results[kind].gauge;
    }
    // Inside a conductor the fields meet an absorbing condition, which no resonance can. Its
    // terms are tapered toward the edges, where they are unbounded.
    const auto& [electric, magnetic] = results;
    const Operator absorbing =
        on_conductors(part) * (normal_ * electric.vector + tangential_ * magnetic.vector) -
        on_conductors(part, true) * s_.taper() *
            (cross_ * electric.vector + along_ * magnetic.gauge);
    return (rows + s_.space.equations_for(kUnknownBlock) * absorbing).fused();
  }

  /// With so many numbers at each node: those of the first period, or with `whole` all.
  [[nodiscard]] Operator stacked(const Fields& fields, Index kinds, bool whole) const {
    Operator all;
    for (Index kind = 0; kind < kinds; ++kind) {
      const Index width = kinds * kQuaternion;
      all = all + s_.nodes.into(width, kind * kQuaternion, whole) * fields[kind].vector +
            scalars_.into(width, kind * kQuaternion + kScalarPlace, whole) * fields[kind].gauge;
    }
    return all.fused();
  }

  /// The rows of the limit of some fields' layers from beyond the part, where those add up to 0.
  [[nodiscard]] Operator from_beyond(const Operator& rows, std::size_t part,
                                     const Fields& fields) const {
    const Fields sources = sources_of(part, fields);
    if (sources[0].vector.terms.empty() && sources[1].vector.terms.empty()) return {};
    const Index kinds = s_.regions.parts > 1 || !sources[1].vector.fused().terms.empty() ? 2 : 1;
    const Kernel single = make_kernel(Pde::helmholtz, "slp", 3, s_.regions.medium_of(part));
    const Layers layers = Layers::of({.kernels = {single},
                                      .densities = {stacked(sources, kinds, true)},
                                      .mix = maxwell_mix(single.wavenumber, kinds),
                                      .groups = s_.regions.groups_of(part)});
    return rows * value(layers) - (0.5 * rows * stacked(fields, 2, false)).fused();
  }

  /// Stratton and Chu's formula for the field that is asked for.
  [[nodiscard]] Layers solution_of(std::size_t part, const Fields& fields) const {
    const int kind = s_.problem.magnetic ? 1 : 0;
    const auto layer = [&](const std::string& name, const Factor& factor, const Operator& density) {
      const Kernel kernel = make_kernel(Pde::maxwell, name, 3, s_.regions.medium_of(part));
      return s_.nodes.layer(kernel) * (on(s_.nodes, part, kind, factor) * density).fused();
    };
    const Complex ik = Complex(0, 1) * s_.regions.medium_of(part).wavenumber.value();
    return layer(
               "slp", [&](const WaveFace& face) { return ik / face.unit; },
               sources_of(part, fields)[kind].vector) +
           layer(
               "dlp", [](const WaveFace& face) { return face.sign / face.unit; },
               fields[kind].vector);
  }

  const Symbols& s_;
  NodeSpace scalars_;
  /// v to n x v, v to n . v, and a to a n.
  Operator cross_ = s_.nodes.normal_cross();
  Operator dot_ = s_.nodes.normal_dot();
  Operator along_ = s_.nodes.along_normal();
  /// A vector's two parts.
  Operator normal_ = (along_ * dot_).fused();
  Operator tangential_ = (-1.0 * cross_ * cross_).fused();
};

System charge_current(const Symbols& s) { return Maxwell(s).system(); }

}  // namespace

std::vector<Formulation> maxwell_formulations() {
  return {{"charge-current", charge_current, true}};
}

}  // namespace zq

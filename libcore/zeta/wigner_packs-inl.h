// Wigner limits for one form in each lane.
//
// This is the sum of harmonic_sums.h at the split point 1, for odd homogeneity. Then a and b are
// half-integers, so all the g(a, x) and g(b, x) of a point are rungs of one ladder that starts from
// erfc, and all lanes take the same steps.
#if defined(ZQ_WIGNER_PACKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_WIGNER_PACKS_INL_H
#undef ZQ_WIGNER_PACKS_INL_H
#else
#define ZQ_WIGNER_PACKS_INL_H
#endif

#include <memory>

#include "support/pack_math-inl.h"
#include "zeta/wigner_plan.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

struct FormPack {
  Pack E;
  Pack F;
  Pack G;
};

/// sqrt(EG - F^2). Where there is a fused multiply-add, strong shear loses no digits (Kahan).
inline Pack cell_area(const FormPack& form) {
  const Pack square = form.F * form.F;
  return sqrt(Pack(hn::MulSub(form.E.v, form.G.v, square.v)) +
              hn::NegMulAdd(form.F.v, form.F.v, square.v));
}

/// Computes a plan's table for forms scaled to unit area; multiply by area^(-s/2) for the forms
/// themselves. A lane's result does not depend on the other lanes.
class WignerPacks {
 public:
  explicit WignerPacks(const WignerPlan& plan)
      : plan_(plan),
        erfc_series_(scaled_erfc_series()),
        table_(plan.size),
        sums_(plan.sum_count),
        monomials_(monomial_table(plan)),
        raised_(monomial_table(plan)),
        powers_(plan.largest_degree / 2 + 1) {
    for (const WignerPlan::Group& group : plan.groups) {
      lowest_ = std::min({lowest_, direct_rung(group), dual_rung(group)});
      highest_ =
          std::max(highest_, std::max(direct_rung(group), dual_rung(group)) + group.harmonics - 1);
    }
    ladder_.resize(highest_ - lowest_ + 1);
  }

  /// The table, which holds until the next call.
  Pack* compute(const FormPack& form) {
    if (!plan_.vectorised) {
      compute_lane_by_lane(form);
    } else if (plan_.size > 0) {
      const Pack area = cell_area(form);
      sum_harmonics(form.E / area, form.F / area);
      expand_monomials(form.E / area, form.F / area);
    }
    return table_.data();
  }

 private:
  using Monomials = std::unique_ptr<Harmonic<Pack>[]>;  // NOLINT(modernize-avoid-c-arrays)

  /// Not cleared, which would take as long as a few batches.
  static Monomials monomial_table(const WignerPlan& plan) {
    return Monomials(new Harmonic<Pack>[monomial_table_size(plan.largest_degree / 2)]);
  }

  // Rung k of the ladder is g(k + 1/2, x). These are the rungs of a and b at h = 0.
  static int direct_rung(const WignerPlan::Group& group) { return (-group.homogeneity - 1) / 2; }
  static int dual_rung(const WignerPlan::Group& group) { return (group.homogeneity + 1) / 2; }

  static Pack inner(const ComplexPack& a, const ComplexPack& b) {
    return a.re * b.re + a.im * b.im;
  }

  /// Gauss-Lagrange reduction, after which a is a shortest vector.
  static void reduce(ComplexPack& a, ComplexPack& b) {
    for (Mask active = equal(0.0, 0.0); any(active);) {
      b = b - select(active, round(inner(a, b) / inner(a, a)), 0.0) * a;
      active = inner(b, b) < inner(a, a);
      const ComplexPack shorter{select(active, b.re, a.re), select(active, b.im, a.im)};
      b = {select(active, a.re, b.re), select(active, a.im, b.im)};
      a = shorter;
    }
  }

  /// Visits, row by row, the half of the lattice that lies within the cutoff in any lane.
  HWY_FLATTEN void sum_harmonics(const Pack& height, const Pack& shear) {
    const Pack root = sqrt(height);
    ComplexPack shortest{0.0, root};
    ComplexPack second{1.0 / root, shear / root};
    reduce(shortest, second);
    const Pack step_squared = inner(shortest, shortest);
    const Pack skew = inner(shortest, second) / step_squared;

    std::fill(sums_.begin(), sums_.end(), Harmonic<Pack>{0.0, 0.0});
    for (int j = 0;; ++j) {
      const Pack room = (plan_.cutoff / kPi) * step_squared - j * j;
      if (!any(0.0 < room)) break;
      const Pack reach = sqrt(max(room, 0.0)) / step_squared;
      const Pack centre = -j * skew;
      const int last = static_cast<int>(std::floor(largest_lane(centre + reach)));
      for (int i = j == 0 ? 1 : static_cast<int>(std::ceil(least_lane(centre - reach))); i <= last;
           ++i) {
        add_point(Pack(i) * shortest + Pack(j) * second, abs(i - centre) < reach);
      }
    }

    for (const WignerPlan::Group& group : plan_.groups) {
      const double a = -0.5 * group.homogeneity;
      Harmonic<Pack>* const sums = &sums_[group.first_sum];
      sums[0].re -= 0.5 / (a * (1 - a));
      for (int h = 0; h < group.harmonics; ++h)
        sums[h] = {group.factors[h] * sums[h].re, group.factors[h] * sums[h].im};
    }
  }

  /// e^x g(1/2, x), by Clenshaw's recurrence.
  [[nodiscard]] Pack scaled_first_rung(const Pack& x, const Pack& inverse_root) const {
    const Pack y = x * inverse_root;
    const Pack inverse = 1.0 / (y + kErfcShift);
    const Pack twice = 2.0 * (y - kErfcShift) * inverse;
    Pack next = 0.0;
    Pack current = 0.0;
    for (std::size_t k = erfc_series_.size() - 1; k > 0; --k) {
      const Pack previous = twice * current + (erfc_series_[k] - next);
      next = current;
      current = previous;
    }
    return (0.5 * twice * current + (erfc_series_[0] - next)) * inverse * inverse_root;
  }

  /// Adds z^2h [g(a + h, x) + g(b + h, x)] to each sum. The rungs leave their e^-x to the powers.
  void add_point(const ComplexPack& z, Mask inside) {
    const Pack x = kPi * inner(z, z);
    const Pack inverse_root = inverse_sqrt(x);
    const Pack inverse = 1.0 / x;
    Pack* const rungs = ladder_.data() - lowest_;
    rungs[0] = scaled_first_rung(x, inverse_root);
    for (int k = 0; k < highest_; ++k) rungs[k + 1] = ((k + 0.5) * inverse) * rungs[k] + inverse;
    for (int k = 0; k > lowest_; --k) rungs[k - 1] = (x * rungs[k] - 1.0) * (1 / (k - 0.5));

    const ComplexPack square = z * z;
    powers_[0] = {select(inside, exp(-x), 0.0), 0.0};
    for (std::size_t h = 1; h < powers_.size(); ++h) powers_[h] = powers_[h - 1] * square;
    for (const WignerPlan::Group& group : plan_.groups) {
      const Pack* const direct = rungs + direct_rung(group);
      const Pack* const dual = rungs + dual_rung(group);
      Harmonic<Pack>* const sums = &sums_[group.first_sum];
      for (int h = 0, count = group.harmonics; h < count; ++h) {
        const Pack weight = direct[h] + dual[h];
        sums[h].re += powers_[h].re * weight;
        sums[h].im += powers_[h].im * weight;
      }
    }
  }

  /// Turns the sums of the harmonics into those of the monomials, degree after degree.
  HWY_FLATTEN void expand_monomials(const Pack& height, const Pack& shear) {
    const QuadraticMonomials<Pack> quadratics = quadratic_monomials(height, shear);
    monomials_[0] = {1.0, 0.0};
    for (int n = 0; 2 * n <= plan_.largest_degree; ++n) {
      if (n > 0) {
        raise_monomials(monomials_.get(), n - 1, quadratics, raised_.get());
        monomials_.swap(raised_);
      }
      for (std::size_t k = 0; k < plan_.keys.size(); ++k) {
        if (plan_.keys[k].degree != 2 * n) continue;
        const Harmonic<Pack>* const sums = &sums_[plan_.group_of(plan_.keys[k]).first_sum];
        Pack* const limits = &table_[plan_.starts[k]];
        for (Index l = 0; l <= 2L * n; ++l)
          limits[l] = lattice_sum(&monomials_[l * (n + 1)], n, sums);
      }
    }
  }

  void compute_lane_by_lane(const FormPack& form) {
    std::vector<Lanes> values(plan_.size);
    for (int lane = 0; lane < kLanes; ++lane) {
      const Lattice lattice({lanes(form.E)[lane], lanes(form.F)[lane], lanes(form.G)[lane]});
      int next = 0;
      for (const WignerLimits& entry : wigner_limits(lattice, plan_.keys)) {
        const Extended scale = std::pow(lattice.area(), Extended(entry.key.s) / 2);
        for (const Extended limit : entry.limits)
          values[next++][lane] = static_cast<double>(scale * limit);
      }
    }
    for (int k = 0; k < plan_.size; ++k) table_[k] = load(values[k].data());
  }

  const WignerPlan& plan_;
  const std::vector<double>& erfc_series_;
  std::vector<Pack> table_;
  std::vector<Harmonic<Pack>> sums_;
  Monomials monomials_;
  Monomials raised_;
  std::vector<ComplexPack> powers_;
  std::vector<Pack> ladder_;

  int lowest_ = 0;
  int highest_ = 0;
};

/// area^(-s/2), which turns a limit or weight of the unit-area form into that of the form itself.
inline Pack area_scale(const Pack& area, double s) {
  if (s != std::round(s)) return pow(area, -s / 2);
  return integer_power(s > 0 ? 1.0 / sqrt(area) : sqrt(area), static_cast<int>(std::abs(s)));
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

#include "files/weights/weight_routine.h"

#include "rules/moment_fit.h"
#include "support/error.h"
#include "support/setting.h"
#include "zeta/wigner_plan.h"

namespace zq {
namespace {

// In both texts, @ stands for the name and $WORD for a constant.
constexpr const char* kC = R"(
/* Fills in the @_count weights tau for the form E, F, G per grid step, and returns 0. Returns 1
   unless the cell's sides differ by at most 32 times, the cosine between them is at most 0.81 in
   size, and E is from 1e-18 to 1e18, or if a weight overflows.
   It keeps no state. Link with -lm. */
static inline int @_compute(double E, double F, double G, double *weights) {
  enum { top = $TOP, groups = $GROUPS, low = $LOW, rungs = $RUNGS, terms = $TERMS };
  const double pi = 3.14159265358979323846264338327950288;
  double sums[groups][top + 1][2], table[2][2 * top + 3][top + 3][2], limits[$LIMITS], flipped[$LIMITS];
  double area, height, shear, a[2], b[2], step, skew, by[3][3];
  int g, h, i, j, k, l, m, n;
  (void)@_binomial, (void)@_forms, (void)@_weights;
  if (!(E >= 1e-18 && E <= 1e18 && G <= 1024 * E && E <= 1024 * G && F * F <= 0.6561 * E * G)) return 1;
  area = sqrt(E * G - F * F);
  height = E / area;
  shear = F / area;

  /* A reduced basis of the lattice, scaled to unit area. */
  a[0] = 0, a[1] = sqrt(height), b[0] = 1 / a[1], b[1] = shear / a[1];
  for (;;) {
    double whole, rest[2];
    step = a[0] * a[0] + a[1] * a[1];
    whole = floor((a[0] * b[0] + a[1] * b[1]) / step + 0.5);
    rest[0] = b[0] - whole * a[0], rest[1] = b[1] - whole * a[1];
    if (rest[0] * rest[0] + rest[1] * rest[1] >= step) {
      b[0] = rest[0], b[1] = rest[1];
      break;
    }
    b[0] = a[0], b[1] = a[1], a[0] = rest[0], a[1] = rest[1];
  }
  skew = (a[0] * b[0] + a[1] * b[1]) / step;

  /* The harmonics z^2h over half the lattice, weighed by incomplete gamma functions. */
  for (g = 0; g < groups; ++g)
    for (h = 0; h <= top; ++h) sums[g][h][0] = sums[g][h][1] = 0;
  for (j = 0; j * j < $CUTOFF / pi * step; ++j) {
    const double reach = sqrt($CUTOFF / pi * step - j * j) / step;
    for (i = j == 0 ? 1 : (int)ceil(-j * skew - reach); i < reach - j * skew; ++i) {
      const double re = i * a[0] + j * b[0], im = i * a[1] + j * b[1];
      const double x = pi * (re * re + im * im), inverse = 1 / x, decay = exp(-x);
      double gamma[rungs], power[top + 1][2];
      gamma[low] = sqrt(pi * inverse) * erfc(sqrt(x));
      for (k = 0; low + k + 1 < rungs; ++k) gamma[low + k + 1] = ((k + 0.5) * gamma[low + k] + decay) * inverse;
      for (k = 0; low + k > 0; --k) gamma[low + k - 1] = (x * gamma[low + k] - decay) / (k - 0.5);
      power[0][0] = 1, power[0][1] = 0;
      for (h = 0; h < top; ++h) {
        power[h + 1][0] = power[h][0] * (re * re - im * im) - power[h][1] * (2 * re * im);
        power[h + 1][1] = power[h][1] * (re * re - im * im) + power[h][0] * (2 * re * im);
      }
      for (g = 0; g < groups; ++g) {
        for (h = 0; h < @_harmonics[g]; ++h) {
          const double weight = gamma[low + h - g - ($FIRST)] + gamma[low + h + g + ($FIRST)];
          sums[g][h][0] += weight * power[h][0], sums[g][h][1] += weight * power[h][1];
        }
      }
    }
  }
  for (g = 0; g < groups; ++g) {
    const double half = 0.5 - g - ($FIRST);
    sums[g][0][0] -= 0.5 / (half * (1 - half));
    for (h = 0; h <= top; ++h)
      for (k = 0; k < 2; ++k) sums[g][h][k] *= @_factors[g * (top + 1) + h];
  }

  /* The monomials of each degree as sums of harmonics, from u^2, uv and v^2, give the Wigner limits. */
  by[0][0] = (shear * shear + 1) / (2 * height), by[0][1] = (shear * shear - 1) / (4 * height), by[0][2] = shear / (2 * height);
  by[1][0] = -shear / 2, by[1][1] = -shear / 4, by[1][2] = -0.25;
  by[2][0] = height / 2, by[2][1] = height / 4, by[2][2] = 0;
  for (h = 0; h < 3; ++h) table[0][0][h][0] = h == 0, table[0][0][h][1] = 0;
  for (n = 0; n <= top; ++n) {
    double (*const now)[top + 3][2] = table[n % 2];
    for (l = 0; n > 0 && l <= 2 * n; ++l) {
      const double *const q = by[l < 2 ? l : 2];
      double (*const old)[2] = table[1 - n % 2][l < 2 ? 0 : l - 2];
      for (h = 0; h <= n; ++h) {
        const double re = old[h > 0 ? h - 1 : 1][0], im = h > 0 ? old[h - 1][1] : -old[1][1];
        now[l][h][0] = q[0] * old[h][0] + q[1] * (re + old[h + 1][0]) + q[2] * (old[h + 1][1] - im);
        now[l][h][1] = q[0] * old[h][1] + q[1] * (im + old[h + 1][1]) + q[2] * (re - old[h + 1][0]);
      }
      now[l][n + 1][0] = now[l][n + 1][1] = now[l][n + 2][0] = now[l][n + 2][1] = 0;
    }
    for (m = 0; m < terms; ++m) {
      const int lowest = @_lowest[m];
      for (l = 0; n >= lowest && n <= $HIGHEST + m && l <= 2 * n; ++l) {
        double sum = 0;
        g = n - m - ($SHIFT);
        for (h = 0; h <= n; ++h) sum += now[l][h][0] * sums[g][h][0] - now[l][h][1] * sums[g][h][1];
        k = @_starts[m] + n * n - lowest * lowest + l;
        limits[k] = sum, flipped[k] = l % 2 == 0 ? sum : -sum;
      }
    }
  }

  /* Opposite points have equal weights, and mirror images share a row of the inverse. */
  for (i = 0, m = -1, step = 0; i < @_count; ++i) {
    const double *const from = @_mu[i] * @_nu[i] < 0 ? flipped : limits;
    double sum = 0;
    if (m != @_m[i]) m = @_m[i], step = pow(area, -0.5 * ($POWER) - m);
    if (@_rows[i] < 0) {
      weights[i] = weights[i + @_rows[i]];
      continue;
    }
    for (k = @_starts[m]; k < @_starts[m + 1]; ++k) sum += @_inverse[@_rows[i] + k - @_starts[m]] * from[k];
    weights[i] = step * sum;
    if (!(fabs(weights[i]) < 1e308)) return 1;
  }
  return 0;
}
)";

constexpr const char* kFortran = R"(
  ! Fills in the @_count weights tau for the form E, F, G
  ! per grid step, and returns 0. Returns 1 unless the cell's sides differ by at most 32 times, the
  ! cosine between them is at most 0.81 in size, and E is from 1e-18 to 1e18, or if a weight
  ! overflows. It keeps no state.
  recursive integer function @_compute(E, F, G, weights) result(status)
    double precision, intent(in) :: E, F, G
    double precision, intent(out) :: weights(@_count)
    integer, parameter :: wp = kind(1d0), top = $TOP, groups = $GROUPS, low = $LOW, rungs = $RUNGS, first = $FIRST
    real(wp), parameter :: pi = 3.14159265358979323846264338327950288_wp, cutoff = $CUTOFF_wp
    complex(wp) :: sums(0:top, 0:groups - 1), old(0:top + 2, 0:2 * top), now(0:top + 2, 0:2 * top)
    complex(wp) :: a, b, rest, z, power(0:top), wave(0:2), below
    real(wp) :: limits(0:$LIMITS - 1), flipped(0:$LIMITS - 1), gamma(-low:rungs - low - 1), mean(0:2)
    real(wp) :: area, height, shear, step, skew, reach, x, decay, half
    integer :: group, h, i, j, k, l, m, n, q, lowest, row, last
    status = 1
    if (.not. (E >= 1d-18 .and. E <= 1d18 .and. G <= 1024 * E .and. E <= 1024 * G .and. F * F <= 0.6561d0 * E * G)) return
    area = sqrt(E * G - F * F)
    height = E / area
    shear = F / area

    ! A reduced basis of the lattice, scaled to unit area.
    a = cmplx(0, sqrt(height), wp)
    b = cmplx(1, shear, wp) / sqrt(height)
    do
      step = real(a * conjg(a))
      rest = b - anint(real(b * conjg(a)) / step) * a
      b = rest
      if (real(rest * conjg(rest)) >= step) exit
      b = a
      a = rest
    end do
    skew = real(b * conjg(a)) / step

    ! The harmonics z^2h over half the lattice, weighed by incomplete gamma functions.
    sums = 0
    do j = 0, floor(sqrt(cutoff / pi * step))
      reach = sqrt(max(cutoff / pi * step - j * j, 0.0_wp)) / step
      do i = merge(1, ceiling(-j * skew - reach), j == 0), floor(reach - j * skew)
        z = i * a + j * b
        x = pi * real(z * conjg(z))
        decay = exp(-x)
        gamma(0) = sqrt(pi / x) * erfc(sqrt(x))
        k = 0
        do while (k < ubound(gamma, 1))
          gamma(k + 1) = ((k + 0.5_wp) * gamma(k) + decay) / x
          k = k + 1
        end do
        k = 0
        do while (k > -low)
          gamma(k - 1) = (x * gamma(k) - decay) / (k - 0.5_wp)
          k = k - 1
        end do
        rest = 1
        do h = 0, top
          power(h) = rest
          rest = rest * (z * z)
        end do
        do group = 0, groups - 1
          do h = 0, @_harmonics(group + 1) - 1
            sums(h, group) = sums(h, group) + (gamma(h - group - first) + gamma(h + group + first)) * power(h)
          end do
        end do
      end do
    end do
    do group = 0, groups - 1
      half = 0.5_wp - group - first
      sums(0, group) = sums(0, group) - 0.5_wp / (half * (1 - half))
      k = group * (top + 1)
      sums(:, group) = sums(:, group) * @_factors(k + 1:k + top + 1)
    end do

    ! The monomials of each degree as sums of harmonics, from u^2, uv and v^2, give the Wigner limits.
    mean = [(shear**2 + 1) / (2 * height), -shear / 2, height / 2]
    wave = [cmplx(shear**2 - 1, 2 * shear, wp) / (4 * height), cmplx(-shear, -1, wp) / 4, cmplx(height / 4, 0, wp)]
    limits = 0
    flipped = 0
    now = 0
    now(0, 0) = 1
    do n = 0, top
      old = now
      do l = 0, merge(2 * n, -1, n > 0)
        q = min(l, 2)
        k = max(l - 2, 0)
        below = conjg(old(1, k))
        do h = 0, n
          now(h, l) = mean(q) * old(h, k) + wave(q) * below + conjg(wave(q)) * old(h + 1, k)
          below = old(h, k)
        end do
      end do
      do m = 0, $TERMS - 1
        lowest = @_lowest(m + 1)
        if (n < lowest .or. n > $HIGHEST + m) cycle
        do l = 0, 2 * n
          k = @_starts(m + 1) + n * n - lowest * lowest + l
          limits(k) = real(sum(now(0:n, l) * sums(0:n, n - m - ($SHIFT))))
          flipped(k) = merge(limits(k), -limits(k), mod(l, 2) == 0)
        end do
      end do
    end do

    ! Opposite points have equal weights, and mirror images share a row of the inverse.
    m = -1
    do i = 1, @_count
      if (m /= @_m(i)) then
        m = @_m(i)
        step = area**(-0.5_wp * ($POWER) - m)
      end if
      row = @_rows(i)
      k = @_starts(m + 1)
      last = @_starts(m + 2) - 1
      if (row < 0) then
        weights(i) = weights(i + row)
      else if (@_mu(i) * &
               @_nu(i) < 0) then
        weights(i) = step * sum(flipped(k:last) * &
                                     @_inverse(row + 1:row + 1 + last - k))
      else
        weights(i) = step * sum(limits(k:last) * &
                                     @_inverse(row + 1:row + 1 + last - k))
      end if
    end do
    if (all(abs(weights) < 1d308)) status = 0
  end function @_compute
)";

/// Appends a term's rows of the inverse, and for each of its points where its row starts, or else
/// how far back the opposite point is.
void add_inverse(const RuleTerm& term, std::vector<double>& rows, std::vector<double>& inverse) {
  const MomentFit& fit = MomentFit::get(term.k1, term.k2);
  const Stencil& stencil = fit.stencil();
  std::vector columns(fit.moment_count(), std::vector<Extended>(stencil.size()));
  std::vector<Extended> scratch(fit.moment_count() + 1);
  for (int k = 0; k < fit.moment_count(); ++k) {
    std::vector<Extended> unit(fit.moment_count());
    unit[k] = 1;
    fit.apply(unit.data(), scratch.data(), columns[k].data());
  }
  std::vector<double> starts(stencil.size());
  for (std::size_t point = 0; point < stencil.size(); ++point) {
    if (stencil[point].mu < 0 || stencil[point].nu < 0) continue;
    starts[point] = static_cast<double>(inverse.size());
    for (const std::vector<Extended>& column : columns)
      inverse.push_back(static_cast<double>(column[point]));
  }
  for (int point = 0; point < std::ssize(stencil); ++point) {
    const auto [mu, nu] = stencil[point];
    const int opposite = position_in(stencil, {-mu, -nu});
    rows.push_back(opposite < point ? opposite - point
                                    : starts[position_in(stencil, {std::abs(mu), std::abs(nu)})]);
  }
}

}  // namespace

WeightRoutine::WeightRoutine(int order, Singularity singularity) {
  const std::vector<RuleTerm> rule = surface_rule(order, singularity);
  WignerPlan plan;
  plan.add(wigner_keys(rule));
  if (!plan.vectorised || singularity.power > 7 || singularity.power < -3) {
    throw InputError(
        "a routine needs an odd {} from -3 to 7, at most 5 above twice the {}, as all physical "
        "kernels have",
        Setting::power, Setting::offset);
  }
  std::ranges::sort(plan.groups, {}, &WignerPlan::Group::homogeneity);
  const int top = plan.largest_degree / 2;
  // Group g has the homogeneity 2 (first + g) - 1.
  const int first = (plan.groups.front().homogeneity + 1) / 2;
  const int low = std::max(std::abs(first), std::abs((plan.groups.back().homogeneity + 1) / 2));
  tables_ = {{"harmonics", "for the routine: the harmonics of each homogeneity", true, {}},
             {"factors", "their factors", false, {}},
             {"lowest", "half of each term's lowest degree", true, {}},
             {"starts", "where its limits start", true, {0}},
             {"rows", "where each weight's row starts, or how far back its equal is", true, {}},
             {"inverse", "the rows of the inverse moment matrices", false, {}}};
  for (WignerPlan::Group& group : plan.groups) {
    tables_[0].values.push_back(group.harmonics);
    group.factors.resize(top + 1);
    tables_[1].values.insert(tables_[1].values.end(), group.factors.begin(), group.factors.end());
  }
  for (const RuleTerm& term : rule) {
    tables_[2].values.push_back(term.k1);
    tables_[3].values.push_back(tables_[3].values.back() +
                                MomentFit::get(term.k1, term.k2).moment_count());
    add_inverse(term, tables_[4].values, tables_[5].values);
  }
  const auto whole = [](auto value) { return std::to_string(static_cast<int>(value)); };

  constants_ = {{"$TOP", whole(top)},
                {"$GROUPS", whole(plan.groups.size())},
                {"$LOW", whole(low)},
                {"$RUNGS", whole(2 * low + top + 1)},
                {"$TERMS", whole(rule.size())},
                {"$LIMITS", whole(tables_[3].values.back())},
                {"$FIRST", whole(first)},
                {"$HIGHEST", whole(rule[0].k2)},
                {"$POWER", whole(singularity.power)},
                {"$SHIFT", whole(first + (singularity.power - 1) / 2)},
                {"$CUTOFF", fmt::format("{:.1f}", plan.cutoff)}};
}

std::string WeightRoutine::filled(std::string text, const std::string& name) const {
  const auto replace = [&](const std::string& word, const std::string& value) {
    for (std::size_t at = 0; (at = text.find(word, at)) != std::string::npos; at += value.size())
      text.replace(at, word.size(), value);
  };
  for (const auto& [word, value] : constants_) replace(word, value);
  replace("@", name);
  return text;
}

std::string WeightRoutine::c(const std::string& name) const { return filled(kC, name); }

std::string WeightRoutine::fortran(const std::string& name) const { return filled(kFortran, name); }

}  // namespace zq

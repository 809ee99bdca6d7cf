#include "files/weights/weight_routine.h"

#include "files/weights/routine_text.h"
#include "rules/moment_fit.h"
#include "support/error.h"
#include "support/setting.h"
#include "zeta/wigner_plan.h"

namespace zq {
namespace {

// In these texts, @ stands for the name and $WORD for a constant.
constexpr const char* kPurpose =
    R"(# Fills in the @_count weights tau
# for the form E, F, G per grid step, and returns 0. Returns 1 unless the cell's sides differ by at
# most 32 times, the cosine between them is at most 0.81 in size, and E is from 1e-18 to 1e18, or
# if a weight overflows. It keeps no state.)";

/// In the form that routine_text.h describes. A complex number is two reals.
constexpr const char* kRoutine = R"(const top = $TOP
const groups = $GROUPS
const low = $LOW
const rungs = $RUNGS
real sums[groups][top + 1][2], table[2][2 * top + 3][top + 3][2], limits[$LIMITS], flipped[$LIMITS]
real ladder[$SIDES][rungs], power[top + 1][2], by[3][3], a[2], b[2]
real pi, area, height, shear, step, skew, reach, re, im, x, decay, total, lift
int side, group, h, i, j, k, l, m, n, q, now, old
if !(E >= 1e-18 && E <= 1e18 && G <= 1024 * E && E <= 1024 * G && F * F <= 0.6561 * E * G)
  return 1
end
pi = 3.14159265358979323846
area = sqrt(E * G - F * F)
height = E / area
shear = F / area

# A reduced basis of the lattice, scaled to unit area.
b[0] = 0
b[1] = sqrt(height)
a[0] = 1 / b[1]
a[1] = shear / b[1]
k = 0
while k == 0 || b[0] * b[0] + b[1] * b[1] < a[0] * a[0] + a[1] * a[1]
  step = b[0] * b[0] + b[1] * b[1]
  i = floor((a[0] * b[0] + a[1] * b[1]) / step + 0.5)
  for k = 0 to 1
    x = a[k] - i * b[k]
    a[k] = b[k]
    b[k] = x
  end
end
step = a[0] * a[0] + a[1] * a[1]
skew = (a[0] * b[0] + a[1] * b[1]) / step

# The harmonics z^2h over half the lattice, weighed by incomplete gamma functions.
for group = 0 to groups - 1
  for h = 0 to top
    sums[group][h][0] = 0
    sums[group][h][1] = 0
  end
end
for j = 0 to floor(sqrt($CUTOFF / pi * step))
  reach = sqrt(abs($CUTOFF / pi * step - j * j)) / step
  n = ceiling(-j * skew - reach)
  if j == 0
    n = 1
  end
  for i = n to floor(reach - j * skew)
    re = i * a[0] + j * b[0]
    im = i * a[1] + j * b[1]
    x = pi * (re * re + im * im)
    decay = exp(-x)
    for side = 0 to $SIDES - 1
      lift = 0.5 + (1 - 2 * side) * ($EXCESS)
$SEED
      k = $RUNG_OF_SEED
      while k + 1 < rungs
        ladder[side][k + 1] = ((k - low + lift) * ladder[side][k] + decay) * (1 / x)
        k = k + 1
      end
      k = $RUNG_OF_SEED
      while k > 0
        ladder[side][k - 1] = (x * ladder[side][k] - decay) / (k - low - 1 + lift)
        k = k - 1
      end
    end
    power[0][0] = 1
    power[0][1] = 0
    h = 0
    while h < top
      power[h + 1][0] = power[h][0] * (re * re - im * im) - power[h][1] * (2 * re * im)
      power[h + 1][1] = power[h][1] * (re * re - im * im) + power[h][0] * (2 * re * im)
      h = h + 1
    end
    for group = 0 to groups - 1
      for h = 0 to @_harmonics[group] - 1
        x = ladder[0][low + h - group - ($FIRST)] + ladder[$SIDES - 1][low + h + group + ($FIRST)]
        sums[group][h][0] = sums[group][h][0] + x * power[h][0]
        sums[group][h][1] = sums[group][h][1] + x * power[h][1]
      end
    end
  end
end
for group = 0 to groups - 1
  x = 0.5 + ($EXCESS) - group - ($FIRST)
  sums[group][0][0] = sums[group][0][0] - 0.5 / (x * (1 - x))
  for h = 0 to top
    for k = 0 to 1
      sums[group][h][k] = sums[group][h][k] * @_factors[group * (top + 1) + h]
    end
  end
end

# The monomials of each degree as sums of harmonics, from u^2, uv and v^2, give the Wigner limits.
by[0][0] = (shear * shear + 1) / (2 * height)
by[0][1] = (shear * shear - 1) / (4 * height)
by[0][2] = shear / (2 * height)
by[1][0] = -shear / 2
by[1][1] = -shear / 4
by[1][2] = -0.25
by[2][0] = height / 2
by[2][1] = height / 4
by[2][2] = 0
for h = 0 to 2
  table[0][0][h][0] = 0
  table[0][0][h][1] = 0
end
table[0][0][0][0] = 1
limits[0] = 0
flipped[0] = 0
now = 1
for n = 0 to top
  old = now
  now = 1 - now
  l = 0
  while n > 0 && l <= 2 * n
    q = 2
    if l < 2
      q = l
    end
    k = l - q
    re = table[old][k][1][0]
    im = -table[old][k][1][1]
    for h = 0 to n
      table[now][l][h][0] = by[q][0] * table[old][k][h][0] + by[q][1] * (re + table[old][k][h + 1][0]) + by[q][2] * (table[old][k][h + 1][1] - im)
      table[now][l][h][1] = by[q][0] * table[old][k][h][1] + by[q][1] * (im + table[old][k][h + 1][1]) + by[q][2] * (re - table[old][k][h + 1][0])
      re = table[old][k][h][0]
      im = table[old][k][h][1]
    end
    for h = n + 1 to n + 2
      table[now][l][h][0] = 0
      table[now][l][h][1] = 0
    end
    l = l + 1
  end
  for m = 0 to $TERMS - 1
    q = @_lowest[m]
    group = n - m - ($SHIFT)
    if n >= q && n <= $HIGHEST + m
      for l = 0 to 2 * n
        total = 0
        for h = 0 to n
          total = total + table[now][l][h][0] * sums[group][h][0] - table[now][l][h][1] * sums[group][h][1]
        end
        k = @_starts[m] + n * n - q * q + l
        limits[k] = total
        flipped[k] = total
        if odd(l)
          flipped[k] = -total
        end
      end
    end
  end
end

# Opposite points have equal weights, and mirror images share a row of the inverse.
m = -1
for i = 0 to @_count - 1
  if m != @_m[i]
    m = @_m[i]
    step = pow(area, -0.5 * ($POWER) - m)
  end
  j = @_rows[i]
  if j < 0
    weights[i] = weights[i + j]
  else
    total = 0
    j = j - @_starts[m]
    if @_mu[i] * @_nu[i] < 0
      for k = @_starts[m] to @_starts[m + 1] - 1
        total = total + @_inverse[j + k] * flipped[k]
      end
    else
      for k = @_starts[m] to @_starts[m + 1] - 1
        total = total + @_inverse[j + k] * limits[k]
      end
    end
    weights[i] = step * total
    if !(abs(weights[i]) < 1e308)
      return 1
    end
  end
end
return 0)";

/// For an odd power, the incomplete gamma functions of the lattice and of its dual share a ladder.
constexpr const char* kOddSeed = "ladder[side][low] = sqrt(pi / x) * erfc(sqrt(x))";
/// For others, Legendre's fraction starts each ladder between -1 and 0, from where both recurrences
/// are stable. Its error is e^(-4 sqrt(depth x)).
constexpr const char* kFractionSeed = R"(k = ceiling(100 / x) + 3
total = x + 2 * k
while k > 0
  total = x + 2 * k - lift - k * (k + 1 - lift) / total
  k = k - 1
end
ladder[side][low - 1] = decay / total)";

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
  // The power is an odd one plus twice the excess, and the plan is laid out for that odd one.
  const double odd = 2 * std::floor(singularity.power / 2) + 1;
  const double excess = (singularity.power - odd) / 2;
  WignerPlan plan;
  for (const WignerKey key : wigner_keys(rule))
    plan.add({std::round(key.s - 2 * excess), key.degree});
  if (!plan.vectorised || singularity.power > 7 || singularity.power < -3 || excess == -0.5) {
    throw InputError(
        "a routine needs a {} from -3 to 7 that is not even, and less than 6 above twice the {}, "
        "as "
        "all physical kernels have",
        Setting::power, Setting::offset);
  }
  std::ranges::sort(plan.groups, {}, &WignerPlan::Group::homogeneity);
  const int top = plan.largest_degree / 2;
  // Group g has the homogeneity 2 (first + g - excess) - 1.
  const int first = (plan.groups.front().homogeneity + 1) / 2;
  const int low =
      std::max({std::abs(first), std::abs((plan.groups.back().homogeneity + 1) / 2), 1});
  tables_ = {{"harmonics", "for the routine: the harmonics of each homogeneity", true, {}},
             {"factors", "their factors", false, {}},
             {"lowest", "half of each term's lowest degree", true, {}},
             {"starts", "where its limits start", true, {0}},
             {"rows", "where each weight's row starts, or how far back its equal is", true, {}},
             {"inverse", "the rows of the inverse moment matrices", false, {}}};
  for (const WignerPlan::Group& group : plan.groups) {
    tables_[0].values.push_back(group.harmonics);
    for (int h = 0; h <= top; ++h)
      tables_[1].values.push_back(
          h < group.harmonics ? half_lattice_factor(group.homogeneity - 2.0L * excess, h) : 0);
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
                {"$POWER", fmt::format("{:#}", singularity.power)},
                {"$EXCESS", fmt::format("{:#}", excess)},
                {"$SIDES", excess == 0 ? "1" : "2"},
                {"$SEED", excess == 0 ? kOddSeed : kFractionSeed},
                {"$RUNG_OF_SEED", excess == 0 ? "low" : "low - 1"},
                {"$SHIFT", whole(first + (odd - 1) / 2)},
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

std::string WeightRoutine::c(const std::string& name) const {
  return fmt::format(
      "\n/* Link with -lm. */\n"
      "static inline int {0}_compute(double E, double F, double G, double *weights) {{\n"
      "{1}  (void){0}_binomial, (void){0}_forms, (void){0}_weights;\n{2}}}\n",
      name, routine_in(Language::c, filled(kPurpose, name)),
      routine_in(Language::c, filled(kRoutine, name)));
}

// The intrinsic functions are declared, so that the module may have the name of one.
std::string WeightRoutine::fortran(const std::string& name) const {
  return fmt::format(
      "\n  recursive integer function {0}_compute(E, F, G, weights) result(status)\n"
      "{1}    double precision, intent(in) :: E, F, G\n"
      "    double precision, intent(out) :: weights({0}_count)\n"
      "    intrinsic :: abs, ceiling, erfc, exp, floor, mod, sqrt\n"
      "{2}  end function {0}_compute\n",
      name, routine_in(Language::fortran, filled(kPurpose, name)),
      routine_in(Language::fortran, filled(kRoutine, name)));
}

}  // namespace zq

#include "files/weights/zeta_records.h"
#include "helpers.h"
#include "wigner_batch.h"
#include "zeta/epstein.h"
#include "zeta/gamma.h"

namespace zq::test {
namespace {

Complex zeta(const Form& form, Complex s) { return epstein_zeta(form, s).partials[0][0]; }

std::vector<Extended> limits(const Form& form, double s, int degree) {
  return wigner_limits(Lattice(form), {{s, degree}})[0].limits;
}

/// The punctured sum of u^i v^j Q^(-s/2) exp(-(Q / width)^4), less its integral in polar
/// coordinates.
Extended cut_off_sum(const Form& form, Extended s, int i, int j, Extended width) {
  const auto quadratic = [&](Extended u, Extended v) {
    return form.E * u * u + 2 * form.F * u * v + form.G * v * v;
  };
  const auto integrand = [&](Extended u, Extended v) {
    return std::pow(u, i) * std::pow(v, j) * std::pow(quadratic(u, v), -s / 2);
  };
  Extended sum = 0;
  for (int u = -80; u <= 80; ++u) {
    for (int v = -80; v <= 80; ++v) {
      sum +=
          u == 0 && v == 0 ? 0 : integrand(u, v) * std::exp(-std::pow(quadratic(u, v) / width, 4));
    }
  }
  constexpr int kAngles = 200;
  const Extended power = i + j - s + 2;
  for (int k = 0; k < kAngles; ++k) {
    const Extended u = std::cos(2 * kExtendedPi * k / kAngles);
    const Extended v = std::sin(2 * kExtendedPi * k / kAngles);
    sum -= integrand(u, v) * std::pow(width / quadratic(u, v), power / 2) * std::tgamma(power / 8) /
           8 * (2 * kExtendedPi / kAngles);
  }
  return sum;
}

}  // namespace

TEST_SUITE("zeta") {
  TEST_CASE("Z and its partials match 50-digit values") {
    for (const Record& record : reference("epstein.jsonl")) {
      CAPTURE(record.json());
      const Complex s = record.complex("s");
      const auto lists = record.has("partials") ? record.real_lists("partials")
                                                : std::vector<std::vector<double>>();
      const EpsteinValues values =
          epstein_zeta(form_of(record), s, std::max(static_cast<int>(lists.size()) - 1, 0));
      CHECK(mismatch(values.partials[0][0], record.complex("zeta")) <
            (s.imag() == 0 ? 1e-13 : 1e-10));
      for (std::size_t k = 0; k < lists.size(); ++k)
        CHECK(mismatch(values.partials[k], lists[k]) < 1e-12);
    }
  }

  TEST_CASE("Z matches the Chowla-Selberg formula at the corners of its domain") {
    for (const Record& record : reference("epstein-extreme.jsonl")) {
      CAPTURE(record.json());
      const EpsteinValues values = epstein_zeta(form_of(record), record.complex("s"), 3);
      CHECK(mismatch(values.partials[0][0], record.complex("zeta")) < 1e-13);
      CHECK(std::abs(values.partials[3][6] - record.complex("third")) <
            1e-13 * largest_size(values.partials[3]));
    }
  }

  TEST_CASE("high derivatives on thin, sheared cells match the Chowla-Selberg formula") {
    for (const Record& record : reference("epstein-thin.jsonl")) {
      CAPTURE(record.json());
      const EpsteinValues values =
          epstein_zeta(form_of(record), record.complex("s"), 10, Form{1, 0, 0});
      const Field& list = values.partials[10];
      CHECK(std::abs(list.front() - record.complex("in_e")) < 1e-12 * largest_size(list));
      CHECK(std::abs(list.back() - record.complex("in_g")) < 1e-12 * largest_size(list));
      CHECK(mismatch(values.directional[10], record.complex("in_e")) < 1e-12);
    }
  }

  TEST_CASE("closed forms on the square and hexagonal lattices") {
    constexpr double kCatalan = 0.915965594177219015;
    const double zeta3 = std::riemann_zeta(3.0);
    CHECK(mismatch(zeta({1, 0, 1}, 4), 4 * kPi * kPi / 6 * kCatalan) < 1e-15);
    CHECK(mismatch(zeta({1, 0, 1}, 6), 4 * zeta3 * std::pow(kPi, 3) / 32) < 1e-14);
    CHECK(mismatch(zeta({1, 0.5, 1}, 6), 6 * zeta3 * 4 * std::pow(kPi, 3) / (81 * std::sqrt(3.0))) <
          1e-14);
    CHECK(zeta({3, 1, 7}, 0) == -1.0);
    CHECK(zeta({3, 1, 7}, -100) == 0.0);
  }

  TEST_CASE("the functional equation") {
    Random random;
    for (int trial = 0; trial < 60; ++trial) {
      const Form form = random.form(30);
      const ExtendedComplex s(std::round(random.uniform(-60, 60) * 64) / 64 + 1.0 / 128,
                              trial % 2 == 0 ? 0 : random.uniform(-50, 50));
      const Extended area = Lattice(form).area();
      const auto completed = [&](ExtendedComplex z) {
        return Complex(std::pow(area / kExtendedPi, z / 2.0L) / reciprocal_gamma(z / 2.0L) *
                       ExtendedComplex(zeta(form, Complex(z))));
      };
      CHECK(mismatch(completed(s), completed(2.0L - s)) < 1e-13);
    }
  }

  TEST_CASE("a change of lattice basis leaves Z alone, and scaling brings a power") {
    const Form form{1.25, 0.375, 0.875};
    for (const auto& [a, b, c, d] :
         {std::array{2.0, 1.0, 1.0, 1.0}, {1, 100000, 0, 1}, {987, 610, 610, 377}, {0, -1, 1, 0}}) {
      const auto product = [&](double u, double v, double x, double y) {
        return form.E * u * x + form.F * (u * y + v * x) + form.G * v * y;
      };
      const Form changed{product(a, c, a, c), product(a, c, b, d), product(b, d, b, d)};
      for (const Complex s : {Complex(1), Complex(-7.5), Complex(3, 20)})
        CHECK(mismatch(zeta(changed, s), zeta(form, s)) < 1e-14);
    }
    CHECK(mismatch(zeta({0x1p-1000 * form.E, 0x1p-1000 * form.F, 0x1p-1000 * form.G}, 1),
                   0x1p500 * zeta(form, 1)) < 1e-15);
  }

  TEST_CASE("derivatives obey Euler's identity, and Taylor's series reaches a nearby form") {
    const Form form{2, 0.75, 1};
    const Form step{0.0625, -0.03125, 0.046875};
    for (const Complex s : {Complex(1), Complex(-5.5), Complex(1, 12), Complex(-3, -50)}) {
      CAPTURE(s);
      const EpsteinValues radial = epstein_zeta(form, s, 20, form);
      const EpsteinValues along =
          epstein_zeta(form, s, 20, Form{step.E / 4, step.F / 4, step.G / 4});
      Complex expected = radial.partials[0][0];
      Complex sum = 0;
      for (int k = 0; k <= 20; ++k) {
        CHECK(mismatch(radial.directional[k], expected) < 1e-12);
        expected *= -s / 2.0 - static_cast<double>(k);
        sum += along.directional[k] / std::tgamma(k + 1);
      }
      CHECK(mismatch(sum, zeta({form.E + step.E / 4, form.F + step.F / 4, form.G + step.G / 4},
                               s)) < 1e-13);
    }
  }

  TEST_CASE("Wigner limits match 50-digit values") {
    for (const Record& record : reference("wigner.jsonl")) {
      CAPTURE(record.json());
      CHECK(mismatch(
                limits(form_of(record), record.real("s"), static_cast<int>(record.real("degree"))),
                record.reals("limits")) < 1e-12);
    }
  }

  TEST_CASE("Wigner limits equal their definition as a cut-off sum") {
    const Form form{1.25, 0.375, 0.875};
    for (const auto& [s, degree] : {std::pair(1.0, 0), {1, 2}, {3, 4}, {2, 2}, {0.5, 2}, {5, 2}}) {
      const double power = s;
      CAPTURE(power);
      std::vector<Extended> sums;
      for (int l = 0; l <= degree; ++l) sums.push_back(cut_off_sum(form, s, degree - l, l, 900));
      CHECK(mismatch(limits(form, s, degree), sums) < 1e-9);
    }
  }

  TEST_CASE("limits of degree 40 equal the plain sum where that converges") {
    const Form form{1.25, 0.375, 0.875};
    for (const double s : {60.0, 75.5, 900.0}) {
      std::vector<Extended> sums(41);
      for (int u = -12; u <= 12; ++u) {
        for (int v = -12; v <= 12; ++v) {
          const Extended weight =
              u == 0 && v == 0
                  ? 0
                  : std::pow(Extended(form.E * u * u + 2 * form.F * u * v + form.G * v * v),
                             Extended(-s / 2));
          for (int l = 0; l <= 40; ++l)
            sums[l] += weight * std::pow(Extended(u), 40 - l) * std::pow(Extended(v), l);
        }
      }
      CHECK(mismatch(limits(form, s, 40), sums) < 1e-12);
    }
  }

  TEST_CASE("limits of degree 40 equal the plain sum on thin, sheared cells too") {
    // Q = (u + shift v)^2 + (height v)^2, whose rows are summed around their nearest points.
    for (const auto& [shift, height] : {std::pair(30, 10), {3000, 100}, {100000, 300}}) {
      const Form form{1, 1.0 * shift, std::pow(shift, 2) + std::pow(height, 2)};
      std::vector<Extended> sums(41);
      for (int v = 0; v <= 3; ++v) {
        for (int t = v == 0 ? 1 : -3 * height; t <= 3 * height; ++t) {
          const Extended u = t - shift * v;
          Extended term = 2 * std::pow(std::hypot(Extended(t), Extended(height * v)), -80);
          for (int l = 0; l <= 40; ++l)
            sums[l] += term * std::pow(u, 40 - l) * std::pow(Extended(v), l);
        }
      }
      CHECK(mismatch(limits(form, 80, 40), sums) < 1e-12);
    }
  }

  TEST_CASE("limits are proportional to a tiny s") {
    const Form form{1.25, 0.375, 0.875};
    std::vector<Extended> expected = limits(form, 0x1p-50, 20);
    for (Extended& limit : expected) limit *= 0x1p-100L;
    CHECK(mismatch(limits(form, 0x1p-150, 20), expected) < 1e-13);
  }

  TEST_CASE("Theorem 3 holds where it reads 0 / 0 too") {
    const Form form{9, -1, 1};
    for (const double s : {-3.0, -2.0, 0.0, 0.5}) {
      for (const Field& list : epstein_zeta(form, s, 4).partials) {
        std::vector<double> partials;
        for (const Complex value : list) partials.push_back(value.real());
        const WignerLimits entry = wigner_from_partials(form, s, partials);
        CHECK(mismatch(entry.limits, limits(form, entry.key.s, entry.key.degree)) < 1e-14);
      }
    }
  }

  TEST_CASE("the vector code agrees with extended precision") {
    Random random;
    std::vector<Form> forms{{1e8, 0, 1}, {1, 5, 26}};
    for (int k = 0; k < 35; ++k) forms.push_back(random.form(30));
    for (const double power : {1.0, 3.0, 0.5}) {
      WignerPlan plan;
      plan.add(wigner_keys(surface_rule(power == 0.5 ? 5 : 13, {power, 0})));
      CHECK(plan.vectorised == (power != 0.5));
      for_each_instruction_set([&] {
        const std::vector<double> tables = wigner_batch(plan, forms);
        auto next = tables.begin();
        for (const Form& form : forms) {
          // On thin and strongly sheared cells the harmonics of high degrees cancel. There the
          // budget is that of the correction rows, which this code serves.
          const double budget = std::abs(form.F) < 0.8 * std::sqrt(form.E * form.G) ? 1e-12 : 1e-10;
          for (const WignerLimits& exact : wigner_limits(Lattice(form), plan.keys)) {
            const std::vector<double> found(next, next + exact.key.degree + 1);
            CHECK(mismatch(found, exact.limits) < budget);
            next += std::ssize(found);
          }
        }
      });
    }
  }

  TEST_CASE("what has no value is refused") {
    CHECK(mentions(refusal([] { zeta({1, 0, 1}, 2); }), "pole"));
    CHECK(mentions(refusal([] { zeta({1, 0, 1}, {1, 51}); }), "domain"));
    CHECK(mentions(refusal([] { zeta({1, 1, 1}, 1); }), "positive definite"));
    CHECK(mentions(refusal([] { zeta({-1, 0, -1}, 1); }), "positive definite"));
    CHECK(mentions(refusal([] { zeta({1e300, 0, 1e-300}, 1); }), "aspect"));
    CHECK(mentions(refusal([] { limits({1, 0, 1}, 6, 4); }), "pole"));
    CHECK_THROWS_AS(zeta({1e-20, 0, 1e-20}, 99), NotReached);
    CHECK_THROWS_AS(zeta({1e20, 0, 1e20}, 99), NotReached);
  }
}

}  // namespace zq::test

#include "helpers.h"
#include "kernels/bessel.h"
#include "study/probes.h"

namespace zq::test {
namespace {

std::vector<double> curve_residuals(const Body& geometry, Pde pde, Complex wavenumber,
                                    Scheme scheme, int order, double scale = 1) {
  const Problem problem{pde, Condition::dirichlet, Side::exterior, "", {wavenumber, 1.3, {}, {}}};
  PointSources sources =
      Probes(shape("starfish", {200, 0})).sources_for(Side::exterior, pde == Pde::stokes ? 2 : 1);
  for (Index k = 0; k < sources.positions.size(); ++k)
    sources.positions.set(k, scale * sources.positions[k]);
  return identity_residuals(geometry, problem, sources, {{{scheme, order}}, {}},
                            every(1, geometry.nodes()));
}

/// The error of the eigenvalue for e^(i n t) on a circle.
double eigenvalue_error(const Body& circle, const Kernel& kernel, int n, Complex exact,
                        int order = 32) {
  Field mode(circle.nodes());
  for (Index k = 0; k < circle.nodes(); ++k)
    mode[k] = std::polar(1.0, n * circle.grid().spacing[0] * static_cast<double>(k));
  return largest_size(
      plus(CorrectedSum(circle, {kernel}, {{{Scheme::unified, order}}, {}}).apply(mode).values,
           -exact, mode));
}

}  // namespace

TEST_SUITE("correction") {
  TEST_CASE("Green's identities on the starfish reach the accuracy of the authors' code") {
    struct Row {
      Index nodes;
      std::array<double, 5> errors;
    };
    for (const Row& row : {Row{100, {1.0e-7, 1.9e-5, 8.5e-3, 2.5e-2, 1.4e-2}},
                           Row{200, {1.0e-13, 3.1e-10, 4.8e-6, 1.2e-5, 3.9e-6}},
                           Row{400, {6.1e-15, 1.1e-12, 1.8e-12, 3.9e-12, 1.0e-12}}}) {
      const Body geometry = shape("starfish", {row.nodes, 0});
      for_each_instruction_set([&] {
        const auto laplace = curve_residuals(geometry, Pde::laplace, 0, Scheme::unified, 32);
        const auto helmholtz = curve_residuals(geometry, Pde::helmholtz, 20, Scheme::unified, 32);
        CHECK(laplace[0] < std::max(2 * row.errors[0], 1e-12));
        CHECK(laplace[1] < std::max(2 * row.errors[1], 5e-12));
        CHECK(curve_residuals(geometry, Pde::laplace, 0, Scheme::alternating, 32)[1] <
              std::max(2 * row.errors[2], 5e-12));
        CHECK(helmholtz[0] < std::max(2 * row.errors[3], 1e-12));
        CHECK(helmholtz[1] < std::max(2 * row.errors[4], 5e-12));
      });
    }
  }

  TEST_CASE("Laplace and power operators have their eigenvalues on a circle") {
    constexpr double kRadius = 1.7;
    for (const Index nodes : {128, 127}) {
      const Body circle = shape("circle", {nodes, 0}, {{"radius", kRadius}});
      for (const int n : {0, 1, 5}) {
        for (const int order : {32, 63}) {
          CHECK(eigenvalue_error(circle, kernel("laplace-slp", 2), n,
                                 n == 0 ? -kRadius * std::log(kRadius) : kRadius / (2 * n),
                                 order) < 1e-14);
          CHECK(eigenvalue_error(circle, kernel("laplace-dlp", 2), n, n == 0 ? -0.5 : 0, order) <
                1e-13);
          CHECK(eigenvalue_error(circle, kernel("laplace-slpn", 2), n, n == 0 ? -0.5 : 0, order) <
                1e-13);
          CHECK(eigenvalue_error(circle, kernel("laplace-dlpn", 2), n, -n / (2 * kRadius), order) <
                1e-12);
        }
        for (const double p : {0.5, -1.0, 2.5}) {
          const double exact = std::pow(kRadius, 1 - p) * 2 * kPi * std::pow(-1, n) *
                               std::tgamma(1 - p) /
                               (std::tgamma(1 - p / 2 + n) * std::tgamma(1 - p / 2 - n));
          CHECK(eigenvalue_error(circle, kernel("power", 2, {{}, {}, p, {}}), n, exact) < 1e-10);
        }
      }
    }
  }

  TEST_CASE("Helmholtz operators have their eigenvalues on a circle") {
    const Body circle = shape("circle", {201, 0});
    const auto check = [&](Complex k, int n, Complex j, Complex j_slope, Complex h,
                           Complex h_slope) {
      CAPTURE(k);
      const Complex factor(0, kPi / 2);
      CHECK(eigenvalue_error(circle, kernel("helmholtz-slp", 2, waves(k)), n, factor * j * h) <
            1e-13);
      CHECK(eigenvalue_error(circle, kernel("helmholtz-dlp", 2, waves(k)), n,
                             factor * k * j_slope * h - 0.5) < 1e-12);
      CHECK(eigenvalue_error(circle, kernel("helmholtz-slpn", 2, waves(k)), n,
                             factor * k * j_slope * h - 0.5) < 1e-12);
      CHECK(eigenvalue_error(circle, kernel("helmholtz-dlpn", 2, waves(k)), n,
                             factor * k * k * j_slope * h_slope) < 5e-12);
    };
    const auto hankel = [](int n) {
      return Complex(std::cyl_bessel_j(n, 7.0), std::cyl_neumann(n, 7.0));
    };
    for (const int n : {1, 6}) {
      const Complex slope = (hankel(n - 1) - hankel(n + 1)) / 2.0;
      check(7, n, hankel(n).real(), slope.real(), hankel(n), slope);
    }
    for (const Record& record : reference("bessel.jsonl")) {
      const Complex k = record.complex("z");
      const Complex phase = std::exp(Complex(0, 1) * k);
      if (std::abs(k) < 5) {
        check(k, 0, record.complex("j0"), -record.complex("j1"), phase * record.complex("h0"),
              -phase * record.complex("h1"));
      }
    }
  }

  TEST_CASE("identities hold on a curve without symmetry, in either direction and at any scale") {
    for (const Pde pde : {Pde::laplace, Pde::helmholtz, Pde::stokes}) {
      for (const double scale : {1.0, 1e-6, 1e6}) {
        for (const bool clockwise : {false, true}) {
          CAPTURE(scale);
          const Body geometry = lopsided_curve(clockwise ? 301 : 300, scale, clockwise);
          for (const double residual :
               curve_residuals(geometry, pde, Complex(-4, 1) / scale, Scheme::unified, 32, scale))
            CHECK(residual < 2e-11);
          if (clockwise) continue;
          for (const double residual : curve_residuals(geometry, pde, Complex(-4, 1) / scale,
                                                       Scheme::alternating, 32, scale))
            CHECK(residual < 2e-11);
        }
      }
    }
  }

  TEST_CASE("orders 2, 4, 8 and 16 are observed") {
    for (const Pde pde : {Pde::laplace, Pde::helmholtz, Pde::stokes}) {
      for (const int order : {2, 4, 8, 16}) {
        // On finer grids order 16 would reach round-off.
        const Index nodes = order == 16 ? 220 : 400;
        const auto coarse =
            curve_residuals(shape("starfish", {nodes, 0}), pde, 5, Scheme::unified, order);
        const auto fine =
            curve_residuals(shape("starfish", {nodes * 5 / 4, 0}), pde, 5, Scheme::unified, order);
        for (std::size_t k = 0; k < fine.size(); ++k) {
          CAPTURE(order);
          CAPTURE(fine[k]);
          CHECK(std::log(coarse[k] / fine[k]) / std::log(1.25) > 0.85 * order);
        }
      }
    }
  }

  TEST_CASE("schemes and sizes that do not fit are refused") {
    const Body odd = shape("circle", {21, 0});
    CHECK(mentions(refusal([&] {
                     make_rule(odd, {kernel("laplace-dlpn", 2)}, {{Scheme::alternating, 16}});
                   }),
                   "even N"));
    CHECK(mentions(refusal([&] {
                     make_rule(odd, {kernel("laplace-dlpn", 2)}, {{Scheme::unified, 32}});
                   }),
                   "least size is 33"));
    CHECK(mentions(refusal([&] {
                     make_rule(odd, {kernel("laplace-slp", 2)}, {{Scheme::compact, 4}});
                   }),
                   "for surfaces"));
    CHECK(mentions(refusal([&] {
                     make_rule(odd, {kernel("power", 2, {{}, {}, 1.0, {}})}, {});
                   }),
                   "diverges"));
  }
}

}  // namespace zq::test

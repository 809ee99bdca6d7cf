#include "helpers.h"
#include "kernels/bessel.h"

namespace zq::test {
namespace {

constexpr Vec3 kSource{0.1, -0.2, 0.3};
constexpr Vec3 kTarget{0.9, 0.4, -0.2};

Vec3 flat(Vec3 vector, int dimension) {
  return {vector[0], vector[1], dimension == 2 ? 0 : vector[2]};
}

/// A kernel's value for one source, as a function of the two points and the target's normal.
struct Probe {
  int dimension;
  KernelParameters parameters;
  Vec3 ny = normalized(flat({1, 2, -1}, dimension));
  Vec3 nx = normalized(flat({-2, 1, 0.5}, dimension));

  [[nodiscard]] Field at(const std::string& name, const Field& strength, const Vec3& x,
                         const Vec3& y = kSource) const {
    Sources sources;
    Targets targets;
    sources.cloud.points.push_back(flat(y, dimension));
    sources.cloud.normals.push_back(ny);
    targets.cloud.points.push_back(flat(x, dimension));
    targets.cloud.normals.push_back(nx);
    return KernelSum({kernel(name, dimension, parameters)}, sources, targets, {})
        .apply({&strength, 1});
  }
};

/// By central differences of fourth order.
Field derivative(const std::function<Field(const Vec3&)>& field, const Vec3& point,
                 const Vec3& direction) {
  constexpr double kStep = 1e-3;
  const auto difference = [&](double step) {
    return plus(field(point + step * direction), -1, field(point - step * direction));
  };
  return scaled(1 / (12 * kStep), plus(scaled(8, difference(kStep)), -1, difference(2 * kStep)));
}

Vec3 axis(int c) { return {c == 0 ? 1.0 : 0, c == 1 ? 1.0 : 0, c == 2 ? 1.0 : 0}; }

Field cross_with(const Vec3& a, const Field& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

}  // namespace

TEST_SUITE("kernels") {
  TEST_CASE("Bessel and Hankel functions match 50-digit values") {
    for (const Record& record : reference("bessel.jsonl")) {
      const Complex z = record.complex("z");
      CAPTURE(z);
      CHECK(mismatch(scaled_hankel(z).order0, record.complex("h0")) < 1e-14);
      CHECK(mismatch(scaled_hankel(z).order1, record.complex("h1")) < 1e-14);
      const std::array<double, 4> table = HankelTable(z, 3)(1, 1.0);
      CHECK(mismatch(Complex(table[0], table[1]), Complex(0, kPi / 2) * record.complex("h0")) <
            1e-14);
      CHECK(mismatch(Complex(table[2], table[3]), Complex(0, kPi / 2) * z * record.complex("h1")) <
            1e-14);
      if (!record.has("j0")) continue;
      CHECK(mismatch(Field{bessel_j(z).order0, bessel_j(z).order1},
                     Field{record.complex("j0"), record.complex("j1")}) < 1e-14);
      if (std::abs(z) < 1) CHECK(mismatch(bessel_j(z).order1, record.complex("j1")) < 1e-14);
    }
  }

  TEST_CASE("single layers are the Green's functions") {
    for_each_instruction_set([] {
      for (const Complex k :
           {Complex(3), Complex(-25, 1), Complex(0, 40), Complex(1e5), Complex(1e-9)}) {
        const double r = length(kTarget - kSource);
        CHECK(mismatch(Probe{3, waves(k)}.at("helmholtz-slp", {1}, kTarget)[0],
                       std::exp(Complex(0, r) * k) / (4 * kPi * r)) < 1e-15 * (2 + std::abs(k)));
      }
      const Complex hankel(std::cyl_bessel_j(0, 3.0), std::cyl_neumann(0, 3.0));
      CHECK(mismatch(Probe{2, waves(3)}.at("helmholtz-slp", {1}, kTarget)[0],
                     Complex(0, 0.25) * hankel) < 1e-14);
      CHECK(mismatch(Probe{2, {}}.at("laplace-slp", {1}, {3.1, 3.8, 0})[0],
                     -std::log(5) / (2 * kPi)) < 1e-15);
      CHECK(mismatch(Probe{3, {}}.at("laplace-slp", {1}, {3.1, 3.8, 0.3})[0], 1 / (20 * kPi)) <
            1e-15);
      CHECK(mismatch(Probe{3, {{}, {}, 2.5, {}}}.at("power", {1}, {3.1, 3.8, 0.3})[0],
                     std::pow(5, -2.5)) < 1e-14);
      CHECK(mismatch(Probe{3, {{}, 2, {}, {}}}.at("stokes-slp", {1, 0, 0}, {3.1, 3.8, 0.3}),
                     scaled(1 / (80 * kPi), {1.36, 0.48, 0})) < 1e-15);
    });
  }

  TEST_CASE("the other scalar kernels are normal derivatives") {
    for (const int dimension : {2, 3}) {
      for (const std::string pde : {"laplace-", "helmholtz-"}) {
        const Probe probe{dimension, waves({-2, 0.5})};
        const auto along_nx = [&](const std::string& name) {
          return derivative([&](const Vec3& x) { return probe.at(pde + name, {1}, x); }, kTarget,
                            probe.nx);
        };
        const Field along_ny =
            derivative([&](const Vec3& y) { return probe.at(pde + "slp", {1}, kTarget, y); },
                       kSource, probe.ny);
        CHECK(mismatch(probe.at(pde + "dlp", {1}, kTarget), along_ny) < 1e-9);
        CHECK(mismatch(probe.at(pde + "slpn", {1}, kTarget), along_nx("slp")) < 1e-9);
        CHECK(mismatch(probe.at(pde + "dlpn", {1}, kTarget), along_nx("dlp")) < 1e-9);
      }
    }
  }

  TEST_CASE("Stokes tractions follow from the velocities and pressures") {
    constexpr double kViscosity = 1.7;
    for (const int dimension : {2, 3}) {
      for (const std::string layer : {"stokes-slp", "stokes-dlp"}) {
        const Probe probe{dimension, {{}, kViscosity, {}, {}}};
        const Field force = Random().field(dimension, false);
        const auto velocity = [&](const Vec3& x) { return probe.at(layer, force, x); };
        Field traction = scaled(kViscosity, derivative(velocity, kTarget, probe.nx));
        for (int i = 0; i < dimension; ++i) {
          const Field slope = derivative(velocity, kTarget, axis(i));
          for (int j = 0; j < dimension; ++j) traction[i] += kViscosity * slope[j] * probe.nx[j];
          traction[i] -= probe.at(layer + "-pressure", force, kTarget)[0] * probe.nx[i];
        }
        CHECK(mismatch(probe.at(layer + "-traction", force, kTarget), traction) < 1e-9);
      }
    }
  }

  TEST_CASE("Maxwell kernels are curls of the single layer of the tangential current") {
    const Complex k(2, 0.5);
    const Probe probe{3, waves(k)};
    const Field current = cross_with(probe.ny, {1, Complex(0, 2), -1});
    const Field with_normal_part = plus(current, 3, Field(probe.ny.begin(), probe.ny.end()));
    const auto curl = [&](const std::function<Field(const Vec3&)>& field) {
      return [&, field](const Vec3& x) {
        Field sum(3);
        for (int c = 0; c < 3; ++c)
          sum = plus(sum, 1, cross_with(axis(c), derivative(field, x, axis(c))));
        return sum;
      };
    };
    const auto magnetic =
        curl([&](const Vec3& x) { return scaled(probe.at("helmholtz-slp", {1}, x)[0], current); });
    CHECK(mismatch(probe.at("maxwell-mfie", with_normal_part, kTarget),
                   cross_with(probe.nx, magnetic(kTarget))) < 1e-9);
    CHECK(mismatch(probe.at("maxwell-efie", with_normal_part, kTarget),
                   scaled(Complex(0, 1) / k, cross_with(probe.nx, curl(magnetic)(kTarget)))) <
          1e-8);
  }

  TEST_CASE("bad parameters are refused") {
    for (const int dimension : {2, 3}) {
      CHECK(mentions(refusal([&] { kernel("helmholtz-slp", dimension, waves(0)); }),
                     "must not be 0"));
      CHECK(mentions(refusal([&] {
                       kernel("helmholtz-slp", dimension, waves({1, -1}));
                     }),
                     "Im < 0"));
      CHECK(mentions(refusal([&] { kernel("helmholtz-slp", dimension); }), "wavenumber"));
    }
    CHECK(mentions(refusal([] { kernel("maxwell-efie", 2, waves(1)); }), "surfaces only"));
    CHECK(mentions(refusal([] { kernel("stokes-slp", 3, {{}, 0, {}, {}}); }), "positive"));
  }
}

}  // namespace zq::test

#include "correction/fixed/zeta_rule.h"
#include "correction/stream.h"
#include "geometry/shapes/toroidal.h"
#include "helpers.h"
#include "study/probes.h"

namespace zq::test {
namespace {

std::vector<double> residuals(const Body& geometry, Pde pde, Complex wavenumber, Scheme scheme,
                              int order, Index stride) {
  const Problem problem{pde, Condition::dirichlet, Side::exterior, "", {wavenumber, 1.3, {}, {}}};
  const PointSources sources =
      Probes(geometry).sources_for(Side::exterior, problem.source_kernel(3).signature.columns);
  return identity_residuals(geometry, problem, sources, {{{scheme, order}}, {}},
                            every(stride, geometry.nodes()));
}

Field applied(const Body& geometry, const Kernel& kernel, const CorrectionSettings& settings,
              const Field& density, Index stride) {
  return CorrectedSum(geometry, {kernel}, {settings, {}}, every(stride, geometry.nodes()))
      .apply(density)
      .values;
}

RowBlock rows_of(const ZetaRule& correction, Range nodes) {
  RowBlock block;
  correction.compute(nodes, block);
  return block;
}

/// Settings that collect their diagnostics.
CorrectionSettings observed(const ZetaChoice& choice, std::vector<Diagnostic>& found) {
  return {.choice = choice,
          .observer = [&found](const Diagnostic& diagnostic) { found.push_back(diagnostic); }};
}

KernelParameters all_parameters() { return {Complex(3, 1), 1.3, 1.0, {}, {}, 0.3}; }

/// Value and flux for orders 3, 5, 7, 9 and 11, from an independent implementation.
struct GreenRow {
  Pde pde;
  Index nu;
  Scheme scheme;
  std::array<double, 10> errors;
};

constexpr std::array<GreenRow, 12> kGreenTable{{
    {Pde::laplace,
     160,
     Scheme::unified,
     {2.4e-4, 9.2e-4, 3.0e-5, 8.7e-4, 1.7e-5, 1.4e-3, 8.0e-5, 5.9e-4, 7.1e-4, 5.3e-2}},
    {Pde::laplace,
     160,
     Scheme::compact,
     {4.7e-5, 1.0e-4, 1.3e-6, 5.9e-6, 1.2e-7, 1.2e-6, 7.8e-8, 1.3e-6, 4.0e-8, 5.0e-7}},
    {Pde::laplace,
     320,
     Scheme::unified,
     {3.1e-5, 2.0e-4, 1.7e-6, 1.5e-5, 3.6e-7, 3.5e-6, 4.8e-8, 9.0e-7, 3.3e-8, 2.5e-6}},
    {Pde::laplace,
     320,
     Scheme::compact,
     {1.3e-5, 3.2e-5, 1.5e-7, 5.5e-7, 2.1e-9, 2.2e-8, 2.8e-10, 5.3e-9, 6.3e-11, 1.2e-9}},
    {Pde::laplace,
     640,
     Scheme::unified,
     {5.2e-6, 1.8e-5, 4.4e-8, 1.1e-6, 2.6e-9, 3.9e-8, 1.5e-10, 1.3e-8, 3.2e-11, 3.2e-9}},
    {Pde::laplace,
     640,
     Scheme::compact,
     {6.7e-7, 2.7e-6, 1.6e-9, 6.9e-9, 7.2e-12, 1.1e-10, 2.6e-13, 4.2e-12, 4.9e-14, 3.7e-13}},
    {Pde::helmholtz,
     160,
     Scheme::unified,
     {1.0e-2, 4.8e-2, 3.6e-3, 2.6e-2, 3.4e-3, 1.8e-2, 6.4e-3, 6.6e-2, 2.7e-2, 2.8e-1}},
    {Pde::helmholtz,
     160,
     Scheme::compact,
     {9.9e-3, 3.9e-3, 4.0e-4, 2.1e-4, 3.3e-5, 3.8e-5, 5.1e-6, 1.5e-5, 2.3e-6, 7.0e-6}},
    {Pde::helmholtz,
     320,
     Scheme::unified,
     {1.1e-3, 5.2e-3, 2.1e-4, 1.1e-3, 6.5e-5, 2.9e-4, 2.6e-5, 8.9e-5, 1.2e-5, 4.8e-5}},
    {Pde::helmholtz,
     320,
     Scheme::compact,
     {1.0e-3, 3.9e-4, 1.1e-5, 6.3e-6, 3.1e-7, 3.1e-7, 9.6e-9, 3.6e-8, 1.2e-9, 5.5e-9}},
    {Pde::helmholtz,
     640,
     Scheme::unified,
     {8.4e-5, 5.1e-4, 6.6e-6, 3.9e-5, 5.5e-7, 3.6e-6, 7.1e-8, 5.2e-7, 8.1e-9, 1.2e-7}},
    {Pde::helmholtz,
     640,
     Scheme::compact,
     {8.1e-5, 4.9e-5, 2.8e-7, 1.9e-7, 1.9e-9, 2.7e-9, 2.2e-11, 8.6e-11, 8.6e-13, 3.7e-12}},
}};

}  // namespace

TEST_SUITE("correction") {
  TEST_CASE("rows match the reference on every instruction set") {
    const Body geometry = shape("wobbly-torus", {80, 40});
    for_each_instruction_set([&] {
      for (const Record& record : reference("correction-rows.jsonl")) {
        CAPTURE(record.text("kernel"));
        const ZetaRule correction(geometry, {kernel(record.text("kernel"), 3, waves({25, 1}))},
                                  {Scheme::unified, static_cast<int>(record.real("order"))});
        const auto node = static_cast<Index>(record.real("row"));
        SparseRows rows;
        assemble(rows_of(correction, {node, node + 1}).kernels[0], rows);
        CHECK(std::vector<double>(rows.columns.begin(), rows.columns.end()) ==
              record.reals("columns"));
        std::vector<double> exact = rows.complex ? std::vector<double>() : record.reals("values");
        for (std::size_t k = 0; rows.complex && k < rows.values.size(); ++k)
          exact.push_back(record.real_lists("values").at(k / 2).at(k % 2));
        CHECK(mismatch(rows.values, exact) < 1e-10);
      }
    });
  }

  TEST_CASE("Green's identities on the wobbly torus reach the reference accuracy") {
    for (const GreenRow& row : kGreenTable) {
      const Body geometry = shape("wobbly-torus", {row.nu, row.nu / 2});
      for (int order = 3; order <= 11; order += 2) {
        CAPTURE(row.nu);
        CAPTURE(order);
        const auto found = residuals(geometry, row.pde, {25, 1}, row.scheme, order,
                                     row.nu == 160   ? 97
                                     : row.nu == 320 ? 397
                                                     : 1597);
        CHECK(found[0] < std::max(2 * row.errors[order - 3], 1e-12));
        CHECK(found[1] < std::max(2 * row.errors[order - 2], 1e-12));
      }
    }
  }

  TEST_CASE("Stokes and Maxwell show their nominal orders") {
    // The same points of the surface on both grids.
    const auto errors = [](Index factor, Pde pde, Scheme scheme, int order) {
      const Body geometry = shape("wobbly-torus", {160 * factor, 80 * factor});
      std::vector<Index> nodes;
      for (const Index node : every(397, 12800))
        nodes.push_back(factor * (node % 160 + geometry.grid().nu * (node / 160)));
      const Problem problem{
          pde, Condition::dirichlet, Side::exterior, "", {Complex(5, 1), 1.3, {}, {}}};
      return identity_residuals(geometry, problem,
                                Probes(shape("torus", {64, 32})).sources_for(Side::exterior, 3),
                                {{{scheme, order}}, {}}, nodes);
    };
    for (const Pde pde : {Pde::stokes, Pde::maxwell}) {
      for (const Scheme scheme : {Scheme::unified, Scheme::compact}) {
        for (const int order : {3, 5, 7}) {
          CAPTURE(order);
          const auto coarse = errors(4, pde, scheme, order);
          const auto fine = errors(6, pde, scheme, order);
          for (std::size_t k = 0; k < fine.size(); ++k)
            CHECK(std::log(coarse[k] / fine[k]) / std::log(1.5) > order - 0.5);
        }
      }
    }
  }

  TEST_CASE(
      "the Stokes single layer of n is 0, and the double layer of a rigid motion is minus half of "
      "it") {
    const Body geometry = shape("wobbly-torus", {640, 320});
    Field normals;
    Field motion;
    Field half;
    for (Index node = 0; node < geometry.nodes(); ++node) {
      const Vec3 velocity = Vec3{1, -2, 0.5} + cross(Vec3{0.3, 1, -0.7}, geometry.points()[node]);
      for (int c = 0; c < 3; ++c) {
        normals.emplace_back(geometry.normals()[node][c]);
        motion.emplace_back(velocity[c]);
        if (node % 1597 == 0) half.emplace_back(-velocity[c] / 2);
      }
    }
    for (const auto& [scheme, bound] :
         {std::pair(Scheme::unified, 1e-6), {Scheme::compact, 1e-8}}) {
      CHECK(largest_size(applied(geometry, kernel("stokes-slp", 3), {{scheme, 7}}, normals, 1597)) <
            bound);
      CHECK(mismatch(applied(geometry, kernel("stokes-dlp", 3), {{scheme, 7}}, motion, 1597),
                     half) < bound);
    }
  }

  TEST_CASE("odd and prime sizes, points alone and either orientation lose no accuracy") {
    const Body exact = shape("torus", {151, 67});
    std::vector<Index> mirrored;
    for (Index node = 0; node < exact.nodes(); ++node)
      mirrored.push_back(node % 151 + 151 * wrap(-(node / 151), 67));
    for (const Vectors& points : {exact.points(), exact.points().select(mirrored)}) {
      const Body bare({{3, 151, 67}, points, {}});
      CHECK(mismatch(residuals(bare, Pde::helmholtz, {-4, 1}, Scheme::unified, 7, 97),
                     std::vector{0.0, 0.0}) < 1e-4);
      CHECK(mismatch(residuals(bare, Pde::helmholtz, {-4, 1}, Scheme::compact, 13, 97),
                     std::vector{0.0, 0.0}) < 1e-9);
    }
  }

  TEST_CASE(
      "the power kernel times a numerator gives the double layer, and other powers converge") {
    const Body geometry = shape("wobbly-torus", {80, 40});
    const ZetaRule power(geometry, {kernel("power", 3, {{}, {}, 3.0, 1}), kernel("laplace-dlp", 3)},
                         {Scheme::unified, 5});
    const RowBlock block = rows_of(power, {1234, 1235});
    std::vector<double> product = block.kernels[0].values;
    for (std::size_t k = 0; k < product.size(); ++k) {
      const Index source =
          1234 + power.stencils(0)[0][k].mu + Index{80} * power.stencils(0)[0][k].nu;
      product[k] *=
          dot(geometry.points()[1234] - geometry.points()[source], geometry.normals()[source]) /
          (4 * kPi);
    }
    CHECK(mismatch(product, block.kernels[1].values) < 1e-12);

    for (const double exponent : {0.5, 2.5, -1.0}) {
      const auto value = [&](Index nu, Scheme scheme) {
        const Body torus = shape("torus", {nu, nu / 2});
        return applied(torus, kernel("power", 3, {{}, {}, exponent, {}}), {{scheme, 7}},
                       Field(torus.nodes(), 1.0), torus.nodes());
      };
      CHECK(mismatch(value(200, Scheme::unified), value(300, Scheme::compact)) < 1e-7);
    }
  }

  TEST_CASE("stencils have their published sizes") {
    const Body geometry = shape("torus", {64, 48});
    const std::vector<Kernel> kernels{kernel("laplace-dlp", 3), kernel("laplace-dlpn", 3)};
    constexpr std::array<std::size_t, 6> kCompact{1, 9, 21, 37, 57, 81};
    constexpr std::array<std::size_t, 5> kUnified{37, 109, 217, 361, 541};
    for (int k = 0; k < 5; ++k) {
      const ZetaRule compact(geometry, kernels, {Scheme::compact, 2 * k + 3});
      CHECK(compact.stencils(0)[0].size() == kCompact[k]);
      CHECK(compact.stencils(0)[1].size() == kCompact[k + 1]);
      CHECK(ZetaRule(geometry, kernels, {Scheme::unified, 2 * k + 3}).stencils(0)[1].size() ==
            kUnified[k]);
    }
    CHECK(mentions(refusal([&] {
                     make_rule(shape("torus", {64, 14}), {kernels[0]}, {{Scheme::unified, 7}});
                   }),
                   "least size is 15x15"));
  }

  TEST_CASE("rows depend on neither the range, the other kernels nor the instruction set") {
    for (const std::string name : {"wobbly-torus", "quartic-patch"}) {
      const Body geometry = shape(name, {45, 31});
      const std::vector<Kernel> kernels = make_kernels(kernel_names(3), 3, all_parameters());
      for (const Scheme scheme : {Scheme::unified, Scheme::compact}) {
        const ZetaRule together(geometry, kernels, {scheme, 5});
        const RowBlock wide = rows_of(together, {680, 730});
        const RowBlock one = rows_of(together, {697, 698});
        for (std::size_t k = 0; k < kernels.size(); ++k) {
          CAPTURE(kernels[k].name);
          CHECK(
              std::equal(one.kernels[k].values.begin(), one.kernels[k].values.end(),
                         wide.kernels[k].values.begin() + 17 * std::ssize(one.kernels[k].values)));
          for_each_instruction_set([&] {
            CHECK(mismatch(rows_of(ZetaRule(geometry, {kernels[k]}, {scheme, 5}), {697, 698})
                               .kernels[0]
                               .values,
                           one.kernels[k].values) < 1e-9);
          });
        }
      }
    }
  }

  TEST_CASE("every kernel works at the lowest and the highest order, at any scale") {
    const Body unit = shape("torus", {96, 48});
    for (const Scheme scheme : {Scheme::unified, Scheme::compact}) {
      for (const int order : {1, 13}) {
        const ZetaRule correction(unit, make_kernels(kernel_names(3), 3, all_parameters()),
                                  {scheme, order});
        CHECK(rows_of(correction, {0, 3}).divergence.diverging == 0);
        for (const double scale : {0x1p-40, 0x1p40}) {
          const Body geometry = shape("torus", {96, 48}, {{"major", scale}, {"minor", scale / 2}});
          const auto row = [&](const Body& on) {
            return rows_of(ZetaRule(on, {kernel("laplace-dlpn", 3)}, {scheme, order}), {5, 6})
                .kernels[0]
                .values;
          };
          const std::vector<double> found = row(geometry);
          CHECK(mismatch(scaled(scale, Field(found.begin(), found.end())), row(unit)) < 1e-12);
        }
      }
    }
  }

  TEST_CASE("divergence is found on a ridge, and adaptivity tames it") {
    const Body ridge =
        toroidal_boundary({{{0, 0, 3, 0, 0, 0}, {0, 1, 1, 0, 0, 0.06}}, 1}).discretize({96, 48});
    const Field ones(ridge.nodes(), 1.0);
    for (const Scheme scheme : {Scheme::unified, Scheme::compact}) {
      std::vector<Diagnostic> found;
      const auto error = [&](int order, bool adaptive) {
        return largest_size(shifted(applied(ridge, kernel("laplace-dlp", 3),
                                            observed({scheme, order, adaptive}, found), ones, 1),
                                    {0.5}));
      };
      const double plain = error(9, false);
      CHECK(!std::get<Divergence>(found.at(0)).lowered);
      CHECK(error(9, true) < plain / 10);
      CHECK(std::get<Divergence>(found.at(1)).lowered);
      CHECK(error(9, true) < 2 * error(3, false));
    }
  }

  TEST_CASE("slender cells get a warning where round-off takes many digits, and only there") {
    const Body geometry = shape("torus", {8000, 40});
    std::vector<Diagnostic> found;
    const auto error = [&](int order) {
      return largest_size(shifted(
          applied(geometry, kernel("laplace-dlp", 3), observed({Scheme::compact, order}, found),
                  Field(geometry.nodes(), 1.0), 8000 * 5 + 1),
          {0.5}));
    };
    CHECK(error(7) < 1e-8);
    CHECK(found.empty());
    CHECK(error(9) > 1e-8);
    CHECK(std::lround(std::get<SlenderCells>(found.at(0)).slenderness) == 200);
  }

  TEST_CASE("smooth shapes get no warning, and too few nodes a wavelength do") {
    std::vector<Diagnostic> found;
    for (const Body& geometry :
         {shape("torus", {192, 64}), shape("torus", {64, 32}), shape("wobbly-torus", {160, 80}),
          shape("quartic-patch", {65, 65})}) {
      for (const Scheme scheme : {Scheme::unified, Scheme::compact}) {
        for (const int order : {3, 5, 7, 9}) {
          const CorrectionSettings settings = observed({scheme, order}, found);
          stream_rows(*make_rule(geometry, {kernel("laplace-slp", 3)}, settings),
                      {{0, geometry.nodes()}}, settings.observer, [](Index, RowBlock&) {});
        }
      }
    }
    CHECK(found.empty());
    const Body coarse = shape("torus", {64, 32});
    make_rule(coarse, {kernel("helmholtz-slp", 3, waves(25))}, observed({}, found));
    CHECK(std::get<FewNodesAWavelength>(found.at(0)).nodes < 2);
  }
}

}  // namespace zq::test

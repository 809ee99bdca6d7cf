#include "files/weights/zeta_records.h"
#include "helpers.h"
#include "rules/differences.h"
#include "rules/gauss.h"
#include "rules/line_rule.h"

namespace zq::test {
namespace {

/// The corrected rule for singular(x) exp(-(x - shift)^2) with the step h, given the scale of its
/// weights.
double corrected_sum(const std::function<double(double)>& singular,
                     const std::vector<double>& weights, double scale, double h, double shift) {
  const auto smooth = [&](Index j) {
    return std::exp(-std::pow(static_cast<double>(j) * h - shift, 2));
  };
  const Index reach = std::ssize(weights) / 2;
  double sum = 0;
  for (Index j = -200; j <= 200; ++j)
    sum += j == 0 ? 0 : h * singular(static_cast<double>(j) * h) * smooth(j);
  for (Index j = -reach; j <= reach; ++j) sum += scale * weights[j + reach] * smooth(j);
  return sum;
}

}  // namespace

TEST_SUITE("rules") {
  TEST_CASE(
      "Gauss rings integrate polynomials in the cosine, by Newton's method and by asymptotics") {
    for (const Index count : {3, 20, 1999, 2000, 5001}) {
      for (const Index degree : {Index{0}, Index{2}, count / 2 * 2, 2 * count - 2}) {
        Extended sum = 0;
        for (const GaussNode& node : gauss_nodes(count))
          sum += node.weight * std::cos(degree * Extended(node.angle));
        // An angle is rounded by up to 2e-16, which the degree magnifies.
        CHECK(std::abs(sum - 2.0L / (1 - degree * degree)) <
              1e-14 + 1e-16 * static_cast<double>(degree));
      }
    }
  }

  TEST_CASE("surface weights match 50-digit values") {
    for (const Record& record : reference("stencil-weights.jsonl")) {
      const RuleChoice choice = rule_of(record);
      const std::vector<RuleTerm> rule = surface_rule(choice.order, choice.singularity);
      const auto tables = stencil_weights(form_of(record), rule);
      const std::vector<Record> terms = record.children("terms");
      REQUIRE(terms.size() == rule.size());
      for (const RuleTerm& term : rule) {
        CHECK(term.k1 == terms[term.m].real("k1"));
        CHECK(term.k2 == terms[term.m].real("k2"));
        CHECK(term.binomial == terms[term.m].real("binomial"));
        CHECK(mismatch(tables[term.m], terms[term.m].reals("weights")) < 1e-12);
      }
    }
  }

  TEST_CASE("weights of order 13 have the moments that define them") {
    const Form form{1.25, 0.375, 0.875};
    for (const Singularity singularity : {Singularity{3, 0}, Singularity{2, 1}, Singularity{0.5, 0},
                                          Singularity{-1, 0}, Singularity{7, 3}}) {
      const std::vector<RuleTerm> rule = surface_rule(13, singularity);
      const auto tables = stencil_weights(form, rule);
      for (const RuleTerm& term : rule) {
        const Stencil stencil = diamond_stencil(term.k1, term.k2);
        for (const WignerLimits& entry : wigner_limits(Lattice(form), wigner_keys({term}))) {
          for (int l = 0; l <= entry.key.degree; ++l) {
            Extended moment = entry.limits[l];
            Extended size = std::abs(moment);
            for (std::size_t k = 0; k < stencil.size(); ++k) {
              const Extended part = tables[term.m][k] *
                                    std::pow(Extended(stencil[k].mu), entry.key.degree - l) *
                                    std::pow(Extended(stencil[k].nu), l);
              moment += part;
              size += std::abs(part);
            }
            CHECK(std::abs(moment) <= 1e-13 * size);
          }
        }
      }
    }
  }

  TEST_CASE("orders, stencils and their limits") {
    CHECK(surface_rule(4, {1, 0}).size() == surface_rule(5, {1, 0}).size());
    CHECK(surface_rule(1, {1, 0}).empty());
    CHECK(rule_stencil(surface_rule(5, {1, 0})).size() == 37);
    CHECK(rule_stencil(surface_rule(11, {3, 0})).size() == 541);
    CHECK(mentions(refusal([] { surface_rule(15, {1, 0}); }), "1 to 13"));
    CHECK(mentions(refusal([] { surface_rule(5, {2, 0}); }), "pole"));
    CHECK(mentions(refusal([] { surface_rule(13, {15, 0}); }), "radius"));
    CHECK(mentions(refusal([] { line_weights({LineSingularity::power, 3}, 4); }), "pole"));
    CHECK(half_width_for({LineSingularity::log}, 32) == 15);
    CHECK(half_width_for({LineSingularity::power, 2}, 63) == 31);
  }

  TEST_CASE("line weights match 50-digit values") {
    for (const Record& record : reference("line-weights.jsonl")) {
      const bool power = record.has("power");
      const LineSingularity singularity{power ? LineSingularity::power : LineSingularity::log,
                                        power ? record.real("power") : 0};
      CHECK(mismatch(line_weights(singularity, static_cast<int>(record.real("half_width"))),
                     record.reals("weights")) < 1e-14);
    }
  }

  TEST_CASE("line rules integrate Gaussians") {
    constexpr double kStep = 0.125;
    const double root_pi = std::sqrt(kPi);
    const double logarithm =
        corrected_sum([](double x) { return -std::log(std::abs(x)); },
                      line_weights({LineSingularity::log}, 20), kStep, kStep, 0);
    CHECK(mismatch(logarithm - kStep * std::log(kStep),
                   root_pi * (std::numbers::egamma / 2 + std::numbers::ln2)) < 1e-14);
    for (const double s : {-1.0, 0.5, 2.0, 2.5}) {
      const auto power = [&](double x) { return std::pow(std::abs(x), -s); };
      CHECK(mismatch(corrected_sum(power, line_weights({LineSingularity::power, s}, 20),
                                   std::pow(kStep, 1 - s), kStep, 0),
                     std::tgamma((1 - s) / 2)) < 1e-13);
    }
    // The principal value is 2 sqrt(pi) times Dawson's integral at 1.
    const double cauchy = corrected_sum([](double x) { return 1 / x; },
                                        line_weights({LineSingularity::cauchy}, 31), 1, kStep, 1);
    CHECK(mismatch(cauchy, 2 * root_pi * 0.538079506912768419) < 1e-14);
  }

  TEST_CASE("Stirling's formula and open differences are exact on polynomials") {
    const auto polynomial = [](double x) { return std::pow(x - 0.3, 6) + x; };
    double interpolated = 0;
    for (int a = 0; a <= 6; ++a) {
      const StirlingTerm term = stirling_term(a);
      double difference = 0;
      for (int j = -term.reach; j <= term.reach; ++j)
        difference += term.difference[j + term.reach] * polynomial(j);
      for (int power = 0; power <= a; ++power)
        interpolated +=
            difference * static_cast<double>(term.polynomial[power]) * std::pow(0.7, power);
    }
    CHECK(mismatch(interpolated, polynomial(0.7)) < 1e-13);

    const OpenDifferences differences(12, 7);
    for (const Index i : {0, 5, 11}) {
      double coefficient = 0;
      for (Index j = 0; j < 12; ++j)
        coefficient += differences.weight(i, j, 2) * polynomial(static_cast<double>(j));
      CHECK(mismatch(coefficient, 15 * std::pow(static_cast<double>(i) - 0.3, 4)) < 1e-9);
    }
  }
}

}  // namespace zq::test

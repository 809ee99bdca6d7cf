#include "accuracy/tightening.h"
#include "helpers.h"

namespace zq::test {
namespace {

/// A computation whose errors are known functions of its rule and its grid.
struct Model {
  struct Result {
    Budgets budgets;
  };

  Budget run(const Goal& goal) {
    const GridControl grids{[&](double factor, GridControl::Axes) {
                              if (grid / factor < least_grid) return false;
                              grid /= 2 * factor;
                              return true;
                            },
                            1000};
    const auto attempt = [&](double tolerance) {
      ++attempts;
      return Result{{{.rule = std::max(gain * tolerance, floor),
                      .grid = grid,
                      .data = data,
                      .size = 1,
                      .terms = terms,
                      .evidence = evidence}}};
    };
    return tightened(goal, goal.tolerance / 10, attempt, grids).budgets[0];
  }

  double gain = 1;
  double floor = 0;
  double grid = 0;
  double least_grid = 0;
  double data = 0;
  double terms = 1;
  Budget::Evidence evidence{};
  int attempts = 0;
};

}  // namespace

TEST_SUITE("refinement") {
  TEST_CASE("the loop tightens only what misses the goal") {
    Model easy;
    CHECK(easy.run({}).total() <= 1e-8);
    CHECK(easy.attempts == 1);
    Model hard{.gain = 1000, .grid = 1e-4};
    CHECK(hard.run({}).total() <= 1e-8);
    CHECK(hard.attempts == 3);
  }

  TEST_CASE("the loop ends where nothing helps, and names the cause") {
    Model stalled{.floor = 1e-7, .terms = 100};
    CHECK(stalled.run({}).largest_part() == &Budget::round_off);
    CHECK(stalled.attempts == 3);
    CHECK(Model{.floor = 1e-7}.run({.sum_tolerance = 1e-6}).largest_part() == &Budget::rule);
    Model capped{.grid = 1e-4, .least_grid = 1e-6};
    CHECK(capped.run({}).findings.node_limit == 1000);
    CHECK(capped.attempts == 1);
    Model rough{.gain = 100, .grid = 1e-6, .data = 1e-4};
    CHECK(rough.run({}).largest_part() == &Budget::data);
    CHECK(rough.attempts == 1);
  }

  TEST_CASE("a doubtful result is confirmed once, and the confirmation replaces it") {
    Model doubted{.evidence = Budget::Evidence::doubtful};
    CHECK(doubted.run({}).rule < Model().run({}).rule);
    CHECK(doubted.attempts == 2);
  }

  TEST_CASE("a large error that no step lowers is not called round-off") {
    Model noisy{.floor = 1e-7};
    const Budget last = noisy.run({});
    CHECK(last.findings.unsettled);
    CHECK(last.largest_part() == &Budget::grid);
    CHECK(noisy.attempts == 4);
  }

  TEST_CASE("a small value is zero only if it and its error are small beside its terms") {
    CHECK(Budget{.rule = 1e-12, .size = 1e-13, .terms = 1}.is_zero(1e-8));
    CHECK(!Budget{.rule = 1e-22, .size = 1e-13, .terms = 1}.is_zero(1e-8));
    CHECK(Budget{.rule = 1e-6, .size = 1e-13, .terms = 1}.relative(1e-8) > 1);
    CHECK(Budget{.rule = 1e-12, .size = 1e-6, .terms = 1}.relative(1e-8) > 1e-8);
    CHECK(Budget{.rule = std::nan(""), .size = 1, .terms = 1}.relative(1e-8) > 1);
  }
}

}  // namespace zq::test

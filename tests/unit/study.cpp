#include <numeric>

#include "helpers.h"
#include "study/orders.h"
#include "study/sampling.h"

namespace zq::test {

TEST_SUITE("study") {
  TEST_CASE("observed orders, and the check on them") {
    SeriesBook book;
    const auto add = [&](const std::string& quantity, double h, double error) {
      StudyRow row{"a", "green", quantity, "unified", 5, {}, 0, h, error, 1e-13, {}, 0, {}, {}};
      book.add(row);
      return row.observed_order;
    };
    CHECK(!add("value", 0.2, 3.2e-4));
    CHECK(!add("flux", 0.2, 8e-4));
    CHECK(mismatch(*add("value", 0.1, 1e-5), 5) < 1e-14);
    CHECK(mismatch(*add("flux", 0.1, 1e-4), 3) < 1e-14);
    CHECK(book.shortfalls().size() == 1);
    add("flux", 0.05, 1e-14);
    CHECK(book.shortfalls().empty());
    CHECK(!book.all_at_floor());
    add("value", 0.05, 1e-14);
    CHECK(book.all_at_floor());
  }

  TEST_CASE("only long direct sums are sampled, and never along grid lines") {
    const auto grid = [](Index nu, Index nv) { return Grid{3, nu, nv, true, {1, 1}}; };
    CHECK(affordable_stride(grid(256, 128).nodes(), false) == 1);
    CHECK(affordable_stride(grid(6400, 3200).nodes(), true) == 1);
    for (const Grid& large : {grid(258, 129), grid(640, 320), grid(2310, 1155), grid(6400, 3200)}) {
      const Index stride = affordable_stride(large.nodes(), false);
      CHECK(stride > 1);
      CHECK(std::gcd(stride, large.nu) == 1);
      CHECK(large.nodes() / stride >= 128);
    }
  }
}

}  // namespace zq::test

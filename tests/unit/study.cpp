#include "helpers.h"
#include "study/orders.h"

namespace zq::test {

TEST_SUITE("study") {
  TEST_CASE("observed orders, and the check on them") {
    SeriesBook book;
    const auto add = [&](const std::string& quantity, double h, double error) {
      StudyRow row{"a", "green", quantity, "unified", 5, {}, 0, h, error, 1e-13, {}, 0, {}};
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
  }
}

}  // namespace zq::test

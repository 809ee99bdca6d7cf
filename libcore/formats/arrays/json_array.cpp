#include "formats/arrays/json_array.h"

#include <algorithm>
#include <tuple>

#include "formats/json/json_events.h"
#include "support/error.h"

namespace zq {
namespace {

class ArrayEvents final : public JsonEvents {
 public:
  void open(bool object) override {
    if (object || ++depth_ > 3) refuse();
    if (depth_ == 2) widths_.push_back(0);
    parts_.clear();
  }

  void close() override {
    if (depth_-- != 3) return;
    if (inner_ == 0) inner_ = std::ssize(parts_);
    if (parts_.empty() || std::ssize(parts_) != inner_) refuse();
    if (inner_ != 2) {
      for (const double part : parts_) add(part);
      ++cells_;
      return;
    }
    array_.complex = true;
    add({parts_[0], parts_[1]});
  }

  void number(double value) override {
    if (depth_ == 3) return parts_.push_back(value);
    if (depth_ == 1) widths_.push_back(0);
    plain_rows_ = plain_rows_ || depth_ == 1;
    add(value);
  }

  void key(const std::string&) override { refuse(); }
  void text(const std::string&) override { refuse(); }
  void flag(bool value) override { number(value ? 1 : 0); }
  void null() override { refuse(); }

  Array take() {
    if (widths_.empty()) return array_;
    array_.rows = std::ssize(widths_);
    const auto [narrowest, widest] = std::minmax_element(widths_.begin(), widths_.end());
    if (plain_rows_ && *narrowest == 1 && *widest == 2 && !array_.complex) return complex_column();
    const auto other = std::find_if(widths_.begin(), widths_.end(),
                                    [&](Index width) { return width != widths_[0]; });
    if (other != widths_.end()) {
      throw InputError("row {} has {} values, and row 1 has {}", other - widths_.begin() + 1,
                       *other, widths_[0]);
    }
    array_.columns = widths_[0];
    array_.json_pairs = array_.columns == 2 && !array_.complex && cells_ == 0;
    if (cells_ == 0) return std::move(array_);
    if (cells_ * inner_ != std::ssize(array_.values)) refuse();
    array_.shape = {array_.rows, array_.columns / inner_, inner_};
    std::tie(array_.rows, array_.columns) = std::pair(cells_, inner_);
    return std::move(array_);
  }

 private:
  [[noreturn]] static void refuse() {
    throw InputError("expected a list of numbers, or of rows of numbers and [re, im] pairs");
  }

  void add(Complex value) {
    if (widths_.empty()) refuse();
    check_array_size(std::ssize(array_.values) + 1, 1);
    array_.values.push_back(value);
    ++widths_.back();
  }

  [[nodiscard]] Array complex_column() const {
    Array column{array_.rows, 1, true, {}};
    const Complex* next = array_.values.data();
    for (const Index width : widths_) {
      column.values.emplace_back(next[0].real(), width == 2 ? next[1].real() : 0);
      next += width;
    }
    return column;
  }

  int depth_ = 0;
  /// The length of the innermost lists, and how many there are if they are no pairs.
  Index inner_ = 0;
  Index cells_ = 0;
  bool plain_rows_ = false;
  Array array_;
  std::vector<Index> widths_;
  std::vector<double> parts_;
};

}  // namespace

Array read_json_array(Input& input) {
  ArrayEvents events;
  parse_json(input, events);
  return located([&] { return input.name(); }, [&] { return events.take(); });
}

}  // namespace zq

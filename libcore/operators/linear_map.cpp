#include "operators/linear_map.h"

#include <algorithm>
#include <numeric>

namespace zq {

SparseMap::SparseMap(Index rows, Index columns, std::vector<Entry> entries)
    : rows_(rows), columns_(columns) {
  const auto place = [](const Entry& each) { return std::pair(each.row, each.column); };
  if (!std::ranges::is_sorted(entries, {}, place)) std::ranges::stable_sort(entries, {}, place);
  for (const Entry& entry : entries) {
    if (!entries_.empty() && place(entries_.back()) == place(entry)) {
      entries_.back().value += entry.value;
    } else if (entry.value != 0.0) {
      entries_.push_back(entry);
    }
  }
}

Columns SparseMap::product(const Columns& x, Index rows, Index Entry::*to,
                           Index Entry::*from) const {
  Columns result = Columns::zeros(rows, x.count);
  const Index given = x.rows();
  for (const Entry& entry : entries_) {
    if (entry.*from >= given) continue;
    const Complex* const source = x.row(entry.*from);
    Complex* const target = result.row(entry.*to);
    for (Index c = 0; c < x.count; ++c) target[c] += times(entry.value, source[c]);
  }
  return result;
}

std::vector<SparseMap::Entry> SparseMap::after(const std::vector<Entry>& inner) const {
  std::vector<std::size_t> starts(columns_ + 1);
  for (const Entry& each : inner) {
    if (each.row < columns_) ++starts[each.row + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Entry> entries;
  Index row_start = 0;
  for (const Entry& outer : entries_) {
    if (entries.empty() || entries.back().row != outer.row) row_start = std::ssize(entries);
    for (std::size_t k = starts[outer.column]; k < starts[outer.column + 1]; ++k) {
      const auto known = std::ranges::find(entries.begin() + row_start, entries.end(),
                                           inner[k].column, &Entry::column);
      const Complex value = times(outer.value, inner[k].value);
      if (known == entries.end()) {
        entries.push_back({outer.row, inner[k].column, value});
      } else {
        known->value += value;
      }
    }
  }
  return entries;
}

}  // namespace zq

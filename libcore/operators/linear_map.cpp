#include "operators/linear_map.h"

#include <algorithm>

namespace zq {

SparseMap::SparseMap(Index rows, Index columns, std::vector<Entry> entries)
    : rows_(rows), columns_(columns) {
  std::ranges::stable_sort(entries, {},
                           [](const Entry& each) { return std::pair(each.row, each.column); });
  for (const Entry& entry : entries) {
    const bool repeats = !entries_.empty() && entries_.back().row == entry.row &&
                         entries_.back().column == entry.column;
    if (repeats) {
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
  std::vector<Entry> sorted = inner;
  std::ranges::stable_sort(sorted, {}, &Entry::row);
  std::vector<Entry> entries;
  for (const Entry& outer : entries_) {
    for (const Entry& each : std::ranges::equal_range(sorted, outer.column, {}, &Entry::row))
      entries.push_back({outer.row, each.column, outer.value * each.value});
  }
  return entries;
}

}  // namespace zq

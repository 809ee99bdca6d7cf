#include "operators/linear_map.h"
#include "support/fields.h"

#include <algorithm>
#include <numeric>

namespace zq {

SparseMap::SparseMap(Index rows, Index columns, std::vector<Entry> entries)
    : rows_(rows), columns_(columns), starts_(rows + 1) {
  std::vector<std::size_t> ends(rows + 1);
  for (const Entry& entry : entries) ++ends[entry.row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  if (!std::ranges::is_sorted(entries, {}, &Entry::row)) {
    std::vector<Entry> by_row(entries.size());
    std::vector<std::size_t> next = ends;
    for (const Entry& entry : entries) by_row[next[entry.row]++] = entry;
    entries = std::move(by_row);
  }
  // Each entry is inserted among the earlier ones of its row, which are few or else sorted first.
  constexpr std::size_t kFewEntries = 64;
  auto end = entries.begin();
  for (Index row = 0; row < rows; ++row) {
    const std::span own(entries.data() + ends[row], ends[row + 1] - ends[row]);
    if (own.size() > kFewEntries) std::ranges::stable_sort(own, {}, &Entry::column);
    const auto first = end;
    for (const Entry entry : own) {
      auto at = end;
      while (at != first && (at - 1)->column > entry.column) --at;
      if (at != first && (at - 1)->column == entry.column) {
        (at - 1)->value += entry.value;
      } else if (entry.value != 0.0) {
        for (auto to = end++; to != at; --to) *to = *(to - 1);
        *at = entry;
      }
    }
    starts_[row + 1] = end - entries.begin();
  }
  entries.erase(end, entries.end());
  entries_ = std::move(entries);
}

SparseMap SparseMap::identity(Index size) {
  std::vector<Entry> entries;
  for (Index k = 0; k < size; ++k) entries.push_back({k, k});
  return {size, size, std::move(entries)};
}

void SparseMap::add_multiples(const Columns& x, Columns& sum, Index Entry::*to,
                              Index Entry::*from) const {
  // Fewer columns do not pay for a call.
  constexpr Index kWide = 4;
  const AddMultiple add_multiple = multiple_adder();
  const Index given = x.rows();
  for (const Entry& entry : entries_) {
    if (entry.*from >= given) continue;
    const Complex* const source = x.row(entry.*from);
    Complex* const target = sum.row(entry.*to);
    if (x.count >= kWide) {
      add_multiple(entry.value, source, target, x.count);
    } else {
      for (Index c = 0; c < x.count; ++c) target[c] += times(entry.value, source[c]);
    }
  }
}

Columns SparseMap::apply(const Columns& x) const {
  Columns result = Columns::zeros(rows_, x.count);
  add_product(x, result);
  return result;
}

Columns SparseMap::apply_transpose(const Columns& y) const {
  Columns result = Columns::zeros(columns_, y.count);
  add_transposed_product(y, result);
  return result;
}

void SparseMap::add_to(Columns& matrix) const {
  for (const Entry& entry : entries_) matrix.row(entry.row)[entry.column] += entry.value;
}

namespace {

/// Adds to the entries from `first` on: a row of the chain's first so many maps, times a factor.
void add_row(const SparseChain& chain, std::size_t maps, const SparseMap::Entry& outer,
             std::size_t first, std::vector<SparseMap::Entry>& entries) {
  if (maps > 0) {
    for (const SparseMap::Entry& inner : chain.maps[maps - 1]->row(outer.column))
      add_row(chain, maps - 1, {outer.row, inner.column, times(outer.value, inner.value)}, first,
              entries);
    return;
  }
  for (std::size_t k = first; k < entries.size(); ++k) {
    if (entries[k].column == outer.column) return void(entries[k].value += outer.value);
  }
  entries.push_back(outer);
}

}  // namespace

std::vector<SparseMap::Entry> rows_of(std::span<const SparseChain> chains,
                                      std::span<const Index> rows) {
  std::vector<SparseMap::Entry> entries;
  entries.reserve(rows.size());
  for (const Index row : rows) {
    const std::size_t first = entries.size();
    for (const SparseChain& chain : chains)
      add_row(chain, chain.maps.size(), {row, row, chain.factor}, first, entries);
  }
  return entries;
}

SparseMap operator*(const SparseMap& a, const SparseMap& b) {
  const SparseChain chain{.maps = {&b, &a}};
  return {a.rows(), b.columns(), rows_of({&chain, 1}, every(1, a.rows()))};
}

}  // namespace zq

#include "study/orders.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

namespace zq {
namespace {

auto series_key(const StudyRow& row) {
  return std::tie(row.study, row.problem, row.quantity, row.scheme, row.order);
}

std::optional<double> order_between(const StudyRow& a, const StudyRow& b) {
  const double order = std::log(a.error / b.error) / std::log(a.h / b.h);
  return std::isfinite(order) ? std::optional(order) : std::nullopt;
}

bool finer(const StudyRow& a, const StudyRow& b) { return a.h < b.h; }

bool at_floor(const StudyRow& row) { return row.error <= row.floor; }

}  // namespace

void SeriesBook::add(StudyRow& row) {
  const auto found = std::find_if(series_.begin(), series_.end(), [&](const RowSeries& rows) {
    return series_key(rows[0]) == series_key(row);
  });
  row.observed_order = found == series_.end() ? std::nullopt : order_between(found->back(), row);
  (found == series_.end() ? series_.emplace_back() : *found).push_back(row);
}

std::vector<std::string> SeriesBook::shortfalls() const {
  std::vector<std::string> lines;
  for (RowSeries rows : series_) {
    std::sort(rows.begin(), rows.end(), finer);
    const StudyRow& finest = rows[0];
    if (at_floor(finest) || finest.refined) continue;
    const std::optional<double> order =
        rows.size() > 1 ? order_between(rows[1], finest) : std::nullopt;
    if (order && *order >= finest.order - std::max(0.5, 0.15 * finest.order)) continue;
    lines.push_back(fmt::format(
        "{} ({}, order {}) shows {} at size {}", finest.label(), finest.scheme, finest.order,
        order ? fmt::format("order {:.2f}", *order) : "no order", finest.size.text()));
  }
  return lines;
}

std::vector<StudyRow> SeriesBook::missed() const {
  std::vector<StudyRow> rows;
  for (const RowSeries& series : series_) {
    const StudyRow& finest = *std::min_element(series.begin(), series.end(), finer);
    if (finest.refined && !at_floor(finest)) rows.push_back(finest);
  }
  return rows;
}

bool SeriesBook::all_at_floor() const {
  return std::all_of(series_.begin(), series_.end(), [](const RowSeries& rows) {
    return !rows[0].refined && at_floor(*std::min_element(rows.begin(), rows.end(), finer));
  });
}

}  // namespace zq

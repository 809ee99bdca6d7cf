#pragma once

#include "study/study.h"

namespace zq {

/// Rows that differ only in their size, in the order they came.
using RowSeries = std::vector<StudyRow>;

/// Sorts rows into series as they come, and finds their observed orders.
class SeriesBook {
 public:
  /// Sets the row's observed order from the one before it in its series, and keeps a copy.
  void add(StudyRow& row);
  [[nodiscard]] const std::vector<RowSeries>& series() const { return series_; }

  /// A line for each series whose two finest grids fall short of the nominal order by more than
  /// 0.5 and by more than 15%, unless its error has reached the floor.
  [[nodiscard]] std::vector<std::string> shortfalls() const;
  /// The finest row of each refined series, where it misses the error that was asked for.
  [[nodiscard]] std::vector<StudyRow> missed() const;
  /// Whether there is nothing to fall short, since every series ends at its floor.
  [[nodiscard]] bool all_at_floor() const;

 private:
  std::vector<RowSeries> series_;
};

}  // namespace zq

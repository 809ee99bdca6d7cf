#pragma once

#include <deque>

#include "study/study.h"

namespace zq {

/// The cases of several studies, numbered from 0 so that each can run on its own.
class Sweep {
 public:
  /// Refuses a study whose rows could not be told from an earlier one's.
  void add(Study study);

  [[nodiscard]] Index size() const { return std::ssize(cases_); }
  /// The number of rows that the cases before this one print.
  [[nodiscard]] Index rows_before(Index number) const { return rows_before_[number]; }
  /// A row without results for each quantity of each study.
  [[nodiscard]] const std::vector<StudyRow>& blank_rows() const { return blank_rows_; }
  /// Whether every study has the two sizes that an observed order needs.
  [[nodiscard]] bool has_orders() const;

  std::vector<StudyRow> run(Index number);

 private:
  std::deque<Study> studies_;
  std::deque<StudyRunner> runners_;
  std::vector<std::pair<StudyRunner*, StudyCase>> cases_;
  std::vector<Index> rows_before_{0};
  std::vector<StudyRow> blank_rows_;
};

}  // namespace zq

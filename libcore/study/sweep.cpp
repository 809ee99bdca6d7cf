#include "study/sweep.h"

#include <algorithm>

#include "support/error.h"
#include "support/messages.h"

namespace zq {

void Sweep::add(Study study) {
  const Study& added = studies_.emplace_back(std::move(study));
  const std::vector<StudyRow> rows = added.blank_rows();
  for (const StudyRow& row : rows) {
    if (std::any_of(blank_rows_.begin(), blank_rows_.end(),
                    [&](const StudyRow& other) { return other.label() == row.label(); })) {
      throw InputError("two studies would both print {}; give each its own \"name\"",
                       excerpt(row.label()));
    }
    blank_rows_.push_back(row);
  }
  StudyRunner* const runner = &runners_.emplace_back(added);
  for (const StudyCase& each : cases_of(added)) {
    cases_.emplace_back(runner, each);
    rows_before_.push_back(rows_before_.back() + std::ssize(rows));
  }
}

bool Sweep::has_orders() const {
  return std::all_of(studies_.begin(), studies_.end(), [](const Study& study) {
    return study.sizes.size() > 1 || study.goal.has_digits();
  });
}

std::vector<StudyRow> Sweep::run(Index number) {
  return cases_[number].first->run(cases_[number].second);
}

}  // namespace zq

#include "files/studies/jobs.h"

#include <map>

#include "formats/streams/bytes.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {

std::string sweep_checksum(const std::vector<Choices>& studies) {
  std::uint32_t sum = 0;
  for (const Choices& study : studies) {
    for (const Setting setting : Choices::settings()) {
      const std::optional<std::string> text = study.text(setting);
      if (!text) continue;
      // Machines may keep the same file in different places, so its content counts instead.
      if (!contains(kShapeFiles, setting) && setting != Setting::sources) {
        sum = checksum(name_of(setting) + "=" + *text + "\n", sum);
        continue;
      }
      if (*text == "-")
        throw InputError("jobs cannot share standard input; give {} a file", setting);
      Input input(*text, FileLayout::netcdf);
      for (std::string_view bytes; !(bytes = input.peek(1)).empty(); input.skip(bytes.size()))
        sum = checksum(bytes, sum);
    }
  }
  return fmt::format("s{:08x}", sum);
}

std::vector<StudyRow> collect_rows(const std::vector<std::string>& paths) {
  std::map<Index, StudyRow> found;
  std::optional<JobMark> first;
  for (const std::string& path : paths) {
    Input input(path);
    RecordReader(input, {"sweep", "row", "rows"}).for_each([&](const Record& record) {
      if (!record.has("sweep")) {
        throw InputError("this row is not from a command that convergence {} printed",
                         Setting::jobs);
      }
      const Index rows = record.integer("rows", 1, limits::kNodes);
      const JobMark mark{record.text("sweep"), record.integer("row", 1, rows), rows};
      if (!first) first = mark;
      if (mark.sweep != first->sweep || mark.rows != first->rows) {
        throw InputError(
            "this row does not match the first: it is from a sweep with other settings");
      }
      if (!found.try_emplace(mark.row, row_of(record)).second)
        throw InputError("row {} of the sweep is repeated", mark.row);
    });
  }
  if (!first) throw InputError("there are no rows to collect");
  std::vector<StudyRow> rows;
  for (Index row = 1; row <= first->rows; ++row) {
    if (!found.contains(row)) {
      throw InputError("row {} of {} is missing, and {} more; run the jobs that failed again", row,
                       first->rows, first->rows - std::ssize(found) - 1);
    }
    rows.push_back(found[row]);
  }
  return rows;
}

}  // namespace zq

#pragma once

#include <map>
#include <set>

#include "accuracy/budget.h"
#include "formats/streams/output.h"

namespace zq {

/// The finished results of a sweep, in a file from which a later run can go on.
class SectionJournal {
 public:
  /// Reads the file if it exists, and refuses one that is no journal. Without a path, the first
  /// results make a temporary one.
  explicit SectionJournal(std::string path);

  /// The path, if that has results of an earlier run.
  [[nodiscard]] std::string earlier_file() const { return found_.empty() ? "" : path_; }
  /// `key` stands for all that the results depend on. Null if they are not there.
  const std::vector<Measurement>* find(const std::string& key);
  /// A failure to write is a warning, and ends the keeping.
  void add(const std::string& key, const std::vector<Measurement>& results);

  /// Where the rows are, and how to go on; empty if there are none.
  [[nodiscard]] std::string remark() const;
  /// Removes the file, once its results are safe elsewhere. It stays if some were never asked for.
  void discard();

 private:
  std::string path_;
  std::map<std::string, std::vector<Measurement>> found_;
  std::set<std::string> used_;
  std::optional<KeptLines> kept_;
  bool failed_ = false;
};

}  // namespace zq

#pragma once

#include "files/studies/picture.h"
#include "files/studies/study_rows.h"
#include "physics/dispersion.h"
#include "physics/scattering/optics.h"

// The rows of cross-sections.
namespace zq {

/// `wave` counts from 1, and is 0 for the mean over all.
/// There is a row for each angle, or without any one of the cross sections.
std::vector<Record> section_rows(const Colour& colour, Index wave,
                                 const std::vector<double>& angles,
                                 const std::vector<double>& numbers, double estimated_error);

/// Prints rows as they come.
class SectionPrinter {
 public:
  SectionPrinter(Output& output, RowFormat format)
      : output_(output), format_(format), writer_(output, format == RowFormat::csv) {}

  void print(const Record& row);

 private:
  Output& output_;
  RowFormat format_;
  RecordWriter writer_;
  bool has_heading_ = false;
};

/// How a row fell short of its digits.
struct RowMiss {
  /// Empty if it has them.
  std::string message{};
  /// Whether they were asked for.
  bool fatal = false;
};

/// Adds to a shard's row its place, from 1, among all those of the sweep with this checksum, and
/// any miss.
void mark_section_row(Record& row, const std::string& sweep, Index place, Index rows,
                      const RowMiss& miss);
/// The rows of a whole sweep, from its shards in any order, and the worst of their misses. Refuses
/// a missing, repeated or foreign row.
std::pair<std::vector<Record>, RowMiss> merge_section_rows(const std::vector<std::string>& paths);

/// Against the angle, the wavelength or the wavenumber, whichever the rows have first.
void plot_sections(const std::vector<Record>& rows, Picture& picture);

}  // namespace zq

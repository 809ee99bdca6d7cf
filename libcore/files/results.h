#pragma once

#include "formats/output.h"
#include "geometry/grid.h"

namespace zq {

enum class ResultFormat { mtx, csv, npy, vts };

/// In the order of ResultFormat.
const std::vector<std::string>& result_format_names();

/// Fields at nodes or at targets.
struct Results {
  /// A plain word, for columns and arrays.
  std::string name;
  std::vector<Field> fields;
  int components = 1;
  bool complex = false;
  /// Whether each field is one column with a row for each unknown, instead of a row for each point.
  bool interleaved = false;
  const Vectors* points = nullptr;
  /// Not set for targets.
  const Grid* grid = nullptr;
};

/// Refuses values that are not finite.
void write_results(const Results& results, ResultFormat format, Output& output);

}  // namespace zq

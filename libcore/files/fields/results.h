#pragma once

#include "formats/arrays/array.h"
#include "formats/streams/output.h"
#include "geometry/bodies/boundary.h"

namespace zq {

enum class ResultFormat { mtx, csv, npy, vts, json };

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
  /// For a picture: the boundary whose first period the fields are on, or else the targets.
  const Boundary* boundary = nullptr;
  const Vectors* targets = nullptr;
  /// At the nodes of several bodies, how many each has.
  std::vector<Index> bodies{};

  void place_on(const Boundary& nodes);
};

/// A column for each component of each field, or for each field if they are interleaved.
Array as_array(const Results& results);

/// Refuses values that are not finite.
void write_results(const Results& results, ResultFormat format, Output& output);

}  // namespace zq

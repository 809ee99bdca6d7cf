#pragma once

#include "solve/fields.h"

// Densities, targets and sources, from any file that formats/arrays/array.h reads.
namespace zq {

struct NodeFields {
  std::vector<Field> fields;
  bool complex = false;
  /// Whether the file had a row for each unknown rather than for each node.
  bool interleaved = false;
};

/// What a file of fields is for.
enum class FieldUse {
  /// Every column counts.
  densities,
  /// Columns of node numbers or coordinates are skipped. For a complex kernel, exactly two real
  /// columns for each component are one field's real and imaginary parts.
  problems,
  /// The same, with only one field.
  one,
};

/// Fields with the kernel's columns as components. `source` is a file, or a number or a vector such
/// as 1,0,0 for a constant. The file has rows for one period, and the fields cover all.
NodeFields read_node_fields(const std::string& source, const Boundary& boundary,
                            const Kernel& kernel, FieldUse use);

/// Rows of a point, and then perhaps a normal, which is normalised.
Cloud read_targets(const std::string& path, int dimension, bool with_normals);

/// Rows of a direction, which is normalised. In the plane, one column holds angles if its
/// header says so, or with `angles`.
Vectors read_directions(const std::string& path, int dimension, bool angles = false);

/// Columns of so many rows, which may be complex. `source` is a file, or one column as a list with
/// commas. In a file, one column may also come in rows of `block` numbers, or as one row.
Columns read_vectors(const std::string& source, Index rows, Index block);

/// Rows of three numbers, which may be complex. `source` is a file, or one row such as 1,1i,0.
std::vector<Components> read_polarizations(const std::string& source);

/// Rows of a position and a strength. For a complex kernel the strength may be pairs of real
/// columns.
PointSources read_sources(const std::string& path, const Kernel& kernel);

}  // namespace zq

#pragma once

#include <functional>
#include <memory>

#include "formats/streams/output.h"
#include "support/sparse_rows.h"

namespace zq {

enum class MatrixFormat { mtx, npz, petsc, json };

/// In the order of MatrixFormat.
const std::vector<std::string>& matrix_format_names();

struct MatrixHeader {
  MatrixShape shape;
  /// Only the formats of text keep them.
  std::vector<std::string> comments;
  /// Visits all rows in order, with or without values. Binary formats put the structure first.
  std::function<void(const std::function<void(const SparseRows&)>&)> for_each_block;
};

/// Streams a sparse matrix, block of rows after block of rows.
class MatrixWriter {
 public:
  /// Writes everything that comes before the values.
  static std::unique_ptr<MatrixWriter> start(MatrixFormat format, Output& output,
                                             const MatrixHeader& header);

  MatrixWriter() = default;
  virtual ~MatrixWriter() = default;
  MatrixWriter(const MatrixWriter&) = delete;
  MatrixWriter& operator=(const MatrixWriter&) = delete;

  /// A block that is ready to be written. `bytes` points into `storage` or into the rows.
  struct Encoded {
    std::string storage;
    std::string_view bytes;
  };

  /// Safe to call from several threads.
  virtual void encode(const SparseRows& rows, Encoded& encoded) const = 0;
  virtual void write(const Encoded& encoded) = 0;
  virtual void finish() {}
};

}  // namespace zq

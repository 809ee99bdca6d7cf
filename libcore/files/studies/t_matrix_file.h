#pragma once

#include "files/matrices/shards.h"
#include "files/studies/section_rows.h"
#include "formats/archives/hdf5.h"
#include "solve/incident/wave_basis.h"
#include "solve/regions.h"

// The T-matrices of a sweep, as t-matrix(1) describes their files.
namespace zq {

enum class TMatrixFormat { hdf5, mtx, npy, json };

/// In the order of TMatrixFormat.
const std::vector<std::string>& t_matrix_format_names();

class TMatrixFile {
 public:
  /// Without any wavenumbers yet. The unit is the geometry's.
  TMatrixFile(const Boundary& geometry, const Problem& problem, std::string unit);
  /// From the HDF5 files of all shards, in any order. Refuses a missing, repeated or foreign one.
  /// Sets the worst of their misses.
  static TMatrixFile merged(const std::vector<std::string>& paths, RowMiss& miss);

  /// With the bodies' materials at that colour. Lower degrees are filled up with zeros.
  void add(const Colour& colour, const Regions& regions, Columns entries, double estimated_error);
  /// `sweep` is a checksum of what all shards must agree on.
  void mark(const Shard& shard, const std::string& sweep, const RowMiss& miss);

  void write(TMatrixFormat format, Output& output) &&;

 private:
  /// Of one shard.
  explicit TMatrixFile(Hdf5Tree tree);
  template <class Value>
  void add_value(const std::string& path, Value value);
  void append(TMatrixFile later);
  void add_modes();

  WaveBasis basis_;
  std::string unit_;
  std::vector<Columns> matrices_;
  /// All else. Its datasets have a number for each matrix, except those of the grids.
  Hdf5Tree about_;
};

}  // namespace zq

// netCDF files. The library takes longer to load than most runs last, so it is loaded on first use.
#pragma once

#include <string>
#include <vector>

#include "formats/streams/input.h"
#include "formats/streams/output.h"

namespace zq {

struct NetcdfVariable {
  /// The last runs fastest.
  std::vector<Index> shape;
  std::vector<double> values;
};

/// A file in memory, so that pipes work and no name is taken for a URL.
class NetcdfReader {
 public:
  /// Takes the rest of the input, which must outlive it. Errors do not name the input.
  explicit NetcdfReader(Input& input);
  ~NetcdfReader();
  NetcdfReader(const NetcdfReader&) = delete;
  NetcdfReader& operator=(const NetcdfReader&) = delete;

  [[nodiscard]] bool has(const std::string& name) const;
  /// Refuses a variable that is missing, cut off, not finite or never written.
  [[nodiscard]] NetcdfVariable read(const std::string& name) const { return read(name, 0); }
  /// The same for a variable's last rows only, or all if 0.
  [[nodiscard]] NetcdfVariable read(const std::string& name, Index last_rows) const;
  [[nodiscard]] double number(const std::string& name) const;

 private:
  void check_length() const;

  int file_ = -1;
};

struct NetcdfEntry {
  std::string name;
  /// The names of its dimensions.
  std::vector<std::string> dimensions;
  NetcdfVariable variable;
  std::string units;
  std::string description;
};

/// In the classic format. Entries without dimensions are integers.
void write_netcdf(const std::vector<NetcdfEntry>& entries, Output& output);

}  // namespace zq

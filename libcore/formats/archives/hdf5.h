// HDF5 files, as whole trees in memory. The library is loaded on first use.
#pragma once

#include <map>
#include <variant>

#include "formats/streams/input.h"
#include "formats/streams/output.h"

namespace zq {

/// Groups are implied by the paths, such as "/modes/l".
struct Hdf5Tree {
  struct Dataset {
    /// The last runs fastest.
    std::vector<Index> shape;
    /// Complex numbers are pairs named r and i, as h5py has them.
    std::variant<Field, std::vector<double>, std::vector<Index>, std::vector<std::string>> values;
  };
  std::map<std::string, Dataset> datasets;
  /// By path, and then by name. Only those that are text.
  std::map<std::string, std::map<std::string, std::string>> attributes;

  /// Sets a dataset of one dimension.
  template <class Value>
  void set(const std::string& path, std::vector<Value> values) {
    const Index count = std::ssize(values);
    datasets[path] = {{count}, std::move(values)};
  }
};

/// The same tree always gives the same bytes. If they are `sealed`, their checksum follows them,
/// which other readers ignore.
void write_hdf5(const Hdf5Tree& tree, Output& output, bool sealed);

/// Takes the rest of the input, which must be sealed: the library may crash or hang on a damaged
/// file. Empty if it is not. Errors do not name it.
std::optional<Hdf5Tree> read_hdf5(Input& input);

}  // namespace zq

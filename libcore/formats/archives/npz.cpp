#include "formats/archives/npz.h"

#include <map>
#include <utility>

#include "formats/archives/zip.h"
#include "formats/arrays/npy.h"
#include "formats/text/numbers.h"
#include "support/error.h"

namespace zq {
namespace {

SparseRows matrix_of(std::map<std::string, std::string> archive, Index rows, Index columns) {
  const auto member = [&](const std::string& name) {
    if (!archive.contains(name))
      throw InputError("it has no {}; save a sparse matrix in CSR form", name);
    return std::move(archive.at(name));
  };
  const auto array = [&](const std::string& name) {
    Input input(name, member(name));
    if (layout_of(input, Content::numbers) != FileLayout::npy)
      throw InputError("{} is no npy array", name);
    return read_npy(input);
  };
  std::string format = member("format.npy");
  std::erase(format, '\0');
  if (!format.ends_with("csr")) throw InputError("the matrix is not in CSR form; save its tocsr()");
  const Field shape = array("shape.npy").values;
  if (shape != Field{static_cast<double>(rows), static_cast<double>(columns)})
    throw InputError("the matrix is not {} x {}, as this kernel on this geometry needs", rows,
                     columns);
  const Array data = array("data.npy");
  const Field indices = array("indices.npy").values;
  SparseRows matrix{0, data.complex, {}, {}, {}};
  for (const Complex start : array("indptr.npy").values)
    matrix.starts.push_back(to_integer(
        start.real(), matrix.starts.empty() ? 0 : matrix.starts.back(), std::ssize(indices)));
  if (matrix.row_count() != rows || indices.size() != data.values.size())
    throw InputError("the matrix's arrays do not fit each other");
  for (std::size_t k = 0; k < indices.size(); ++k)
    matrix.append(to_integer(indices[k].real(), 0, columns - 1), data.values[k]);
  return matrix;
}

}  // namespace

SparseRows read_npz_matrix(Input& input, Index rows, Index columns) {
  return located([&] { return input.name(); },
                 [&] { return matrix_of(read_zip(input.rest()), rows, columns); });
}

}  // namespace zq

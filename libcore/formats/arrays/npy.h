#pragma once

#include "formats/arrays/array.h"
#include "formats/streams/output.h"

// NumPy's .npy format.
namespace zq {

/// Reads integers, floats or complex numbers with any dimensions, in either order and
/// endianness.
Array read_npy(Input& input);

/// The header for data in C order, with a type such as "<f8".
std::string npy_header(std::string_view type, const std::vector<Index>& shape);

/// A single column is written with one dimension.
void write_npy(const Array& array, Output& output);

}  // namespace zq

#pragma once

#include <optional>
#include <string_view>

// What a file is, by its content. One table in layouts.cpp holds all that is known.
namespace zq {

class Input;

enum class FileLayout {
  zip,
  netcdf,
  npy,
  matrix_market,
  /// The input of VMEC or of SPEC.
  namelist,
  desc,
  nescin,
  focus,
  /// Meshes, in text or in binary.
  stl,
  obj,
  ply,
  /// A page of refractiveindex.info.
  yaml,
  /// Mathematica's, in braces.
  braced_list,
  /// JSON: lists of numbers; a table with named columns; VMEC++'s input; any other object.
  json_list,
  json_table,
  vmec_json,
  json_object,
  /// One loop from the trailing edge, as Selig's files have it; or Lednicer's two sides.
  airfoil_loop,
  airfoil_sides,
  /// Rows of text.
  table,
  /// Known only so that a message can name it.
  foreign,
};

/// What a file is read as. The same text may mean different things in each.
enum class Content : unsigned { numbers = 1, shape = 2, curve = 4, material = 8 };

/// Refuses a foreign layout by name. Any title before JSON is skipped.
FileLayout layout_of(Input& input, Content content);

/// The binary layout that an input starts with, if that is the `wanted` one. Whoever wants netCDF
/// reads shapes, and gets meshes too. Refuses any other by name, except npy.
std::optional<FileLayout> wanted_binary(Input& input, std::optional<FileLayout> wanted);

inline bool is_mesh(FileLayout layout) {
  return layout == FileLayout::stl || layout == FileLayout::obj || layout == FileLayout::ply;
}

}  // namespace zq

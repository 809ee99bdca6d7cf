#include "formats/streams/layouts.h"

#include <algorithm>
#include <array>

#include <cmath>
#include <cstring>
#include "formats/arrays/airfoil.h"
#include "formats/arrays/matrix_market.h"
#include "formats/json/json_text.h"
#include "formats/streams/input.h"
#include "formats/text/namelist.h"
#include "formats/text/numbers.h"
#include "formats/text/row_layout.h"
#include "formats/text/text.h"
#include "support/error.h"

namespace zq {
namespace {

using namespace std::string_view_literals;

/// A sign of a layout, which looks for some text near the start and reads nothing.
using Sign = bool (*)(Input&, std::string_view text);

std::string first_bytes(Input& input, std::size_t count = 4096) {
  return lower_case(input.peek(count).substr(0, count));
}

bool starts_with(Input& input, std::string_view text) {
  return input.peek(text.size()).starts_with(text);
}

bool mentions(Input& input, std::string_view text) {
  return first_bytes(input).find(text) != std::string::npos;
}

/// The text may list several starts, between bars.
bool line_starts_with(Input& input, std::string_view text) {
  const Cells starts = split(text, '|');
  return std::ranges::any_of(input.preview(kPreambleLines), [&](const std::string& line) {
    return std::ranges::any_of(starts, [&](const std::string& start) {
      return same_word(trim(line).substr(0, start.size()), start);
    });
  });
}

/// Whether one of the first lines passes the test. Inputs of codes may start with long comments.
template <bool (*Test)(std::string_view), std::size_t Lines = 10 * kPreambleLines>
bool has_line(Input& input, std::string_view /*text*/) {
  const Cells lines = input.preview(Lines, Test);
  return !lines.empty() && Test(lines.back());
}

bool opens_equilibrium(std::string_view line) {
  return opens_group(line, "indata") || opens_group(line, "physicslist");
}

bool sets_desc_coefficient(std::string_view line) {
  const std::string text = lower_case(line.substr(0, line.find_first_of("#!")));
  std::vector<std::string_view> words;
  for (std::size_t sign = 0; (sign = text.find('=', sign + 1)) != std::string::npos;) {
    const std::size_t start = sign - std::min<std::size_t>(sign, 80);
    split_words(std::string_view(text).substr(start, sign - start), words, " \t,;");
    if (!words.empty() && (words.back() == "r1" || words.back() == "z1")) return true;
  }
  return false;
}

bool starts_nescin_part(std::string_view line) {
  return trim(line).starts_with("--") &&
         std::ranges::any_of(
             std::array{"plasma information", "plasma surface", "current surface"},
             [&](const char* part) { return lower_case(line).find(part) != std::string::npos; });
}

bool opens_yaml_data(std::string_view line) { return line.starts_with("DATA:"); }

/// Three counts, and then rows of six. Without titles, that might be a table with decimal commas.
bool has_focus_counts(Input& input, std::string_view /*text*/) {
  std::vector<std::size_t> counts;
  bool titled = false;
  bool commas = false;
  for (const std::string& line : input.preview(kPreambleLines)) {
    const std::size_t count = leading_numbers(line).size();
    titled = titled || (count == 0 && counts.size() == 1);
    commas = commas || (count > 0 && line.find(',') != std::string::npos);
    if (count > 0) counts.push_back(count);
    if (counts.size() == 2) break;
  }
  return counts == std::vector<std::size_t>{3, 6} && (titled || !commas);
}

/// The counts of points, of 2 dimensions, of attributes and of markers, and then numbered points.
bool has_triangle_counts(Input& input, std::string_view /*text*/) {
  Cells lines = input.preview(kPreambleLines);
  std::erase_if(lines, is_empty_row);
  if (lines.size() < 2) return false;
  const auto counts = leading_numbers(lines[0]);
  const auto first = leading_numbers(lines[1]);
  return counts.size() == 4 && counts[1] == "2" && (counts[3] == "0" || counts[3] == "1") &&
         (counts[0] == "0" || (first.size() > 2 && (first[0] == "0" || first[0] == "1")));
}

/// Its faces would pass for points with a label.
bool has_obj_vertices(Input& input, std::string_view /*text*/) {
  Cells keys = input.preview(kPreambleLines);
  std::erase_if(keys, is_empty_row);
  for (std::string& key : keys)
    key = std::string(trim(key).substr(0, trim(key).find_first_of(" \t")));
  return std::ranges::count(keys, "v") > 2 &&
         contains(std::array{"v"sv, "o"sv, "g"sv, "s"sv, "vn"sv, "mtllib"sv, "usemtl"sv}, keys[0]);
}

/// Its first 80 bytes are free, and may even say "solid". A count and a unit normal follow, or
/// zeros in place of that.
bool is_binary_stl(Input& input) {
  constexpr std::size_t kHeader = 80;
  constexpr double kNormalSlack = 0.01;
  struct {
    std::uint32_t count;
    std::array<float, 3> normal;
  } start{};
  const std::string_view bytes = input.peek(kHeader + sizeof start);
  if (bytes.size() < kHeader + sizeof start) return false;
  std::memcpy(&start, &bytes[kHeader], sizeof start);
  const double size = std::hypot(start.normal[0], start.normal[1], start.normal[2]);
  constexpr std::size_t kTriangleBytes = 50;
  const std::size_t whole = kHeader + sizeof start.count + kTriangleBytes * start.count;
  return start.count > 0 && start.count <= limits::kTriangles &&
         (size == 0 || std::abs(size - 1) < kNormalSlack || input.peek(whole + 1).size() == whole);
}

template <FileLayout Kind>
bool has_airfoil(Input& input, std::string_view /*text*/) {
  return airfoil_layout(input.preview(kPreambleLines)) == Kind;
}

/// The first character of JSON that is none of these; a blank if there is none.
char json_after(Input& input, std::string_view skipped) {
  if (!find_json(input)) return ' ';
  const std::string_view start = input.peek(4096);
  const std::size_t place = start.find_first_not_of(std::string(skipped) + " \t\r\n");
  return place == std::string_view::npos ? ' ' : start[place];
}

bool is_json(Input& input, std::string_view /*text*/) { return find_json(input); }
bool json_mentions(Input& input, std::string_view text) {
  return find_json(input) && mentions(input, text);
}
bool json_starts_with(Input& input, std::string_view text) {
  return json_after(input, "") == text[0];
}
bool has_braced_numbers(Input& input, std::string_view text) {
  return json_starts_with(input, "{") && contains(text, json_after(input, "{"));
}
bool lists_objects(Input& input, std::string_view /*text*/) {
  return json_starts_with(input, "[") && json_after(input, "[") == '{';
}
/// An object with this field, and without the points of a geometry.
template <std::size_t Bytes>
bool has_field(Input& input, std::string_view text) {
  if (!json_starts_with(input, "{")) return false;
  const std::string start = first_bytes(input, Bytes);
  return start.find(text) != std::string::npos && start.find("\"points\"") == std::string::npos;
}

constexpr auto kNumbers = static_cast<unsigned>(Content::numbers);
constexpr auto kShape = static_cast<unsigned>(Content::shape);
constexpr auto kCurve = static_cast<unsigned>(Content::curve);
constexpr auto kMaterial = static_cast<unsigned>(Content::material);
constexpr unsigned kAny = kNumbers | kShape | kCurve | kMaterial;
/// Told by its first bytes, as soon as it is opened.
constexpr unsigned kBinary = 0;

struct KnownLayout {
  /// The kinds of content in which it is looked for.
  unsigned contents;
  Sign sign;
  std::string_view text;
  FileLayout layout;
  /// What it is and what to do, to follow "NAME is".
  std::string_view description{};
};

constexpr std::string_view kNetcdf =
    "a netCDF file; of those, discretize and virtual-casing read VMEC's wout files";
constexpr std::string_view kMesh = "a mesh, which serves only as a shape; give it to discretize";
constexpr std::string_view kGeoJson = "GeoJSON; give one ring of it as a table of x,y";

/// The first that fits counts, and text that fits none is a table.
constexpr auto kLayouts = std::to_array<KnownLayout>({
    {kBinary, starts_with, "\x1f\x8b", FileLayout::foreign,
     "compressed with gzip; pipe it through zcat"},
    {kBinary, starts_with, "BZh9", FileLayout::foreign,
     "compressed with bzip2; pipe it through bzcat"},
    {kBinary, starts_with, "\xfd\x37zX", FileLayout::foreign,
     "compressed with xz; pipe it through xzcat"},
    {kBinary, starts_with, "PK\x03\x04", FileLayout::zip,
     "a zip archive, such as an npz or a spreadsheet; save it as text or npy"},
    {kBinary, starts_with, "CDF\x01", FileLayout::netcdf, kNetcdf},
    {kBinary, starts_with, "CDF\x02", FileLayout::netcdf, kNetcdf},
    {kBinary, starts_with, "CDF\x05", FileLayout::netcdf, kNetcdf},
    {kBinary, starts_with, "\x89HDF", FileLayout::netcdf,
     "an HDF5 file; save the array as text or npy"},
    {kBinary, starts_with, "MATLAB 5.0", FileLayout::foreign,
     "a MATLAB .mat file; save the array with writematrix"},
    {kBinary, starts_with, "MATLAB 7.3", FileLayout::foreign,
     "a MATLAB .mat file, in HDF5; save the array with writematrix"},
    {kBinary, starts_with, "\0\x12\x7b\x50"sv, FileLayout::foreign,
     "a PETSc binary matrix; write it as Matrix Market or npz"},
    {kBinary, starts_with, "\x80\x04\x95", FileLayout::foreign,
     "a Python pickle; save the array as text or npy"},
    {kBinary, starts_with, "version https://git-lfs", FileLayout::foreign,
     "a Git LFS pointer, and not the file itself; fetch that with git lfs pull"},
    {kBinary, starts_with, "ply\n", FileLayout::ply, kMesh},
    {kBinary, starts_with, "ply\r", FileLayout::ply, kMesh},
    {kBinary, starts_with, "\x89PNG", FileLayout::foreign, "a picture"},

    {kAny, starts_with, "\x93NUMPY", FileLayout::npy},
    {kShape, has_line<opens_equilibrium>, "", FileLayout::namelist},
    {kShape, has_line<sets_desc_coefficient>, "", FileLayout::desc},
    {kShape, has_line<starts_nescin_part, kPreambleLines>, "", FileLayout::nescin},
    {kShape, has_focus_counts, "", FileLayout::focus},
    {kAny, has_line<is_matrix_market_banner, kPreambleLines>, "", FileLayout::matrix_market},
    {kMaterial, has_line<opens_yaml_data>, "", FileLayout::yaml},

    {kShape, mentions, "begin filament", FileLayout::foreign,
     "a MAKEGRID coils file, which has filaments and no boundary; give the wout file or VMEC's "
     "input"},
    {kShape, mentions, "vmec version", FileLayout::foreign,
     "a wout file in text; give the one in netCDF"},
    {kShape, mentions, "\"@module\"", FileLayout::foreign,
     "simsopt's JSON; give its surface from write_nml(), or as npy from gamma()"},
    {kShape | kCurve, mentions, "<vtkfile", FileLayout::foreign,
     "a VTK file; give a table of the points"},
    {kShape, mentions, "facet normal", FileLayout::stl},
    {kShape, has_obj_vertices, "", FileLayout::obj},
    {kCurve, mentions, "facet normal", FileLayout::foreign, kMesh},
    {kAny, has_obj_vertices, "", FileLayout::foreign, kMesh},
    {kShape | kCurve, mentions, "$meshformat", FileLayout::foreign,
     "a Gmsh mesh; export its surface as STL"},
    {kShape | kCurve, line_starts_with,
     "polygon((|polygon ((|polygon z|multipolygon|linestring|multilinestring|linearring|srid=",
     FileLayout::foreign,
     "WKT, the well-known text of maps; give one ring of it as a table of x,y"},
    {kShape | kCurve, json_mentions, "\"featurecollection\"", FileLayout::foreign, kGeoJson},
    {kShape | kCurve, has_field<4096>, "\"coordinates\"", FileLayout::foreign, kGeoJson},
    {kCurve, has_triangle_counts, "", FileLayout::foreign,
     "a .poly or .node file of Triangle; give the points of one loop in order, as a table of x,y"},
    {kMaterial, line_starts_with, "references:|names:|about:|<!doctype|<html", FileLayout::foreign,
     "a page about a material, without its data; give the YAML that has DATA, or the CSV"},

    {kAny, has_braced_numbers, "+-.0123456789I", FileLayout::braced_list},
    {kAny, lists_objects, "", FileLayout::json_table},
    {kAny, has_field<4096>, "\"x\"", FileLayout::json_table},
    {kShape, has_field<1 << 18>, "\"rbc\"", FileLayout::vmec_json},
    {kShape, has_field<1 << 18>, "\"ns_array\"", FileLayout::vmec_json},
    {kAny, json_starts_with, "{", FileLayout::json_object},
    {kAny, is_json, "", FileLayout::json_list},

    {kCurve, has_airfoil<FileLayout::airfoil_loop>, "", FileLayout::airfoil_loop},
    {kCurve, has_airfoil<FileLayout::airfoil_sides>, "", FileLayout::airfoil_sides},
});

}  // namespace

FileLayout layout_of(Input& input, Content content) {
  if (const std::optional<FileLayout> binary = input.binary()) return *binary;
  for (const KnownLayout& known : kLayouts) {
    if ((known.contents & static_cast<unsigned>(content)) == 0 || !known.sign(input, known.text))
      continue;
    if (known.layout == FileLayout::foreign)
      throw InputError("{} is {}", input.name(), known.description);
    return known.layout;
  }
  return FileLayout::table;
}

// Only the bytes that have arrived count, so that a stream of text is not held up.
std::optional<FileLayout> wanted_binary(Input& input, std::optional<FileLayout> wanted) {
  const bool shapes = wanted == FileLayout::netcdf;
  for (const KnownLayout& known : kLayouts) {
    if (known.contents != kBinary || !input.buffered().starts_with(known.text)) continue;
    if (known.layout == wanted || (shapes && is_mesh(known.layout))) return known.layout;
    throw InputError("{} is {}", input.name(), known.description);
  }
  return shapes && is_binary_stl(input) ? std::optional(FileLayout::stl) : std::nullopt;
}

}  // namespace zq

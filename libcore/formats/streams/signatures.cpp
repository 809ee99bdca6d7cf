#include "formats/streams/signatures.h"

#include <array>
#include <utility>

namespace zq {

std::optional<BinaryFormat> binary_format(std::string_view start) {
  using Kind = BinaryFormat::Kind;
  using namespace std::string_view_literals;
  constexpr BinaryFormat kNetcdf{
      Kind::netcdf,
      "a netCDF file; of those, discretize and virtual-casing read VMEC's wout files"};
  constexpr std::array<std::pair<std::string_view, BinaryFormat>, 14> kKnown{
      {{"\x1f\x8b", {Kind::other, "compressed with gzip; pipe it through zcat"}},
       {"BZh9", {Kind::other, "compressed with bzip2; pipe it through bzcat"}},
       {"\xfd\x37zX", {Kind::other, "compressed with xz; pipe it through xzcat"}},
       {"PK\x03\x04",
        {Kind::zip, "a zip archive, such as an npz or a spreadsheet; save it as text or npy"}},
       {"CDF\x01", kNetcdf},
       {"CDF\x02", kNetcdf},
       {"CDF\x05", kNetcdf},
       {"\x89HDF", {Kind::netcdf, "an HDF5 file; save the array as text or npy"}},
       {"MATLAB 5.0", {Kind::other, "a MATLAB .mat file; save the array with writematrix"}},
       {"MATLAB 7.3",
        {Kind::other, "a MATLAB .mat file, in HDF5; save the array with writematrix"}},
       {"\0\x12\x7b\x50"sv,
        {Kind::other, "a PETSc binary matrix; write it as Matrix Market or npz"}},
       {"\x80\x04\x95", {Kind::other, "a Python pickle; save the array as text or npy"}},
       {"version https://git-lfs",
        {Kind::other, "a Git LFS pointer, and not the file itself; fetch that with git lfs pull"}},
       {"\x89PNG", {Kind::other, "a picture"}}}};
  for (const auto& [magic, format] : kKnown) {
    if (start.starts_with(magic)) return format;
  }
  return std::nullopt;
}

}  // namespace zq

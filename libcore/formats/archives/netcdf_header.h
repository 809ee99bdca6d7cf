#pragma once

#include <string_view>

namespace zq {

/// Refuses a classic netCDF file whose header counts more than the file holds. The library trusts
/// those counts, and would claim gigabytes for a damaged one. Other files pass.
void check_netcdf_header(std::string_view bytes);

}  // namespace zq

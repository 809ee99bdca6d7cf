#include "formats/archives/netcdf.h"

#include <netcdf.h>
#include <netcdf_mem.h>

#include <cmath>
#include <map>
#include <memory>

#include "formats/archives/netcdf_header.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/shared_library.h"

namespace zq {
namespace {

#define NETCDF(function) ZQ_LOADED(ZETAQUAD_NETCDF, function)

void check_read(int status) {
  if (status == NC_NOERR) return;
  // Reading past the end of memory counts as an attempt to extend it.
  throw InputError("the netCDF or HDF5 file is truncated or damaged{}",
                   status > 0 ? "" : fmt::format(" ({})", NETCDF(nc_strerror)(status)));
}

void check_write(int status) {
  if (status != NC_NOERR) throw NotReached("cannot write netCDF: {}", NETCDF(nc_strerror)(status));
}

std::vector<std::size_t> shape_of(int file, int variable) {
  int count = 0;
  check_read(NETCDF(nc_inq_varndims)(file, variable, &count));
  std::vector<int> dimensions(count);
  check_read(NETCDF(nc_inq_vardimid)(file, variable, dimensions.data()));
  std::vector<std::size_t> shape(count);
  for (int k = 0; k < count; ++k) check_read(NETCDF(nc_inq_dimlen)(file, dimensions[k], &shape[k]));
  return shape;
}

}  // namespace

NetcdfReader::NetcdfReader(Input& input) {
  const std::string_view bytes = input.rest();
  check_netcdf_header(bytes);
  check_read(NETCDF(nc_open_mem)("memory", NC_NOWRITE, bytes.size(),
                                 const_cast<char*>(bytes.data()), &file_));
  try {
    check_length();
  } catch (...) {
    NETCDF(nc_close)(file_);
    throw;
  }
}

NetcdfReader::~NetcdfReader() { NETCDF(nc_close)(file_); }  // NOLINT(bugprone-exception-escape)

// A classic file opens with its header alone, so the end of each variable is tried.
void NetcdfReader::check_length() const {
  int count = 0;
  check_read(NETCDF(nc_inq_nvars)(file_, &count));
  for (int variable = 0; variable < count; ++variable) {
    std::vector<std::size_t> last = shape_of(file_, variable);
    nc_type type = NC_NAT;
    check_read(NETCDF(nc_inq_vartype)(file_, variable, &type));
    if (type > NC_DOUBLE || contains(last, 0U)) continue;
    for (std::size_t& index : last) --index;
    double value = 0;
    check_read(NETCDF(nc_get_var1)(file_, variable, last.data(), &value));
  }
}

bool NetcdfReader::has(const std::string& name) const {
  int variable = 0;
  return NETCDF(nc_inq_varid)(file_, name.c_str(), &variable) == NC_NOERR;
}

NetcdfVariable NetcdfReader::read(const std::string& name, Index last_rows) const {
  int variable = 0;
  if (NETCDF(nc_inq_varid)(file_, name.c_str(), &variable) != NC_NOERR)
    throw InputError("the variable {} is missing", name);
  std::vector<std::size_t> counts = shape_of(file_, variable);
  std::vector<std::size_t> starts(counts.size());
  if (last_rows > 0 && !counts.empty())
    starts[0] = counts[0] - std::min<std::size_t>(counts[0], last_rows);
  if (!counts.empty()) counts[0] -= starts[0];
  NetcdfVariable found;
  std::size_t size = 1;
  for (const std::size_t count : counts) {
    if (count > limits::kNodes || (size *= count) > limits::kNodes)
      throw InputError("the variable {} is above the limit of {} values", name, limits::kNodes);
    found.shape.push_back(static_cast<Index>(count));
  }
  found.values.resize(size);
  check_read(NETCDF(nc_get_vara_double)(file_, variable, starts.data(), counts.data(),
                                        found.values.data()));
  for (const double value : found.values) {
    if (!(std::abs(value) < 1e30))
      throw InputError("the variable {} is not finite or was never written, as after a failed run",
                       name);
  }
  return found;
}

double NetcdfReader::number(const std::string& name) const {
  const std::vector<double> values = read(name).values;
  if (values.size() != 1) throw InputError("the variable {} is not one number", name);
  return values[0];
}

void write_netcdf(const std::vector<NetcdfEntry>& entries, Output& output) {
  output.require_binary("netCDF");
  int file = 0;
  check_write(NETCDF(nc_create_mem)("memory", NC_64BIT_OFFSET, 0, &file));
  std::map<std::string, int> dimensions;
  std::vector<int> variables;
  for (const NetcdfEntry& entry : entries) {
    std::vector<int> own;
    for (const std::string& name : entry.dimensions) {
      const auto [known, fresh] = dimensions.try_emplace(name);
      if (fresh)
        check_write(NETCDF(nc_def_dim)(file, name.c_str(), entry.variable.shape[own.size()],
                                       &known->second));
      own.push_back(known->second);
    }
    int& variable = variables.emplace_back();
    check_write(NETCDF(nc_def_var)(file, entry.name.c_str(), own.empty() ? NC_INT : NC_DOUBLE,
                                   static_cast<int>(own.size()), own.data(), &variable));
    for (const auto& [name, text] :
         {std::pair("units", entry.units), std::pair("description", entry.description)})
      check_write(NETCDF(nc_put_att_text)(file, variable, name, text.size(), text.data()));
  }
  check_write(NETCDF(nc_enddef)(file));
  for (std::size_t k = 0; k < entries.size(); ++k)
    check_write(NETCDF(nc_put_var_double)(file, variables[k], entries[k].variable.values.data()));
  NC_memio memory{};
  check_write(NETCDF(nc_close_memio)(file, &memory));
  const std::unique_ptr<void, void (*)(void*)> owner(memory.memory, std::free);
  output.write({static_cast<const char*>(memory.memory), memory.size});
}

}  // namespace zq

#include "files/equilibria/wout.h"

#include "formats/archives/netcdf.h"
#include "formats/text/numbers.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

void check_kind(const NetcdfReader& file, bool hdf5) {
  if (file.has("ier_flag")) {
    // VMEC has two codes for success.
    const double flag = file.number("ier_flag");
    if (flag != 0 && flag != 11)
      throw InputError(
          "this wout file is from a run that failed or did not converge: its ier_flag is {}", flag);
    return;
  }
  if (file.has("rmnc") || file.has("xm")) return;
  throw InputError("this is {}, and no wout file; give VMEC's wout file of the equilibrium",
                   file.has("nextcur")      ? "an mgrid file, with the coils' field and no boundary"
                   : file.has("rmnc_b")     ? "a boozmn file of BOOZ_XFORM"
                   : file.has("B_external") ? "the output of virtual casing"
                   : hdf5                   ? "an HDF5 file, as SPEC and DESC write"
                                            : "a netCDF file without rmnc");
}

// Some runs report success though they stopped at their limit of iterations.
void warn_if_unconverged(const NetcdfReader& file, const std::string& name) {
  // A converged run has residuals of at most its tolerance.
  constexpr double kBeyondTolerance = 2;
  try {
    const double residual =
        std::max(file.number("fsqr"), file.has("fsqz") ? file.number("fsqz") : 0);
    const double tolerance = file.number("ftolv");
    if (residual > kBeyondTolerance * tolerance && tolerance > 0) {
      warn("{}: the run has not converged: its force residual is {:.1e}, and its ftolv is {:.1e}",
           name, residual, tolerance);
    }
  } catch (const InputError&) {
    // Other codes write wout files without these.
    return;
  }
}

/// Two series with one list of modes. Each coefficient is a sum over the last surfaces.
class SeriesReader {
 public:
  SeriesReader(const NetcdfReader& file, const std::string& suffix, std::vector<double> shares)
      : file_(file), shares_(std::move(shares)) {
    series.periods = static_cast<int>(
        located([] { return "nfp"; },
                [&] { return to_integer(file.number("nfp"), 1, limits::kFourierMode); }));
    const std::vector<double> ms = file.read("xm" + suffix).values;
    const std::vector<double> ns = file.read("xn" + suffix).values;
    if (ms.empty() || ms.size() != ns.size() || std::ssize(ms) > limits::kFourierModes)
      throw InputError("xm{0} and xn{0} must list the same 1 to {1} modes", suffix,
                       limits::kFourierModes);
    const auto whole = [&](const char* name, double value) {
      return static_cast<int>(
          located([&] { return name + suffix; },
                  [&] { return to_integer(value, -limits::kFourierMode, limits::kFourierMode); }));
    };
    for (std::size_t k = 0; k < ms.size(); ++k)
      series.modes.push_back(
          {.n = whole("xn over nfp, in xn", ns[k] / series.periods), .m = whole("xm", ms[k])});
  }

  void read(const std::string& name, double BoundaryMode::*member) {
    const NetcdfVariable variable = file_.read(name, std::ssize(shares_));
    if (variable.shape != std::vector{std::ssize(shares_), std::ssize(series.modes)})
      throw InputError(
          "the variable {} must have a row for each of at least {} surfaces, and a column for each "
          "of the {} modes",
          name, shares_.size(), series.modes.size());
    const double* value = variable.values.data();
    for (const double share : shares_) {
      for (BoundaryMode& mode : series.modes) mode.*member += share * *value++;
    }
    if (std::ranges::all_of(variable.values, [](double each) { return each == 0; }) &&
        (name == "rmnc" || name == "bsupvmnc"))
      throw InputError("the variable {} is all 0, as after a failed run", name);
  }

  ToroidalSeries series;

 private:
  const NetcdfReader& file_;
  std::vector<double> shares_;
};

Equilibrium read_equilibrium(Input& input, bool with_field) {
  const bool hdf5 = input.peek(4).starts_with("\x89HDF");
  if (hdf5 && input.rest().find("vmec_internal_results") != std::string_view::npos)
    throw InputError(
        "this is VMEC++'s own HDF5 output, and no wout file; have it save its wout as netCDF");
  const NetcdfReader file(input);
  check_kind(file, hdf5);
  warn_if_unconverged(file, input.name());
  const bool asymmetric =
      file.has("lasym__logical__") ? file.number("lasym__logical__") != 0 : file.has("rmns");
  SeriesReader boundary(file, "", {1});
  boundary.read("rmnc", &BoundaryMode::r_cos);
  boundary.read("zmns", &BoundaryMode::z_sin);
  if (asymmetric) {
    boundary.read("rmns", &BoundaryMode::r_sin);
    boundary.read("zmnc", &BoundaryMode::z_cos);
  }
  if (!with_field) return {boundary.series, {}, !asymmetric};
  // The field lives between the surfaces, and its first row holds nothing.
  if (file.has("ns") && file.number("ns") < 3)
    throw InputError("the field at the boundary needs at least 3 surfaces, and ns is less");
  SeriesReader field(file, "_nyq", {-0.5, 1.5});
  field.read("bsupvmnc", &BoundaryMode::r_cos);
  field.read("bsupumnc", &BoundaryMode::z_cos);
  if (asymmetric) {
    field.read("bsupvmns", &BoundaryMode::r_sin);
    field.read("bsupumns", &BoundaryMode::z_sin);
  }
  return {boundary.series, field.series, !asymmetric};
}

}  // namespace

ToroidalSeries read_wout_boundary(Input& input) {
  return located([&] { return input.name(); },
                 [&] { return read_equilibrium(input, false).boundary; });
}

Equilibrium read_wout(Input& input) {
  return located([&] { return input.name(); }, [&] { return read_equilibrium(input, true); });
}

}  // namespace zq

#include "boundary/digits.h"
#include "boundary/light.h"
#include "boundary/materials.h"
#include "boundary/scattering.h"
#include "boundary/solves.h"
#include "common/options.h"
#include "files/studies/t_matrix_file.h"
#include "physics/scattering/t_matrix_sweep.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

/// For the journal: what the degree leaves out, the degree that is needed, and then the entries.
Measurement kept(const TMatrixSweep::Found& found) {
  Measurement all{{found.left_out, static_cast<double>(found.needed)}, found.budget};
  for (const Complex entry : found.entries.values)
    append(all.numbers, {entry.real(), entry.imag()});
  return all;
}

Index side_of(const Measurement& found) {
  return std::lround(std::sqrt(std::max<Index>(std::ssize(found.numbers) / 2 - 1, 0)));
}

Columns entries_of(const Measurement& found) {
  Columns entries(side_of(found), {});
  for (std::size_t k = 2; k < found.numbers.size(); k += 2)
    entries.values.emplace_back(found.numbers[k], found.numbers[k + 1]);
  return entries;
}

/// It also names the unit of a wavenumber, which the light's flags do not expect.
std::string take_unit(Settings& flags, TMatrixFormat format) {
  if (!flags.has("--unit")) {
    if (format != TMatrixFormat::hdf5) return "";
    throw InputError(
        "the HDF5 format needs the geometry's unit; give --unit nm, um, mm or m, or take --format "
        "npy");
  }
  std::string unit(unit_of(flags).name);
  if (format == TMatrixFormat::hdf5 && unit == "angstrom")
    throw InputError("the HDF5 format has no --unit angstrom; scale the geometry to nm");
  if (flags.has("--wavenumber")) flags.remove("--unit");
  return unit;
}

RowMiss sweep(const Invocation& invocation, TMatrixFormat format, Output& output) {
  Settings flags = invocation.flags;
  const std::optional<int> degree = flags.integer("--degree", 1, limits::kWaveDegree);
  const std::string unit = take_unit(flags, format);
  const Scattering scattering = Scattering::of(flags, invocation.input_path());
  const Goal& goal = scattering.goal;
  if (scattering.shard && scattering.shard->count > std::ssize(scattering.colours))
    throw InputError("--shard has {} parts, and there are only {} wavenumbers",
                     scattering.shard->count, scattering.colours.size());
  TMatrixSweep matrices(scattering.geometry, goal, node_limit(scattering.geometry, goal));
  TMatrixFile file(scattering.geometry, scattering.problem, unit);

  Budgets budgets;
  RowMiss miss{.fatal = goal.kind == Goal::Kind::required};
  double worst = goal.tolerance;
  const auto take = [&](Index number, const ResumedSweep::Results& found) {
    const Colour& colour = scattering.colours[number];
    const Budget& budget = budgets.emplace_back(found[0].budget);
    const double error = budget.relative(goal.tolerance);
    const double left_out = found[0].numbers[0];
    file.add(colour, Regions(scattering.geometry, colour.applied_to(scattering.problem)),
             entries_of(found[0]), std::max(error, left_out));
    if (std::max(error, left_out) <= worst) return;
    worst = std::max(error, left_out);
    miss.message = error > left_out
                       ? fmt::format("{}, only {}", at_colour(colour), shortfall({budget}, goal))
                       : fmt::format(
                             "{}, --degree {} leaves out {:.1e} of the largest entry; {} digits "
                             "need the degree {}",
                             at_colour(colour), degree.value_or(0), left_out, goal.digits(),
                             found[0].numbers[1]);
  };
  const Field asked{-1.0 - degree.value_or(0)};
  ResumedSweep resumed(scattering, flags, output);
  resumed.run({scattering.checksum(asked, {}, false),
               [&](const Problem& problem) {
                 return std::vector{kept(matrices.about_origin(problem, degree))};
               },
               [](const ResumedSweep::Results& found) {
                 return found.size() == 1 && side_of(found[0]) > 0 &&
                        std::ssize(found[0].numbers) ==
                            2 + 2 * side_of(found[0]) * side_of(found[0]);
               },
               take});
  if (scattering.shard)
    file.mark(*scattering.shard, scattering.checksum(asked, {}, true) + unit, miss);
  std::move(file).write(format, output);
  output.commit();
  resumed.discard();
  if (miss.message.empty()) judge(budgets, goal, "matrix");
  return miss;
}

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  const auto format = static_cast<TMatrixFormat>(flags.format(t_matrix_format_names()));
  if (flags.has("--shard") && format != TMatrixFormat::hdf5)
    throw InputError("shards are hdf5; choose another format when you --merge them");
  Output output(invocation.output_path());
  if (format == TMatrixFormat::hdf5 || format == TMatrixFormat::npy)
    output.require_binary(t_matrix_format_names()[static_cast<int>(format)]);
  RowMiss miss;
  if (flags.has("--merge")) {
    flags.allow_only({"--merge", "--format"}, "with --merge");
    TMatrixFile::merged(
        invocation.operands.empty() ? std::vector<std::string>{"-"} : invocation.operands, miss)
        .write(format, output);
    output.commit();
  } else {
    miss = sweep(invocation, format, output);
  }
  if (miss.message.empty()) return;
  if (miss.fatal) throw NotReached("{}", miss.message);
  send_warning(miss.message);
}

}  // namespace

Tool declare_tool() {
  return {"t-matrix",
          "write how some bodies scatter each spherical wave",
          {"[GEOMETRY] --pde PDE --material FILE --wavelength FIRST:LAST:COUNT --unit UNIT -o FILE",
           "[GEOMETRY] --pde PDE --bc BC --wavenumber K[,K]... --format FORMAT", "--merge FILE..."},
          {{"", scattering_options()},
           {"",
            {{"--degree", "L",
              "The highest degree of the waves. Default: the least that holds the digits."},
             {"--digits", "D",
              "Refine until the error is 10^-D of the largest entry, for D from 2 to 12, or exit "
              "with 1. Default: aim at 8."},
             {"--format", "hdf5|mtx|npy|json", "Default: hdf5, which needs --unit."},
             resume_option()}},
           material_options(),
           light_options(true),
           colour_shard_options()},
          {{"A silicon disk in water at three wavelengths, for a code for clusters and lattices",
            "discretize cylinder --set radius=120 --set height=100 |\n"
            "t-matrix --pde maxwell --material 3.7+0.01i --host 1.333 --unit nm \\\n"
            "--wavelength 700:900:3 --digits 4 -o disk.tmat.h5"},
           {"A small sound-soft ellipsoid, as text",
            "discretize ellipsoid |\n"
            "t-matrix --pde helmholtz --bc dirichlet --wavenumber 0.01 --digits 3 --format mtx"},
           {"Two machines share a spectrum",
            "discretize capsule --scale 10 -o rod.json\n"
            "for k in 1 2; do\n"
            "t-matrix rod.json --pde maxwell --material 0.2+3.3i --unit nm \\\n"
            "--wavelength 600:700:4 --digits 3 --shard $k/2 -o part$k.h5\n"
            "done\n"
            "t-matrix --merge part1.h5 part2.h5 -o rod.tmat.h5"}},
          run};
}

}  // namespace zq

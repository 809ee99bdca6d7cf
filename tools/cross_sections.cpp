#include "physics/scattering/cross_sections.h"
#include "boundary/digits.h"
#include "boundary/light.h"
#include "boundary/materials.h"
#include "boundary/scattering.h"
#include "boundary/solves.h"
#include "common/options.h"
#include "files/studies/section_rows.h"
#include "support/error.h"
#include "support/messages.h"
#include "support/progress.h"

namespace zq {
namespace {

ScatteringAngles angles_of(const Settings& flags) {
  if (flags.has("--angles"))
    flags.forbid({"--polarization"}, "with --angles, whose matrix holds for all");
  if (!flags.has("--angles")) flags.forbid({"--scattering-plane"}, "without --angles");
  ScatteringAngles angles{flags.steps("--angles")};
  for (const double angle : angles.degrees) {
    if (std::abs(angle) > 360)
      throw InputError("--angles has {}, and takes degrees from -360 to 360", angle);
  }
  if (flags.has("--scattering-plane"))
    std::ranges::copy(flags.reals("--scattering-plane", 3), angles.toward.emplace().begin());
  return angles;
}

/// Prints and keeps the rows, and commits the output.
void sweep(const Invocation& invocation, Output& output, const std::function<void(Record)>& print,
           Budgets& budgets, Goal& goal) {
  Settings flags = invocation.flags;
  flags.allow_one_of({"--plane-wave", "--average"}, true);
  if (flags.has("--average"))
    flags.forbid({"--polarization", "--scattering-plane"}, "with --average");
  if (flags.has("--substrate")) flags.forbid({"--average", "--angles"}, "with --substrate");
  const ScatteringAngles angles = angles_of(flags);
  const std::optional<std::string> wave_file = take_wave_file(flags);
  const Scattering scattering = Scattering::of(flags, invocation.input_path());
  const Boundary& geometry = scattering.geometry;
  if (geometry.dimension() == 2) flags.forbid({"--scattering-plane"}, "on a curve");
  flags.remove("--wavenumber");
  const PlaneWaves waves =
      flags.has("--average") ? PlaneWaves() : plane_waves(flags, wave_file, geometry.dimension());
  goal = scattering.goal;
  SectionSweep sections(geometry, waves, angles, goal, node_limit(geometry, goal));

  Field asked(angles.degrees.begin(), angles.degrees.end());
  for (const Components& field : waves.amplitudes) append(asked, {field.begin(), field.end()});
  if (angles.toward) append(asked, {angles.toward->begin(), angles.toward->end()});
  const std::string mark = scattering.checksum(asked, waves.directions, true);
  const Index count = std::max<Index>(waves.columns(), 1);
  const Index each = std::max<Index>(std::ssize(angles.degrees), 1);
  const Index numbers = angles.degrees.empty()
                            ? Index{kSections}
                            : each * (scattering.problem.pde == Pde::maxwell ? 16 : 1);
  const auto fits = [&](const ResumedSweep::Results& found) {
    return std::ssize(found) == count && std::ranges::all_of(found, [&](const Measurement& own) {
             return std::ssize(own.numbers) == numbers;
           });
  };
  const auto take = [&](Index colour, const ResumedSweep::Results& found) {
    Progress::erase();
    for (Index wave = 0, place = colour * count * each; wave < count; ++wave) {
      const Budget& budget = found[wave].budget;
      for (Record& row :
           section_rows(scattering.colours[colour], waves.directions.empty() ? 0 : wave + 1,
                        angles.degrees, found[wave].numbers, budget.relative(goal.tolerance))) {
        if (scattering.shard)
          mark_section_row(row, mark, ++place, std::ssize(scattering.colours) * count * each,
                           {shortfall({budget}, goal), goal.kind == Goal::Kind::required});
        budgets.push_back(budget);
        print(std::move(row));
      }
    }
  };
  ResumedSweep resumed(scattering, flags, output);
  resumed.run({scattering.checksum(asked, waves.directions, false),
               [&](const Problem& problem) { return sections.next(problem); }, fits, take});
  output.commit();
  resumed.discard();
}

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  const auto format = static_cast<RowFormat>(flags.format(row_format_names()));
  if (flags.has("--shard") && (format != RowFormat::jsonl || flags.has("--plot")))
    throw InputError("shards are jsonl; choose another format, or a plot, when you --merge them");
  std::optional<Picture> plot;
  if (flags.has("--plot")) plot.emplace(flags.text("--plot"));
  Output output(invocation.output_path());
  SectionPrinter printer(output, format);
  std::vector<Record> rows;
  const auto print = [&](Record row) { printer.print(rows.emplace_back(std::move(row))); };
  Budgets budgets;
  Goal goal;
  RowMiss miss;
  if (flags.has("--merge")) {
    flags.allow_only({"--merge", "--format", "--plot"}, "with --merge");
    std::tie(rows, miss) = merge_section_rows(
        invocation.operands.empty() ? std::vector<std::string>{"-"} : invocation.operands);
    for (const Record& row : rows) printer.print(row);
    output.commit();
  } else {
    sweep(invocation, output, print, budgets, goal);
  }
  if (plot) plot_sections(rows, *plot);
  if (miss.fatal) throw NotReached("{}", miss.message);
  if (!miss.message.empty()) send_warning(miss.message);
  judge(budgets, goal, "row");
}

}  // namespace

Tool declare_tool() {
  return {
      "cross-sections",
      "print how much of a plane wave some bodies scatter and absorb",
      {"[GEOMETRY] --pde PDE --bc BC --wavenumber K[,K]... --plane-wave DIRECTION|FILE",
       "[GEOMETRY] --pde PDE --material FILE --wavelength FIRST:LAST:COUNT --average",
       "[GEOMETRY] --pde PDE --bc transmission --spectrum FILE --average",
       "[GEOMETRY] --pde PDE --bc BC --wavenumber K --average --angles FIRST:LAST:COUNT",
       "--merge FILE..."},
      {{"", scattering_options()},
       {"",
        {{"--plane-wave", "DIRECTION|FILE",
          "The wave travels along X,Y or X,Y,Z, or in the plane at an angle in radians. Each row "
          "of a file is a wave."},
         polarization_option(" Default: the mean over two."),
         {"--average", "", "Print the mean over all directions of the wave."},
         {"--angles", "A[,A]...|FIRST:LAST:COUNT",
          "Print the Mueller matrix at these scattering angles, in degrees."},
         {"--scattering-plane", "X,Y,Z",
          "The angles open from the wave's direction toward this vector. Default: 1,0,0, or 0,1,0 "
          "for a wave along that."},
         {"--digits", "D",
          "Refine until the error is 10^-D of the extinction, or of the largest s11, for D from 2 "
          "to 12, or exit with 1. "
          "Default: aim at 8."},
         {"--format", "jsonl|csv|table", "Default: jsonl."},
         resume_option(),
         {"--plot", "FILE", "Draw the spectrum or the angles with gnuplot, as .svg or .png."}}},
       material_options(),
       light_options(true),
       substrate_options(true),
       colour_shard_options()},
      {{"A sound-hard ellipsoid at three wavenumbers",
        "discretize ellipsoid --size 40x20 |\n"
        "cross-sections --pde helmholtz --bc neumann --wavenumber 0.5,1,2 \\\n"
        "--plane-wave 0,0,1 --digits 5 --format table"},
       {"Bohren and Huffman's glass sphere in unpolarized light; over pi r^2, its extinction is "
        "3.105",
        "discretize sphere --size 32x16 --scale 0.525 |\n"
        "cross-sections --pde maxwell --bc transmission --index 1.55 \\\n"
        "--wavenumber 9.92918 --plane-wave 0,0,1 --digits 3 --format table"},
       {"A metal sphere of radius 20 nm in water, from a table of its permittivity",
        "printf 'eV eps1 eps2\\n2.0 -10.7 1.4\\n2.4 -3.9 2.6\\n2.8 -1.7 5.7\\n' > metal.txt\n"
        "discretize sphere --size 16x8 --scale 20 |\n"
        "cross-sections --pde maxwell --material metal.txt --host 1.333 --unit nm \\\n"
        "--wavelength 500:560:4 --plane-wave 0,0,1 --digits 3 --format table"},
       {"A gold sphere 2 nm above glass, lit through the glass beyond the critical angle",
        "discretize sphere --scale 40 --move 0,0,42 |\n"
        "cross-sections --pde maxwell --material 0.43+2.455i --wavelength 550 \\\n"
        "--substrate transmission --substrate-index 1.5 --plane-wave 1,0,1 --digits 3"},
       {"The Mueller matrix of a glass cylinder that tumbles",
        "discretize cylinder |\n"
        "cross-sections --pde maxwell --bc transmission --index 1.5 --wavenumber 2 \\\n"
        "--average --angles 0:180:37 --digits 3 --plot pattern.svg -o pattern.csv"},
       {"A lossy rod of elliptic section in any orientation, from a table of optical constants",
        "printf '3 1.5 0.2\\n4 1.45 0.1\\n5 1.42 0.02\\n' > nk.txt\n"
        "discretize ellipse --size 100 |\n"
        "cross-sections --pde helmholtz --bc transmission --spectrum nk.txt \\\n"
        "--average --plot spectrum.svg -o spectrum.csv"}},
      run};
}

}  // namespace zq

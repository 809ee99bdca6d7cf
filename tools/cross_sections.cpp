#include <filesystem>

#include "boundary/chosen.h"
#include "boundary/digits.h"
#include "boundary/flag_groups.h"
#include "boundary/light.h"
#include "boundary/materials.h"
#include "boundary/solves.h"
#include "common/options.h"
#include "files/fields/result_shards.h"
#include "files/shapes/shape_file.h"
#include "files/studies/section_journal.h"
#include "files/studies/section_rows.h"
#include "formats/text/numbers.h"
#include "solve/regions.h"
#include "support/error.h"
#include "support/messages.h"
#include "support/progress.h"

namespace zq {
namespace {

std::vector<Colour> plain_colours(const Settings& flags) {
  std::vector<Colour> colours;
  for (const std::string& word : flags.list("--wavenumber")) {
    const Complex k = located([] { return "--wavenumber"; }, [&] { return parse_complex(word); });
    if (k.imag() != 0 || !(k.real() > 0)) {
      throw InputError(
          "--wavenumber {} is not real and positive; cross sections need a medium "
          "without loss around the bodies",
          complex_text(k));
    }
    colours.push_back({k.real()});
  }
  return colours;
}

/// Of all that the rows depend on.
std::string checksum_of(const Boundary& boundary, const Problem& problem,
                        const std::vector<Colour>& colours, const PlaneWaves& waves,
                        const Goal& goal) {
  Field numbers{goal.tolerance, static_cast<double>(problem.pde)};
  for (const Components& field : waves.amplitudes) append(numbers, {field.begin(), field.end()});
  for (const Colour& colour : colours) {
    numbers.emplace_back(colour.wavenumber);
    append(numbers, colour.indices.empty() ? Field{1} : colour.indices);
  }
  const Regions regions(boundary, problem);
  for (const Border& border : regions.borders) {
    const Material& own = border.material;
    append(numbers, {static_cast<double>(own.condition), own.impedance, own.index, own.contrast});
  }
  return input_comment({numbers}, {boundary.points(), waves.directions});
}

struct Verdict {
  Budgets budgets;
  Goal goal;
};

/// Solves at one colour after another, or takes what an unfinished run has found.
class ResumedSweep {
 public:
  ResumedSweep(const Boundary& geometry, const Problem& problem, const PlaneWaves& waves,
               const Goal& goal, SectionJournal& journal)
      : problem_(problem),
        journal_(journal),
        sweep_(geometry, waves, goal, node_limit(geometry, goal)),
        rows_(std::max<Index>(waves.directions.size(), 1)),
        shared_key_(fmt::format("{}, {} nodes", checksum_of(geometry, problem, {}, waves, goal),
                                node_limit(geometry, goal))) {}

  /// One for each wave.
  [[nodiscard]] Index rows() const { return rows_; }

  [[nodiscard]] bool has(const Colour& colour) const {
    const std::vector<CrossSections>* const found = journal_.find(key_of(colour));
    return found != nullptr && std::ssize(*found) == rows_;
  }

  std::vector<CrossSections> at(const Colour& colour, bool keep) {
    if (has(colour)) return *journal_.find(key_of(colour));
    std::vector<CrossSections> found =
        located([&] { return at_colour(colour); },
                [&] { return sweep_.next(colour.applied_to(problem_)); });
    if (keep) journal_.add(key_of(colour), found);
    return found;
  }

 private:
  [[nodiscard]] std::string key_of(const Colour& colour) const {
    return fmt::format("wavenumber {} {}, media {}, other {}", colour.wavenumber, at_colour(colour),
                       input_comment({colour.indices}, {}), shared_key_);
  }

  const Problem& problem_;
  SectionJournal& journal_;
  SectionSweep sweep_;
  Index rows_;
  std::string shared_key_;
};

/// Prints and keeps the rows.
Verdict sweep(const Invocation& invocation, SectionJournal& journal, SectionPrinter& printer,
              std::vector<Record>& rows) {
  Settings flags = invocation.flags;
  settle_light_flags(flags);
  for (const char* flag : {"--pde", "--bc"}) flags.allow_one_of({flag}, true);
  const Pde pde =
      flags.choice<int>("--pde", {"helmholtz", "maxwell"}) == 0 ? Pde::helmholtz : Pde::maxwell;
  if (pde != Pde::maxwell) flags.forbid({"--polarization"}, "without --pde maxwell");
  if (flags.has("--average")) flags.forbid({"--polarization"}, "with --average");
  if (!flags.has("--wavelength"))
    flags.allow_one_of({"--wavenumber", "--wavelength", "--spectrum"}, true);
  flags.allow_one_of({"--plane-wave", "--average"}, true);
  std::vector<Colour> colours = plain_colours(flags);
  flags.remove("--wavenumber");
  const std::optional<std::string> wave_file = take_wave_file(flags);
  check_goal_flags(flags);
  std::optional<Shard> shard;
  if (flags.has("--shard"))
    shard = located([] { return "--shard"; }, [&] { return Shard::parse(flags.text("--shard")); });

  const Boundary geometry = read_geometry(invocation.input_path());
  Problem problem{.pde = pde, .formulation = "", .parameters = {}, .classical = false};
  problem.take(materials_of(flags, problem.pde, geometry.bodies().size()));
  if (colours.empty()) colours = light_colours(flags, problem);
  const PlaneWaves waves =
      flags.has("--average") ? PlaneWaves() : plane_waves(flags, wave_file, geometry.dimension());
  const Goal goal = chosen_goal(choices_of(flags), true);
  check_colours(colours, geometry, problem, goal);
  warn_if_unresolved(geometry, goal);

  const Range own = shard.value_or(Shard()).part_of(std::ssize(colours));
  ResumedSweep sections(geometry, problem, waves, goal, journal);
  const Index each = sections.rows();
  if (const std::string path = journal.earlier_file(); !path.empty()) {
    warn("{} of the {} wavenumbers are taken from {}, which an unfinished run left",
         std::count_if(colours.begin() + own.first, colours.begin() + own.last,
                       [&](const Colour& colour) { return sections.has(colour); }),
         own.size(), printable(path));
  }
  const std::string mark = shard ? checksum_of(geometry, problem, colours, waves, goal) : "";
  Progress progress("wavenumbers", own.size());
  Budgets budgets;
  for (Index k = own.first; k < own.last; ++k, progress.advance(1)) {
    const std::vector<CrossSections> found = sections.at(colours[k], own.size() > 1);
    for (Index wave = 0; wave < each; ++wave) {
      const Budget& budget = budgets.emplace_back(found[wave].budget);
      Record& row =
          rows.emplace_back(section_row(colours[k], waves.directions.empty() ? 0 : wave + 1,
                                        found[wave], budget.relative(goal.tolerance)));
      if (shard) {
        mark_section_row(row, mark, k * each + wave + 1, std::ssize(colours) * each,
                         {shortfall({budget}, goal), goal.kind == Goal::Kind::required});
      }
      Progress::erase();
      printer.print(row);
    }
  }
  return {budgets, goal};
}

std::string journal_path(const Settings& flags, const Output& output) {
  const std::string& file = output.destination();
  std::string path = flags.text_or("--resume", file.empty() ? "" : file + ".partial");
  if (!file.empty() && std::filesystem::weakly_canonical(std::filesystem::absolute(path)) ==
                           std::filesystem::weakly_canonical(std::filesystem::absolute(file)))
    throw InputError("--resume and --output must be two files");
  return path;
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
  Verdict verdict;
  RowMiss miss;
  if (flags.has("--merge")) {
    flags.allow_only({"--merge", "--format", "--plot"}, "with --merge");
    std::tie(rows, miss) = merge_section_rows(
        invocation.operands.empty() ? std::vector<std::string>{"-"} : invocation.operands);
    for (const Record& row : rows) printer.print(row);
    output.commit();
  } else {
    SectionJournal journal(journal_path(flags, output));
    try {
      verdict = sweep(invocation, journal, printer, rows);
      output.commit();
    } catch (...) {
      if (!rows.empty()) remark_on_failure() = journal.remark();
      throw;
    }
    journal.discard();
  }
  if (plot) plot_sections(rows, *plot);
  if (miss.fatal) throw NotReached("{}", miss.message);
  if (!miss.message.empty()) send_warning(miss.message);
  judge(verdict.budgets, verdict.goal, "row");
}

}  // namespace

Tool declare_tool() {
  return {
      "cross-sections",
      "print how much of a plane wave some bodies scatter and absorb",
      {"[GEOMETRY] --pde PDE --bc BC --wavenumber K[,K]... --plane-wave DIRECTION|FILE",
       "[GEOMETRY] --pde PDE --material FILE --wavelength FIRST:LAST:COUNT --average",
       "[GEOMETRY] --pde PDE --bc transmission --spectrum FILE --average", "--merge FILE..."},
      {{"",
        {{"--pde", "helmholtz|maxwell", "The equation: for sound, or for light."},
         {"--wavenumber", "K[,K]...", "The wavenumbers outside the bodies, which are positive."},
         {"--spectrum", "FILE",
          "Take the wavelengths, and the index of all penetrable bodies, from the rows of a table "
          "as for --material."},
         {"--plane-wave", "DIRECTION|FILE",
          "The wave travels along X,Y or X,Y,Z, or in the plane at an angle in radians. Each row "
          "of "
          "a file is a wave."},
         polarization_option(" Default: the mean over two."),
         {"--average", "", "Print the mean over all directions of the wave."},
         {"--digits", "D",
          "Refine until the error is 10^-D of the extinction, for D from 2 to 12, or exit with 1. "
          "Default: aim at 8."},
         {"--format", "jsonl|csv|table", "Default: jsonl."},
         {"--resume", "FILE",
          "Keep finished rows in FILE until all are done, and go on from those that it has. "
          "Default: the output's name with .partial, or a temporary file."},
         {"--plot", "FILE", "Draw the spectrum with gnuplot, as .svg or .png."}}},
       material_options(),
       light_options(true),
       {"Shards",
        {{"--shard", "I/N", "Take only the I-th of N blocks of the wavenumbers."},
         {"--merge", "", "Join the shards in the FILEs."}}}},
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
       {"A lossy rod of elliptic section in any orientation, from a table of optical constants",
        "printf '3 1.5 0.2\\n4 1.45 0.1\\n5 1.42 0.02\\n' > nk.txt\n"
        "discretize ellipse --size 100 |\n"
        "cross-sections --pde helmholtz --bc transmission --spectrum nk.txt \\\n"
        "--average --plot spectrum.svg -o spectrum.csv"}},
      run};
}

}  // namespace zq

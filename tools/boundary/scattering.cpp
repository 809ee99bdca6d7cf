#include "scattering.h"

#include <filesystem>

#include "chosen.h"
#include "digits.h"
#include "files/fields/result_shards.h"
#include "files/shapes/shape_file.h"
#include "flag_groups.h"
#include "formats/text/numbers.h"
#include "light.h"
#include "materials.h"
#include "solve/regions.h"
#include "solves.h"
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

std::string journal_path(const Settings& flags, const Output& output) {
  const std::string& file = output.destination();
  std::string path = flags.text_or("--resume", file.empty() ? "" : file + ".partial");
  if (!file.empty() && std::filesystem::weakly_canonical(std::filesystem::absolute(path)) ==
                           std::filesystem::weakly_canonical(std::filesystem::absolute(file)))
    throw InputError("--resume and --output must be two files");
  return path;
}

}  // namespace

Options scattering_options() {
  return {{"--pde", "helmholtz|maxwell", "The equation: for sound, or for light."},
          {"--wavenumber", "K[,K]...", "The wavenumbers outside the bodies, which are positive."},
          {"--spectrum", "FILE",
           "Take the wavelengths, and the index of all penetrable bodies, from the rows of a table "
           "as for --material."}};
}

Option resume_option() {
  return {"--resume", "FILE",
          "Keep finished results in FILE until all are done, and go on from those that it has. "
          "Default: the output's name with .partial, or a temporary file."};
}

OptionGroup colour_shard_options() {
  return {"Shards",
          {{"--shard", "I/N", "Take only the I-th of N blocks of the wavenumbers."},
           {"--merge", "", "Join the shards in the FILEs."}}};
}

Scattering Scattering::of(Settings flags, const std::string& path) {
  settle_light_flags(flags);
  for (const char* flag : {"--pde", "--bc"}) flags.allow_one_of({flag}, true);
  const Pde pde =
      flags.choice<int>("--pde", {"helmholtz", "maxwell"}) == 0 ? Pde::helmholtz : Pde::maxwell;
  if (pde != Pde::maxwell) flags.forbid({"--polarization"}, "without --pde maxwell");
  if (!flags.has("--wavelength"))
    flags.allow_one_of({"--wavenumber", "--wavelength", "--spectrum"}, true);
  std::vector<Colour> colours = plain_colours(flags);
  flags.remove("--wavenumber");
  check_goal_flags(flags);
  std::optional<Shard> shard;
  if (flags.has("--shard"))
    shard = located([] { return "--shard"; }, [&] { return Shard::parse(flags.text("--shard")); });

  const Boundary geometry = read_geometry(path);
  Problem problem{.pde = pde, .formulation = "", .parameters = {}, .classical = false};
  problem.substrate = substrate_of(flags, pde);
  problem.take(materials_of(flags, problem.pde, geometry.bodies().size()));
  if (colours.empty()) colours = light_colours(flags, problem);
  const Goal goal = chosen_goal(choices_of(flags), true);
  check_colours(colours, geometry, problem, goal);
  warn_if_unresolved(geometry, goal);
  return {geometry, problem, colours, goal, shard};
}

std::string Scattering::checksum(const Field& numbers, const Vectors& directions,
                                 bool with_colours) const {
  Field all{goal.tolerance, static_cast<double>(problem.pde)};
  append(all, numbers);
  for (const Colour& colour : std::span(colours).first(with_colours ? colours.size() : 0)) {
    all.emplace_back(colour.wavenumber);
    append(all, colour.indices.empty() ? Field{1} : colour.indices);
  }
  if (const std::optional<Material>& own = problem.substrate) {
    append(all, {static_cast<double>(own->condition), own->index, own->contrast});
    for (const Colour& colour : std::span(colours).first(with_colours ? colours.size() : 0))
      all.push_back(colour.substrate_index.value_or(1));
  }
  const Regions regions(geometry, problem);
  for (const Border& border : regions.borders) {
    const Material& own = border.material;
    append(all, {static_cast<double>(own.condition), own.impedance, own.index, own.contrast});
  }
  return input_comment({all}, {geometry.points(), directions});
}

ResumedSweep::ResumedSweep(const Scattering& scattering, const Settings& flags,
                           const Output& output)
    : scattering_(scattering), journal_(journal_path(flags, output)) {}

void ResumedSweep::run(const Work& work) {
  const std::vector<Colour>& colours = scattering_.colours;
  const Range own = scattering_.shard.value_or(Shard()).part_of(std::ssize(colours));
  const Index limit = node_limit(scattering_.geometry, scattering_.goal);
  const auto key_of = [&](const Colour& colour) {
    return fmt::format(
        "wavenumber {} {}, media {}, other {}, {} nodes", colour.wavenumber, at_colour(colour),
        input_comment({colour.indices, {colour.substrate_index.value_or(1)}}, {}), work.key, limit);
  };
  const auto has = [&](const Colour& colour) {
    const Results* const found = journal_.find(key_of(colour));
    return found != nullptr && work.fits(*found);
  };
  if (const std::string path = journal_.earlier_file(); !path.empty()) {
    warn("{} of the {} wavenumbers are taken from {}, which an unfinished run left",
         std::count_if(colours.begin() + own.first, colours.begin() + own.last, has), own.size(),
         printable(path));
  }
  Progress progress("wavenumbers", own.size());
  for (Index k = own.first; k < own.last; ++k, progress.advance(1)) {
    const Colour& colour = colours[k];
    const bool known = has(colour);
    const Results found =
        known ? *journal_.find(key_of(colour))
              : located([&] { return at_colour(colour); },
                        [&] { return work.solve(colour.applied_to(scattering_.problem)); });
    if (!known && own.size() > 1) journal_.add(key_of(colour), found);
    remark_on_failure() = journal_.remark();
    work.take(k, found);
  }
}

void ResumedSweep::discard() {
  journal_.discard();
  remark_on_failure().clear();
}

}  // namespace zq

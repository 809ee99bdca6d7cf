#include "light.h"

#include <filesystem>
#include <map>

#include "correction/refined/error_model.h"
#include "files/materials/optical_table.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "geometry/location/sides.h"
#include "materials.h"
#include "solve/grids/working_grids.h"
#include "solve/regions.h"
#include "solves.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Tables give clear media a k below this: water has 2e-9 in green light, and 1e-6 at 1 um.
constexpr double kClearHost = 1e-5;
/// A shape in micrometres is about so many wavelengths wide if those are in nanometres.
constexpr double kSuspectWidth = 1e-3;

/// The media that the flags name, at wavelengths in the geometry's unit.
class Media {
 public:
  explicit Media(const Settings& flags) : negative_allowed_(flags.has("--contrast")) {
    if (flags.has("--unit")) unit_ = unit_of(flags);
    stated_ = unit_.has_value();
    if (!flags.has("--columns")) return;
    columns_ = optical_columns(flags.text("--columns"), flags.list("--columns").size());
    if (!understood(columns_)) {
      throw InputError(
          "--columns {} is not understood; name one of wl, nm, um, eV, cm-1 and THz, and then n, "
          "k, eps1 or eps2, with - for a column to skip",
          excerpt(flags.text("--columns")));
    }
  }

  /// The wavelengths of a table, and its index at each.
  std::vector<std::pair<double, Complex>> rows_of(const std::string& path) {
    const Loaded& loaded = load(path, false);
    std::vector<std::pair<double, Complex>> rows = loaded.index.rows();
    if (rows.empty())
      throw InputError("{} has a formula, and no rows; give --wavelength", loaded.name);
    for (auto& [wavelength, index] : rows) {
      if (loaded.scale != 1) wavelength = without_round_off(wavelength * loaded.scale);
      check_value(loaded, wavelength, index);
    }
    return rows;
  }

  /// Of a number or a file.
  Complex index_of(const std::string& word, double wavelength) {
    if (try_complex(word)) return parse_complex(word);
    const Loaded& loaded = load(word, true);
    const std::optional<Complex> index = loaded.index.at(wavelength / loaded.scale);
    if (!index) {
      const auto [least, most] = loaded.index.range();
      throw InputError(
          "the wavelength {:g} is outside {}, which goes from {:.7g} to {:.7g}{}", wavelength,
          loaded.name, least * loaded.scale, most * loaded.scale,
          !loaded.has_unit
              ? "; if its unit is not the geometry's, give --unit, and --columns such as um,n,k"
          : stated_ ? fmt::format(" {}", unit_.value().name)
                    : fmt::format(" {}; if the geometry has another unit, give --unit",
                                  unit_.value().name));
    }
    check_value(loaded, wavelength, *index);
    return *index;
  }

  void check_columns_were_used() const {
    if (!columns_.empty() && !columns_used_)
      throw InputError("--columns has no meaning here, since no table lacks names for its columns");
  }

 private:
  struct Loaded {
    std::string name;
    Dispersion index;
    bool has_unit = false;
    /// Its unit over the geometry's.
    double scale = 1;
  };

  /// Without --unit, the first table that has a unit of length lends it to the geometry.
  const Loaded& load(const std::string& path, bool tell_unit) {
    if (const auto found = loaded_.find(path); found != loaded_.end()) return found->second;
    Input input(path);
    OpticalTable table = read_optical_table(input, columns_);
    columns_used_ = columns_used_ || table.took_given_columns;
    const std::optional<SpectralUnit> own = table.unit || !unit_ ? table.unit : table.usual_unit;
    Loaded loaded{input.name(), std::move(table.index), own.has_value()};
    if (own && !unit_ && own->inverse)
      throw InputError("{} is in {}; give the geometry's --unit", input.name(), own->name);
    if (own && !table.unit && unit_.value().metres > own->metres)
      warn("{} names no unit, and is read in {}; --columns can name one", input.name(), own->name);
    if (own && !unit_ && tell_unit)
      warn("the geometry is taken to be in {}, as {} is; give --unit", own->name, input.name());
    if (!unit_) unit_ = own;
    if (own)
      loaded.scale = without_round_off((own->inverse ? 1 : own->metres) / unit_.value().metres);
    return loaded_.emplace(path, std::move(loaded)).first->second;
  }

  void check_value(const Loaded& loaded, double wavelength, Complex index) const {
    if (!std::isfinite(index.real()))
      throw InputError("{}: the formula has no real n at the wavelength {:g}", loaded.name,
                       wavelength);
    if (index.real() < 0 && !negative_allowed_) {
      throw InputError(
          "{}: n is {:g} at the wavelength {:g}, so the table likely holds a permittivity; if so, "
          "give --columns wl,eps1,eps2",
          loaded.name, index.real(), wavelength);
    }
  }

  bool negative_allowed_;
  std::optional<SpectralUnit> unit_;
  bool stated_ = false;
  OpticalColumns columns_;
  bool columns_used_ = false;
  std::map<std::string, Loaded> loaded_;
};

/// `dropped` is the largest k so far that a table had for a clear medium.
double host_index(Media& media, const std::string& word, double wavelength, double& dropped) {
  const Complex index =
      located([] { return "--host"; }, [&] { return media.index_of(word, wavelength); });
  if (!(index.real() > 0) || std::abs(index.imag()) > (try_complex(word) ? 0 : kClearHost)) {
    throw InputError(
        "--host is {} at the wavelength {:g}, and must be real and positive: in a lossy host the "
        "wave dies on its way, so it has no one intensity and the bodies no cross section",
        complex_text(index), wavelength);
  }
  dropped = std::max(dropped, std::abs(index.imag()));
  return index.real();
}

/// Likewise. Any loss in a substrate would take what goes down out of the scattering.
Complex substrate_index(Media& media, const std::string& word, double wavelength, double& dropped) {
  const Complex index =
      located([] { return "--substrate-index"; }, [&] { return media.index_of(word, wavelength); });
  if (try_complex(word) || std::abs(index.imag()) > kClearHost) return index;
  dropped = std::max(dropped, std::abs(index.imag()));
  return index.real();
}

/// One for all bodies or one for each, or none.
std::vector<std::string> material_words(const Settings& flags, const Problem& problem) {
  const std::string flag = flags.has("--spectrum") ? "--spectrum" : "--material";
  if (!flags.has(flag)) return {};
  if (std::ranges::none_of(problem.materials, &Material::penetrable))
    flags.forbid({flag}, "without --bc transmission");
  std::error_code ignored;
  if (flags.has("--spectrum") || std::filesystem::exists(flags.text(flag), ignored))
    return {flags.text(flag)};
  std::vector<std::string> words = flags.list(flag);
  if (words.size() != 1 && words.size() != problem.materials.size()) {
    throw InputError("--material has {} values; give one for all bodies, or one for each of the {}",
                     words.size(), problem.materials.size());
  }
  return words;
}

double width_in_wavelengths(const Boundary& boundary, const Colour& colour) {
  return 2 * bounding_ball(boundary.points()).radius / colour.wavelength.value_or(1);
}

}  // namespace

OptionGroup light_options(bool several) {
  return {"Light, by its wavelength",
          {{"--wavelength", several ? "L[,L]...|FIRST:LAST:COUNT" : "L",
            "In vacuum, and in the geometry's unit. It takes the place of --wavenumber."},
           {"--material", "M|FILE[,M|FILE]...",
            "The index against vacuum, for all bodies or for each: a number, or a table that is "
            "interpolated. Without --bc, all bodies are penetrable."},
           {"--host", "N|FILE", "The index of the medium outside, which has no loss. Default: 1."},
           {"--unit", "nm|um|mm|m", "The geometry's unit, for tables that have their own."},
           {"--columns", "NAMES",
            "The columns of a table without a known header, such as eV,n,k or nm,eps1,eps2. A - "
            "skips one."}}};
}

SpectralUnit unit_of(const Settings& flags) {
  const std::optional<SpectralUnit> unit = spectral_unit(flags.text("--unit"));
  if (!unit || unit->inverse) choose({"nm", "um", "mm", "m"}, flags.text("--unit"), "--unit");
  return unit.value();
}

void settle_light_flags(Settings& flags) {
  flags.allow_one_of({"--wavenumber", "--wavelength"});
  flags.allow_one_of({"--wavenumber", "--spectrum"});
  flags.allow_one_of({"--material", "--spectrum"});
  for (const std::string other : {"--spectrum", "--material"}) {
    if (flags.has(other)) flags.forbid({"--index"}, "with " + other);
  }
  if (flags.has("--host") && flags.has("--index"))
    throw InputError("--index is relative to the host; with --host, give --material");
  if (!flags.has("--wavelength") && !flags.has("--spectrum"))
    return flags.forbid({"--material", "--host", "--unit", "--columns"}, "without --wavelength");
  if (flags.has("--material") && !flags.has("--bc")) flags.set("--bc", {"transmission"});
  // No advice may name a flag that cannot be given.
  spell_settings_with([](std::string name) {
    return name == "wavenumber" ? "the wavenumber" : flag_of(std::move(name));
  });
}

std::vector<Colour> light_colours(const Settings& flags, const Problem& problem) {
  Media media(flags);
  const std::vector<std::string> words = material_words(flags, problem);
  std::vector<Colour> colours;
  if (flags.has("--spectrum") && !flags.has("--wavelength")) {
    for (const auto& [wavelength, index] : media.rows_of(words[0]))
      colours.push_back({0, wavelength, {index}});
  }
  for (const double wavelength : flags.steps("--wavelength")) {
    if (!(wavelength > 0)) throw InputError("--wavelength {} is not positive", wavelength);
    Colour& colour = colours.emplace_back(Colour{0, wavelength});
    for (std::size_t body = 0; body < words.size(); ++body) {
      const bool used = words.size() == 1 || problem.materials[body].penetrable();
      colour.indices.push_back(used ? media.index_of(words[body], wavelength) : 1);
    }
  }
  double dropped = 0;
  double of_substrate = 0;
  for (Colour& colour : colours) {
    const double wavelength = colour.wavelength.value();
    const double host = host_index(media, flags.text_or("--host", "1"), wavelength, dropped);
    colour.wavenumber = 2 * kPi * host / wavelength;
    for (Complex& index : colour.indices) index /= host;
    if (flags.has("--substrate-index"))
      colour.substrate_index =
          substrate_index(media, flags.text("--substrate-index"), wavelength, of_substrate) / host;
  }
  if (dropped > 0) warn("the host is taken as clear; its k, up to {:.2g}, is left out", dropped);
  if (of_substrate > 0)
    warn("the substrate is taken as clear; its k, up to {:.2g}, is left out", of_substrate);
  media.check_columns_were_used();
  return colours;
}

void check_colours(const std::vector<Colour>& colours, const Boundary& boundary,
                   const Problem& problem, const Goal& goal) {
  const Colour* hardest = nullptr;
  Complex wavenumber = 0;
  for (const Colour& colour : colours) {
    const Problem own = colour.applied_to(problem);
    for (const Material& material : own.materials)
      check_medium(material, "the index " + at_colour(colour));
    if (own.substrate) check_medium(*own.substrate, "the substrate's index " + at_colour(colour));
    located([&] { return at_colour(colour); },
            [&] {
              std::ignore = own.source_kernel(boundary.dimension());
              const Complex most = Regions(boundary, own).hardest_wavenumber();
              if (hardest != nullptr && longest_grid_step(most) >= longest_grid_step(wavenumber))
                return;
              hardest = &colour;
              wavenumber = most;
            });
  }
  if (hardest == nullptr || !goal.has_digits()) return;
  const double width = width_in_wavelengths(boundary, *hardest);
  const std::string hint = !hardest->wavelength
                               ? ""
                               : fmt::format(
                                     "the geometry is {:.2g} wavelengths wide; check that both "
                                     "have the same unit, or give --unit",
                                     width);
  if (!hint.empty() && width < kSuspectWidth) send_warning(hint);
  try {
    WorkingGrids(boundary, node_limit(boundary, goal), goal.tolerance).check_reach(wavenumber);
  } catch (const NotReached& error) {
    throw NotReached("{}: {}{}", at_colour(*hardest), error.what(),
                     hint.empty() ? "" : ". Here " + hint);
  }
}

std::string at_colour(const Colour& colour) {
  return colour.wavelength ? fmt::format("at the wavelength {:g}", *colour.wavelength)
                           : fmt::format("at the wavenumber {:g}", colour.wavenumber);
}

}  // namespace zq

#include "materials.h"

#include <filesystem>

#include "files/fields/body_values.h"
#include "formats/streams/input.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Beyond these sizes, a medium's products with its neighbours' could overflow.
constexpr double kLeastRatio = 1e-30;
constexpr double kMostRatio = 1e30;

std::vector<std::string> words_in(const std::string& path, const std::string& flag) {
  std::vector<std::string> all;
  if (flag != "--bc") {
    std::ranges::transform(read_body_values(path, flag.substr(2)), std::back_inserter(all),
                           complex_text);
    return all;
  }
  Input input(path);
  std::vector<std::string_view> words;
  for (std::string_view line; input.read_line(line);) {
    split_words(line.substr(0, line.find('#')), words, " \t,;\"[]");
    std::ranges::transform(words, std::back_inserter(all), lower_case);
  }
  return all;
}

/// A flag's word for each body: from a comma list, or else from the file that it names.
std::vector<std::string> words_by_body(const Settings& flags, const std::string& flag,
                                       std::size_t bodies) {
  const std::string text = flags.text(flag);
  const bool literal = try_complex(text).has_value() || contains(condition_names(), text);
  std::error_code ignored;
  std::vector<std::string> words = literal                                  ? std::vector{text}
                                   : std::filesystem::exists(text, ignored) ? words_in(text, flag)
                                                                            : split(text, ',');
  if (words.size() == 1) words.resize(bodies, words[0]);
  if (words.size() != bodies) {
    throw InputError("{} has {} values; give one for all bodies, or one for each of the {}", flag,
                     words.size(), bodies);
  }
  return words;
}

void check_ratio(Complex ratio, const std::string& name) {
  if (!(std::abs(ratio) >= kLeastRatio && std::abs(ratio) <= kMostRatio)) {
    throw InputError("{} is {}, and must lie between {:g} and {:g} in size", name,
                     complex_text(ratio), kLeastRatio, kMostRatio);
  }
}

}  // namespace

OptionGroup material_options() {
  return {"Bodies, with one value for all, or one for each as a comma list or in a file",
          {{"--bc", "dirichlet|neumann|impedance|transmission|conductor",
            "The boundary condition. Maxwell takes the last two."},
           {"--impedance", "Z",
            "The data are du/dn + i k Z u, and for Laplace du/dn + Z u, along the outward normal."},
           {"--index", "M",
            "Inside a penetrable body, the wavenumber is M times --wavenumber. Loss makes Im M "
            "positive. Default: 1."},
           {"--contrast", "B",
            "Across a penetrable body, u and B du/dn are continuous; outside all bodies B is 1. It "
            "is the relative permittivity for Laplace, the inverse relative density for sound, and "
            "the inverse relative permeability for Maxwell. Default: 1."}}};
}

OptionGroup substrate_options(bool waves) {
  OptionGroup group{
      "A substrate, which fills z < 0, or y < 0 below curves",
      {{"--substrate",
        waves ? "dirichlet|neumann|transmission|conductor" : "dirichlet|neumann|transmission",
        "Its condition. A grounded plane and a wall at rest are dirichlet."},
       {"--substrate-contrast", "B", "As --contrast, for a penetrable one. Default: 1."}}};
  if (waves) {
    group.options.push_back(
        {"--substrate-index", "M|FILE",
         "As --index, or with a wavelength as --material. Default: that of the medium above."});
  }
  return group;
}

std::optional<Material> substrate_of(const Settings& flags, Pde pde) {
  const std::vector<std::string> names{"dirichlet", "neumann", "transmission", "conductor"};
  std::optional<Material> substrate;
  if (flags.has("--substrate")) {
    const std::string& name = names[flags.choice<int>("--substrate", names)];
    substrate = {static_cast<Condition>(choose(condition_names(), name, "--substrate"))};
    if (pde == Pde::stokes && substrate->condition != Condition::dirichlet)
      throw InputError("a Stokes flow takes only --substrate dirichlet, a wall at rest");
  }
  if (!substrate || !substrate->penetrable()) {
    flags.forbid({"--substrate-index", "--substrate-contrast"}, "without --substrate transmission");
    return substrate;
  }
  if (!has_waves(pde))
    flags.forbid({"--substrate-index"}, "without waves; a medium has only its contrast");
  const auto number = [&](const std::string& flag) {
    return located([&] { return flag; }, [&] { return parse_complex(flags.text_or(flag, "1")); });
  };
  substrate->contrast = number("--substrate-contrast");
  if (!flags.has("--wavelength") && !flags.has("--spectrum"))
    substrate->index = number("--substrate-index");
  check_medium(*substrate, "--substrate-index");
  check_ratio(substrate->contrast, "--substrate-contrast");
  return substrate;
}

void check_index(Complex index, const std::string& name) {
  check_ratio(index, name);
  if (index.imag() < 0) {
    throw InputError(
        "{} is {}, a medium with gain; time runs as e^(-i omega t) here, so write a lossy index as "
        "n+ki with k > 0",
        name, complex_text(index));
  }
}

void check_medium(const Material& material, const std::string& name) {
  check_index(material.index, name);
  const Complex square = material.index * material.index;
  if (square.imag() < 0 && (square * material.contrast).imag() < 0) {
    throw InputError(
        "{} is {}, a medium with gain, since the loss is the imaginary part of its square, {:.3g}; "
        "write a lossy index as n+ki with n > 0 and k > 0",
        name, complex_text(material.index), square.imag());
  }
}

std::vector<Material> materials_of(const Settings& flags, Pde pde, std::size_t bodies) {
  std::vector<Material> materials;
  for (const std::string& word : words_by_body(flags, "--bc", bodies))
    materials.push_back({static_cast<Condition>(choose(condition_names(), word, "--bc"))});
  const auto read = [&](const std::string& flag, Complex Material::*field, Condition condition) {
    const bool used = std::ranges::count(materials, condition, &Material::condition) > 0;
    if (!used) {
      return flags.forbid(
          {flag}, fmt::format("without --bc {}", condition_names()[static_cast<int>(condition)]));
    }
    if (!flags.has(flag) && condition == Condition::transmission) return;
    const std::vector<std::string> words = words_by_body(flags, flag, bodies);
    for (std::size_t body = 0; body < bodies; ++body) {
      const Complex value =
          located([&] { return flag; }, [&] { return parse_complex(words[body]); });
      if (materials[body].condition == condition) materials[body].*field = value;
    }
  };
  read("--impedance", &Material::impedance, Condition::impedance);
  read("--contrast", &Material::contrast, Condition::transmission);
  if (!has_waves(pde)) flags.forbid({"--index"}, "without waves; a medium has only its --contrast");
  read("--index", &Material::index, Condition::transmission);
  for (const Material& material : materials) {
    check_medium(material, "--index");
    check_ratio(material.contrast, "--contrast");
  }
  return materials;
}

}  // namespace zq

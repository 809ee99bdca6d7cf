#include "settings.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <filesystem>

#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

template <class Parse>
auto parsed(const Settings& settings, const std::string& flag, const Parse& parse)
    -> std::optional<decltype(parse(""))> {
  if (!settings.has(flag)) return std::nullopt;
  const std::string text = settings.text(flag);
  return located([&] { return flag; }, [&] { return parse(text); });
}

void add_steps(const std::string& word, std::vector<double>& values) {
  const std::vector<std::string> parts = split(word, ':');
  if (parts.size() == 1) return values.push_back(parse_real(word));
  if (parts.size() != 3) throw InputError("{} is no range; write FIRST:LAST:COUNT", excerpt(word));
  const double first = parse_real(parts[0]);
  const double last = parse_real(parts[1]);
  const Index count = located([] { return "the COUNT of FIRST:LAST:COUNT"; },
                              [&] {
                                return parse_integer(parts[2], first == last ? 1 : 2,
                                                     limits::kSteps - std::ssize(values));
                              });
  if (last < first && first < static_cast<double>(count))
    warn("{} is read as FIRST:LAST:COUNT, and not as a start, a step and an end", excerpt(word));
  for (Index k = 0; k < count; ++k) {
    const double share =
        static_cast<double>(k) / static_cast<double>(std::max<Index>(count - 1, 1));
    values.push_back(without_round_off(std::lerp(first, last, share)));
  }
}

}  // namespace

std::string flag_of(std::string setting) {
  std::replace(setting.begin(), setting.end(), '_', '-');
  return "--" + setting;
}

std::string Settings::text(const std::string& flag) const {
  if (!has(flag)) throw InputError("{} is required; see --help", flag);
  return join(values_.at(flag), ",");
}

std::string Settings::words(const std::vector<std::string>& flags) const {
  std::string line;
  for (const std::string& flag : flags) {
    if (has(flag)) line += " " + flag.substr(2) + "=" + text(flag);
  }
  return printable(line);
}

std::vector<std::string> Settings::list(const std::string& flag) const {
  return has(flag) ? split(text(flag), ',') : std::vector<std::string>();
}

std::optional<double> Settings::real(const std::string& flag) const {
  return parsed(*this, flag, parse_real);
}
std::optional<Complex> Settings::complex(const std::string& flag) const {
  return parsed(*this, flag, parse_complex);
}
std::optional<Size> Settings::size(const std::string& flag) const {
  return parsed(*this, flag, parse_size);
}

std::optional<int> Settings::integer(const std::string& flag, int least, int most) const {
  return parsed(*this, flag, [&](std::string_view text) {
    return static_cast<int>(parse_integer(text, least, most));
  });
}

std::vector<double> Settings::reals(const std::string& flag,
                                    std::optional<std::size_t> count) const {
  std::vector<double> values;
  for (const std::string& word : split(text(flag), ','))
    values.push_back(located([&] { return flag; }, [&] { return parse_real(word); }));
  if (count && values.size() != *count) {
    throw InputError("{} takes {} numbers separated by commas, and has {}", flag, *count,
                     values.size());
  }
  return values;
}

std::vector<double> Settings::steps(const std::string& flag) const {
  std::vector<double> values;
  for (const std::string& word : list(flag))
    located([&] { return flag; }, [&] { add_steps(word, values); });
  return values;
}

int Settings::place_among(const std::string& flag, const std::vector<std::string>& names) const {
  return choose(names, text(flag), flag);
}

int Settings::format(const std::vector<std::string>& names) const {
  static const std::map<std::string, std::string> aliases{
      {"h", "c"},    {"py", "python"}, {"jl", "julia"},    {"f90", "fortran"},
      {"mm", "mtx"}, {"h5", "hdf5"},   {"ndjson", "jsonl"}};
  const std::string extension =
      lower_case(std::filesystem::path(text_or("--output", "")).extension().string());
  std::string ending = extension.substr(extension.empty() ? 0 : 1);
  if (aliases.contains(ending)) ending = aliases.at(ending);
  const auto named = std::ranges::find(names, ending);
  const int place = has("--format")        ? place_among("--format", names)
                    : named == names.end() ? 0
                                           : static_cast<int>(named - names.begin());
  // These promise no format.
  constexpr std::array<std::string_view, 8> kPlain{"",    "txt", "dat", "out",
                                                   "bin", "log", "tmp", "null"};
  const bool word =
      std::ranges::all_of(
          ending, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; }) &&
      ending.size() < 8 && std::isalpha(static_cast<unsigned char>(ending[0])) != 0;
  if (word && ending != names[place] && !contains(kPlain, ending)) {
    warn("{} is written as {}{}, whatever its ending says; the formats are {}",
         printable(text("--output")), names[place], names[place] == "mtx" ? " (Matrix Market)" : "",
         join(names));
  }
  return place;
}

void Settings::allow_one_of(const std::vector<std::string>& flags, bool required) const {
  std::vector<std::string> given = flags;
  std::erase_if(given, [&](const std::string& flag) { return !has(flag); });
  if (given.size() > 1)
    throw InputError("{} cannot be combined; give one of them", join(given, " and "));
  if (given.empty() && required) {
    throw InputError("{}{} is required; see --help", flags.size() > 1 ? "one of " : "",
                     join(flags));
  }
}

void Settings::ignore(const std::vector<std::string>& flags, const std::string& when) const {
  for (const std::string& flag : flags) {
    if (has(flag)) warn("{} has no effect {}", flag, when);
  }
}

void Settings::allow_only(const std::vector<std::string>& flags, const std::string& when) const {
  for (const auto& given : values_) {
    if (!contains(flags, given.first) &&
        !contains(std::array{"--output", "--threads", "--quiet", "--stats"}, given.first))
      forbid({given.first}, when);
  }
}

void Settings::forbid(const std::vector<std::string>& flags, const std::string& when) const {
  for (const std::string& flag : flags) {
    if (has(flag)) throw InputError("{} has no meaning {}; leave it out", flag, when);
  }
}

}  // namespace zq

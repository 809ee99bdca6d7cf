#include "settings.h"

#include <algorithm>
#include <filesystem>

#include "formats/numbers.h"
#include "formats/text.h"
#include "support/error.h"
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

}  // namespace

std::string Settings::text(const std::string& flag) const {
  if (!has(flag)) throw InputError("{} is required; see --help", flag);
  return join(values_.at(flag), ",");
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

std::vector<double> Settings::reals(const std::string& flag, std::size_t count) const {
  std::vector<double> values;
  for (const std::string& word : split(text(flag), ','))
    values.push_back(located([&] { return flag; }, [&] { return parse_real(word); }));
  if (values.size() != count) {
    throw InputError("{} takes {} numbers separated by commas, and has {}", flag, count,
                     values.size());
  }
  return values;
}

int Settings::place_among(const std::string& flag, const std::vector<std::string>& names) const {
  return choose(names, text(flag), flag);
}

int Settings::format(const std::vector<std::string>& names) const {
  if (has("--format")) return place_among("--format", names);
  static const std::map<std::string, std::string> aliases{{".h", "c"}, {".f90", "fortran"}};
  const std::string ending =
      lower_case(std::filesystem::path(text_or("--output", "")).extension().string());
  const auto found = std::find_if(names.begin(), names.end(), [&](const std::string& name) {
    return ending == "." + name || (aliases.contains(ending) && aliases.at(ending) == name);
  });
  return found == names.end() ? 0 : static_cast<int>(found - names.begin());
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

void Settings::forbid(const std::vector<std::string>& flags, const std::string& when) const {
  for (const std::string& flag : flags) {
    if (has(flag)) throw InputError("{} has no meaning {}; leave it out", flag, when);
  }
}

}  // namespace zq

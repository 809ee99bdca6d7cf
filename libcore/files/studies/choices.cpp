#include "files/studies/choices.h"

#include <algorithm>
#include <functional>
#include <type_traits>

#include "formats/text/numbers.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

std::string text_of(const std::string& text) { return text; }
std::string text_of(Complex value) { return complex_text(value); }
std::string text_of(Size size) { return size.text(); }
std::string text_of(const std::pair<std::string, double>& parameter) {
  return fmt::format("{}={}", parameter.first, parameter.second);
}

template <class Number>
std::string text_of(Number value) requires std::is_scalar_v<Number> {
  return fmt::format("{}", static_cast<double>(value));
}

template <class Item>
std::string text_of(const std::vector<Item>& items) {
  std::string text;
  for (const Item& item : items) text += text_of(item) + ",";
  return text;
}

auto whole(Index least, Index most) {
  return [=](const GivenValue& value) { return static_cast<int>(value.integer(least, most)); };
}

template <class Enum>
auto one_of(const std::vector<std::string>& names) {
  return [names](const GivenValue& value) {
    return static_cast<Enum>(choose(names, value.text(), value.name()));
  };
}

/// A list in which no item repeats.
template <class Read>
auto distinct(Read read_item) {
  return [=](const GivenValue& value) {
    std::vector<decltype(read_item(value))> items;
    for (const auto& given : value.items()) {
      const auto item = read_item(*given);
      if (contains(items, item))
        throw InputError("{} lists {} twice", value.name(), excerpt(given->text()));
      items.push_back(item);
    }
    return items;
  };
}

template <class Read>
auto list(Read read_item) {
  return [=](const GivenValue& value) {
    std::vector<std::invoke_result_t<Read, const GivenValue&>> items;
    for (const auto& given : value.items()) items.push_back(std::invoke(read_item, *given));
    return items;
  };
}

std::optional<bool> switched_on(const GivenValue& value) {
  return value.on() ? std::optional(true) : std::nullopt;
}

int periods_of(const GivenValue& value) {
  return value.text() == "auto" ? 0 : whole(1, limits::kFourierMode)(value);
}

Size grid_size(const GivenValue& value) { return value.size(); }

double tolerance_of(const GivenValue& value) {
  const double tolerance = value.real();
  if (!(tolerance >= 1e-14 && tolerance <= 0.1)) {
    throw InputError("{} {} is outside 1e-14 to 0.1, the range that can be reached", value.name(),
                     tolerance);
  }
  return tolerance;
}

struct Entry {
  template <class Value, class Read>
  Entry(Setting key, std::optional<Value> Choices::*field, Read read_value)
      : setting(key),
        read([=](Choices& choices, const GivenValue& value) {
          choices.*field = std::invoke(read_value, value);
        }),
        text([=](const Choices& choices) {
          return choices.*field ? std::optional(text_of(*(choices.*field))) : std::nullopt;
        }) {}

  Setting setting;
  std::function<void(Choices&, const GivenValue&)> read;
  std::function<std::optional<std::string>(const Choices&)> text;
};

const std::vector<Entry>& table() {
  static const std::vector<Entry> entries{
      {Setting::name, &Choices::name, &GivenValue::text},
      {Setting::problem, &Choices::problem, one_of<StudyKind>(study_names())},
      {Setting::shape, &Choices::shape, &GivenValue::text},
      {Setting::formula, &Choices::formula, &GivenValue::formula},
      {Setting::set, &Choices::set, &GivenValue::parameters},
      {Setting::file, &Choices::file, &GivenValue::path},
      {Setting::polygon, &Choices::polygon, &GivenValue::path},
      {Setting::revolve, &Choices::revolve, &GivenValue::path},
      {Setting::extrude, &Choices::extrude, &GivenValue::path},
      {Setting::grid, &Choices::grid, grid_size},
      {Setting::open, &Choices::open, switched_on},
      {Setting::truncate, &Choices::truncate, switched_on},
      {Setting::topology, &Choices::topology, one_of<bool>({"torus", "sphere"})},
      {Setting::periods, &Choices::periods, periods_of},
      {Setting::surface, &Choices::surface, one_of<NescinSurface>({"plasma", "current"})},
      {Setting::pde, &Choices::pde, one_of<Pde>(pde_names())},
      {Setting::kernel, &Choices::kernel, list(&GivenValue::text)},
      {Setting::wavenumber, &Choices::wavenumber, &GivenValue::complex},
      {Setting::viscosity, &Choices::viscosity, &GivenValue::real},
      {Setting::power, &Choices::power, &GivenValue::real},
      {Setting::offset, &Choices::offset, whole(0, limits::kOffset)},
      {Setting::numerator, &Choices::numerator, &GivenValue::formula},
      {Setting::poisson, &Choices::poisson, &GivenValue::real},
      {Setting::shear_modulus, &Choices::shear_modulus, &GivenValue::real},
      {Setting::schemes, &Choices::schemes, distinct(one_of<Scheme>(scheme_names()))},
      {Setting::orders, &Choices::orders, distinct(whole(1, limits::kCurveOrder))},
      {Setting::sizes, &Choices::sizes, distinct(grid_size)},
      {Setting::adaptive, &Choices::adaptive, switched_on},
      {Setting::digits, &Choices::digits, whole(limits::kLeastDigits, limits::kMostDigits)},
      {Setting::stride, &Choices::stride, whole(1, limits::kNodes)},
      {Setting::side, &Choices::side, one_of<Side>(side_names())},
      {Setting::formulation, &Choices::formulation, &GivenValue::text},
      {Setting::sources, &Choices::sources, &GivenValue::path},
      {Setting::plane_wave, &Choices::plane_wave, list(&GivenValue::real)},
      {Setting::density_formula, &Choices::density_formula, &GivenValue::formula},
      {Setting::data_formula, &Choices::data_formula, &GivenValue::formula},
      {Setting::exact, &Choices::exact, &GivenValue::formula},
      {Setting::tolerance, &Choices::tolerance, tolerance_of},
      {Setting::sum_tolerance, &Choices::sum_tolerance, tolerance_of},
      {Setting::summation, &Choices::summation, one_of<Summation>(summation_names())},
      {Setting::max_iterations, &Choices::max_iterations, whole(1, 100'000)}};
  return entries;
}

const Entry& entry_of(Setting setting) {
  const auto found = std::find_if(table().begin(), table().end(),
                                  [&](const Entry& entry) { return entry.setting == setting; });
  if (found == table().end())
    throw std::logic_error(name_of(setting) + " is not among the choices");
  return *found;
}

}  // namespace

std::vector<Setting> Choices::settings() {
  std::vector<Setting> all;
  for (const Entry& entry : table()) all.push_back(entry.setting);
  return all;
}

void Choices::read(Setting setting, const GivenValue& value) {
  entry_of(setting).read(*this, value);
}

std::optional<std::string> Choices::text(Setting setting) const {
  return entry_of(setting).text(*this);
}

void Choices::allow_one_of(Setting first, Setting second) const {
  if (has(first) && has(second))
    throw InputError("{} and {} cannot be combined; give one of them", first, second);
}

void Choices::forbid(const std::vector<Setting>& unwanted, const std::string& when) const {
  for (const Setting setting : unwanted) {
    if (has(setting)) throw InputError("{} has no meaning {}; leave it out", setting, when);
  }
}

}  // namespace zq

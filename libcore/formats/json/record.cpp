#include "formats/json/record.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "formats/json/json_text.h"
#include "formats/text/numbers.h"
#include "formats/text/quoting.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

using Json = nlohmann::ordered_json;
using NamedCells = std::vector<std::pair<std::string, std::string>>;

const Json* find_field(const Json& object, std::string_view key) {
  const Json* found = nullptr;
  for (const auto& [name, value] : object.get_ref<const Json::object_t&>()) {
    if (name == key) return &value;
    if (found == nullptr && same_word(name, key)) found = &value;
  }
  return found;
}

template <class Work>
auto in_field(std::string_view key, const Work& work) {
  return located([&] { return "field " + excerpt(key); }, work);
}

double to_real(const Json& value) {
  if (value.is_string()) return parse_real(value.get_ref<const std::string&>());
  if (!value.is_number()) {
    throw InputError("expected a number, found {}",
                     value.is_array() ? "a list" : value.type_name());
  }
  return value.get<double>();
}

template <class Convert>
auto to_list(const Json& value, const Convert& convert) {
  if (!value.is_array()) throw InputError("expected a list, found {}", value.type_name());
  std::vector<decltype(convert(value))> items;
  items.reserve(value.size());
  for (const Json& item : value) items.push_back(convert(item));
  return items;
}

const Json& to_object(const Json& value) {
  if (!value.is_object()) throw InputError("expected an object, found {}", value.type_name());
  return value;
}

Json number(double value) {
  if (!std::isfinite(value)) throw NotReached("a result is not finite");
  return value;
}

Json plain_number(double value) {
  return value == std::round(value) && std::abs(value) < 1e15
             ? Json(static_cast<std::int64_t>(value))
             : number(value);
}

Json number(Complex value, bool complex) {
  return complex ? Json::array({number(value.real()), number(value.imag())}) : number(value.real());
}

Json numbers(const Field& values, bool complex) {
  Json list = Json::array();
  for (const Complex value : values) list.push_back(number(value, complex));
  return list;
}

std::string dump(const Json& value) {
  try {
    return value.dump();
  } catch (const Json::type_error&) {
    throw InputError("some text is not UTF-8; save the file as UTF-8");
  }
}

std::string word_of(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  return value.is_array() ? join(to_list(value, word_of), "x") : dump(value);
}

/// Within these fields, a list of two numbers at this depth is a complex number.
int complex_depth(const std::string& key) {
  if (key == "s" || key == "zeta") return 0;
  return key == "directional" ? 1 : key == "partials" ? 2 : -1;
}

void flatten(const std::string& name, const Json& value, int depth, NamedCells& cells) {
  if (value.is_primitive()) {
    cells.emplace_back(name, value.is_string() ? csv_cell(value.get_ref<const std::string&>())
                             : value.is_null() ? ""
                                               : dump(value));
    return;
  }
  const bool complex = depth == 0 && value.is_array() && value.size() == 2;
  for (const auto& item : value.items()) {
    flatten(name + "_" +
                (!complex            ? item.key()
                 : item.key() == "0" ? "re"
                                     : "im"),
            item.value(), depth - 1, cells);
  }
}

/// Whether a cell would survive as a number. Labels such as 007 or a long serial number would not.
bool is_plain_number(std::string_view cell) {
  const bool digits_only = cell.find_first_not_of("0123456789") == std::string_view::npos;
  return !digits_only || (cell.size() < 16 && (cell.size() == 1 || cell[0] != '0'));
}

}  // namespace

Record::Record() : Record(Json::object()) {}
Record::Record(Json object) : object_(std::make_unique<Json>(std::move(object))) {}
Record::Record(const Record& other) : Record(*other.object_) {}
Record::Record(Record&& other) noexcept = default;
Record::~Record() = default;

Record& Record::operator=(Record other) noexcept {
  object_.swap(other.object_);
  return *this;
}

Record Record::parse(std::string_view text) {
  try {
    Json value = Json::parse(text);
    to_object(value);
    return Record(std::move(value));
  } catch (const Json::exception& error) {
    throw InputError("{}", json_reason(error));
  }
}

Record Record::from_cells(const std::vector<std::string>& names,
                          const std::vector<std::string>& cells) {
  Record record;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::optional<double> value = try_real(cells[k]);
    if (value && std::isfinite(*value) && is_plain_number(cells[k])) {
      record.set(names[k], *value);
    } else if (cells[k].empty()) {
      record.set_null(names[k]);
    } else {
      record.set_text(names[k], cells[k]);
    }
  }
  return record;
}

std::vector<std::string> Record::keys() const {
  std::vector<std::string> names;
  for (const auto& item : object_->items()) names.push_back(item.key());
  return names;
}

bool Record::has(std::string_view key) const {
  const Json* const value = find_field(*object_, key);
  return value != nullptr && !value->is_null();
}

const Json& Record::field(std::string_view key) const {
  const Json* const value = find_field(*object_, key);
  if (value == nullptr || value->is_null()) throw InputError("field {} is missing", excerpt(key));
  return *value;
}

// Growing the object would copy its values, since their keys are const, so they are moved by hand.
Json& Record::slot(std::string_view key) {
  auto& fields = object_->get_ref<Json::object_t&>();
  if (fields.size() == fields.capacity()) {
    Json::object_t larger;
    larger.reserve(2 * fields.size() + 8);
    for (auto& [name, value] : fields) larger.emplace_back(name, std::move(value));
    fields.swap(larger);
  }
  return fields[std::string(key)];
}

double Record::real(std::string_view key) const {
  const Json& value = field(key);
  return in_field(key, [&] { return to_real(value); });
}

Complex Record::complex(std::string_view key) const {
  const std::string name(key);
  if (!has(key) && has(name + "_re")) return {real(name + "_re"), real(name + "_im")};
  const Json& value = field(key);
  return in_field(key, [&]() -> Complex {
    if (value.is_string()) return parse_complex(value.get_ref<const std::string&>());
    return value.is_array() && value.size() == 2 ? Complex(to_real(value[0]), to_real(value[1]))
                                                 : to_real(value);
  });
}

Index Record::integer(std::string_view key, Index least, Index most) const {
  const double value = real(key);
  return in_field(key, [&] { return to_integer(value, least, most); });
}

bool Record::flag(std::string_view key) const {
  if (!has(key)) return false;
  return in_field(key, [&] {
    return choose({"false", "true", "0", "1"}, lower_case(text(key)), "value") % 2 == 1;
  });
}

std::string Record::text(std::string_view key) const { return word_of(field(key)); }

std::vector<double> Record::reals(std::string_view key) const {
  const Json& value = field(key);
  return in_field(key, [&] { return to_list(value, to_real); });
}

std::vector<std::vector<double>> Record::real_lists(std::string_view key) const {
  const Json& value = field(key);
  return in_field(
      key, [&] { return to_list(value, [](const Json& list) { return to_list(list, to_real); }); });
}

Record Record::child(std::string_view key) const {
  const Json& value = field(key);
  return in_field(key, [&] { return Record(to_object(value)); });
}

std::vector<Record> Record::children(std::string_view key) const {
  const Json& value = field(key);
  return in_field(key, [&] {
    return to_list(value, [](const Json& item) { return Record(to_object(item)); });
  });
}

bool Record::holds_object(std::string_view key) const { return field(key).is_object(); }

std::vector<double> Record::plain_numbers(std::string_view key) const {
  const Json& value = field(key);
  if (value.is_number()) return {to_real(value)};
  const auto is_number = [](const Json& item) { return item.is_number(); };
  if (!value.is_array() || !std::all_of(value.begin(), value.end(), is_number)) return {};
  return to_list(value, to_real);
}

std::vector<std::string> Record::words(std::string_view key) const {
  const Json& value = field(key);
  if (value.is_array()) return to_list(value, word_of);
  if (!value.is_object()) return {word_of(value)};
  std::vector<std::string> settings;
  for (const auto& item : value.items())
    settings.push_back(item.key() + "=" + word_of(item.value()));
  return settings;
}

void Record::set(std::string_view key, double value) { slot(key) = plain_number(value); }

void Record::set_text(std::string_view key, std::string_view value) { slot(key) = value; }
void Record::set_flag(std::string_view key, bool value) { slot(key) = value; }
void Record::set_null(std::string_view key) { slot(key) = nullptr; }
void Record::set_reals(std::string_view key, const std::vector<double>& values) {
  set(key, Field(values.begin(), values.end()), false);
}
void Record::set_integers(std::string_view key, const std::vector<Index>& values) {
  slot(key) = values;
}

void Record::set_lists(std::string_view key, const std::vector<double>& values,
                       std::size_t length) {
  Json& lists = slot(key) = Json::array();
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (k % length == 0) {
      lists.push_back(Json::array());
      lists.back().get_ref<Json::array_t&>().reserve(length);
    }
    lists.back().push_back(plain_number(values[k]));
  }
}

void Record::set_children(std::string_view key, std::vector<Record> children) {
  Json& list = slot(key) = Json::array();
  for (Record& child : children) list.push_back(std::move(*child.object_));
}

void Record::set(std::string_view key, Complex value, bool complex) {
  slot(key) = number(value, complex);
}
void Record::set(std::string_view key, const Field& values, bool complex) {
  slot(key) = numbers(values, complex);
}

void Record::set(std::string_view key, const std::vector<Field>& lists, bool complex) {
  Json& outer = slot(key) = Json::array();
  for (const Field& list : lists) outer.push_back(numbers(list, complex));
}

void Record::erase(std::string_view key) { object_->erase(std::string(key)); }

void Record::update(const Record& other) {
  for (const auto& [name, value] : other.object_->get_ref<const Json::object_t&>())
    slot(name) = value;
}

std::string json_list(const std::vector<std::string>& texts) { return dump(Json(texts)); }

std::string Record::json() const { return dump(*object_); }

NamedCells Record::csv_cells() const {
  NamedCells cells;
  for (const auto& item : object_->items())
    flatten(item.key(), item.value(), complex_depth(item.key()), cells);
  return cells;
}

}  // namespace zq

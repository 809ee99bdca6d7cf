#include "formats/json/json_events.h"

#include <nlohmann/json.hpp>

#include "formats/json/json_text.h"
#include "support/error.h"

namespace zq {
namespace {

/// The SAX interface of nlohmann/json.
class Relay {
 public:
  Relay(const JsonText& text, JsonEvents& events) : text_(text), events_(events) {}

 private:
  template <class Event>
  bool pass(const Event& event) {
    located([&] { return text_.place(); }, event);
    return true;
  }

 public:
  bool null() {
    return pass([&] { events_.null(); });
  }
  bool boolean(bool value) {
    return pass([&] { events_.flag(value); });
  }
  bool number_integer(std::int64_t value) {
    return pass([&] { events_.number(static_cast<double>(value)); });
  }
  bool number_unsigned(std::uint64_t value) {
    return pass([&] { events_.number(static_cast<double>(value)); });
  }
  bool number_float(double value, const std::string&) {
    return pass([&] { events_.number(value); });
  }
  bool string(const std::string& value) {
    return pass([&] { events_.text(value); });
  }
  bool key(const std::string& name) {
    return pass([&] { events_.key(name); });
  }
  bool start_object(std::size_t) {
    return pass([&] { events_.open(true); });
  }
  bool start_array(std::size_t) {
    return pass([&] { events_.open(false); });
  }
  bool end_object() {
    return pass([&] { events_.close(); });
  }
  bool end_array() { return end_object(); }
  static bool binary(const nlohmann::json::binary_t&) { return false; }

  bool parse_error(std::size_t, const std::string&, const std::exception& error) {
    return pass([&] { throw InputError("{}", json_reason(error)); });
  }

 private:
  const JsonText& text_;
  JsonEvents& events_;
};

}  // namespace

void parse_json(Input& input, JsonEvents& events) {
  JsonText text(input);
  Relay relay(text, events);
  nlohmann::json::sax_parse(text.begin(), JsonText::Iterator(), &relay);
}

}  // namespace zq

#include "files/studies/experiment.h"

#include <algorithm>
#include <filesystem>

#include "formats/json/record_stream.h"
#include "formats/streams/format_marks.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

namespace fs = std::filesystem;

/// A number that the document holds as one.
class NumberValue : public GivenValue {
 public:
  NumberValue(std::string name, double value)
      : GivenValue(std::move(name), fmt::format("{}", value)), value_(value) {}
  [[nodiscard]] double real() const override { return value_; }

 private:
  double value_;
};

/// A field of a record, to which it refers. Any field may also be written as text.
class FieldValue : public GivenValue {
 public:
  FieldValue(const Record& record, const std::string& key, fs::path folder)
      : GivenValue("field " + excerpt(key), join(record.words(key), ",")),
        record_(record),
        key_(key),
        folder_(std::move(folder)) {}

  [[nodiscard]] double real() const override {
    const std::vector<double> numbers = record_.plain_numbers(key_);
    return numbers.size() == 1 ? numbers[0] : GivenValue::real();
  }
  [[nodiscard]] Complex complex() const override { return record_.complex(key_); }
  [[nodiscard]] std::string path() const override { return folder_ / record_.text(key_); }
  /// A list holds its items.
  [[nodiscard]] std::string formula() const override { return join(record_.words(key_), ";"); }
  [[nodiscard]] bool on() const override {
    return choose({"false", "true"}, text(), "value of " + key_) == 1;
  }

  [[nodiscard]] std::vector<std::unique_ptr<GivenValue>> items() const override {
    std::vector<std::unique_ptr<GivenValue>> values;
    for (const double number : record_.plain_numbers(key_))
      values.push_back(std::make_unique<NumberValue>(name(), number));
    if (values.empty()) return GivenValue::items();
    return values;
  }

  [[nodiscard]] ShapeParameters parameters() const override {
    if (!record_.holds_object(key_)) return GivenValue::parameters();
    const Record object = record_.child(key_);
    ShapeParameters values;
    for (const std::string& parameter : object.keys())
      values.emplace_back(parameter, FieldValue(object, parameter, folder_).real());
    return values;
  }

 private:
  const Record& record_;
  std::string key_;
  fs::path folder_;
};

/// The setting that a key names, in any letter case and with dashes or underscores. None for the
/// keys that give the document its structure.
std::optional<Setting> setting_of(const std::string& key) {
  const std::vector<std::string> structural{"format",      "version", "title",
                                            "description", "quick",   "studies"};
  std::string name = lower_case(key);
  if (contains(structural, name)) return std::nullopt;
  std::replace(name.begin(), name.end(), '-', '_');
  for (const Setting setting : Choices::settings()) {
    if (name_of(setting) == name) return setting;
  }
  throw InputError("unknown field {}; the fields are convergence's flags without their dashes",
                   excerpt(key));
}

/// Completes `choices` from the levels, of which later ones override earlier ones. A field that is
/// overridden is not read, and a null leaves its setting to the default.
Choices completed(Choices choices, const std::vector<Record>& levels, const fs::path& folder) {
  std::vector<Setting> settled;
  if (names_a_shape(choices)) {
    settled = {Setting::shape, Setting::formula, Setting::set, Setting::grid, Setting::open};
    settled.insert(settled.end(), kShapeFiles.begin(), kShapeFiles.end());
  }
  for (Index level = std::ssize(levels) - 1; level >= 0; --level) {
    const Record& record = levels[level];
    std::vector<std::string> keys = record.keys();
    std::reverse(keys.begin(), keys.end());
    for (const std::string& key : keys) {
      const std::optional<Setting> setting = setting_of(key);
      if (!setting || choices.has(*setting) || contains(settled, *setting)) continue;
      settled.push_back(*setting);
      if (record.has(key)) choices.read(*setting, FieldValue(record, key, folder));
    }
  }
  return choices;
}

}  // namespace

std::string find_experiment(const std::string& name) {
  std::error_code error;
  if (name == "-" || (fs::exists(name, error) && !fs::is_directory(name, error)) ||
      name.find('/') != std::string::npos)
    return name;
  const fs::path folder = fs::read_symlink("/proc/self/exe", error).parent_path().parent_path() /
                          "share/zetaquad/experiments";
  std::vector<std::string> known;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().stem() == name || entry.path().filename() == name) return entry.path();
    known.push_back(entry.path().stem());
  }
  std::sort(known.begin(), known.end());
  throw InputError("{} is neither a file nor an installed experiment ({})", excerpt(name),
                   join(known));
}

Experiment read_experiment(Input& input, const std::string& folder, bool quick,
                           const Choices& overrides) {
  if (!find_json(input))
    throw InputError("{} is not an experiment: expected a JSON object", input.name());
  Experiment experiment;
  RecordReader(input).for_each([&](const Record& record) {
    if (record.has("format")) check_format_name(record.text("format"), "zetaquad-experiment");
    if (record.has("version")) check_format_version(record.real("version"), 1);
    if (record.has("title")) experiment.title = record.text("title");
    for (const Record& study :
         record.has("studies") ? record.children("studies") : std::vector<Record>(1)) {
      std::vector<Record> levels;
      for (const Record* level : {&record, &study}) {
        levels.push_back(*level);
        if (quick && level->has("quick")) levels.push_back(level->child("quick"));
      }
      experiment.studies.push_back(completed(overrides, levels, folder));
    }
  });
  if (experiment.studies.empty()) throw InputError("{} has no studies", input.name());
  return experiment;
}

}  // namespace zq

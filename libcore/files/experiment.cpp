#include "files/experiment.h"

#include <algorithm>
#include <filesystem>

#include "files/study_settings.h"
#include "formats/format_marks.h"
#include "formats/numbers.h"
#include "formats/record_stream.h"
#include "formats/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

namespace fs = std::filesystem;

void apply_field(const Record& record, const std::string& key, const fs::path& folder,
                 Settings& settings) {
  std::string flag = "--" + lower_case(key);
  std::replace(flag.begin(), flag.end(), '_', '-');
  if (!contains(study_flags(), flag)) {
    throw InputError("unknown field {}; the fields are convergence's flags without their dashes",
                     excerpt(key));
  }
  if (!record.has(key)) return settings.erase(flag);
  std::vector<std::string> words = record.words(key);
  if (flag == "--wavenumber") words = {complex_text(record.complex(key))};
  if (flag == "--file" || flag == "--sources") words = {folder / record.text(key)};
  if (flag == "--adaptive" || flag == "--open") {
    if (choose({"false", "true"}, record.text(key), "value of " + key) == 0)
      return settings.erase(flag);
    words.clear();
  }
  settings.set(flag, words);
}

void apply_fields(const Record& record, const fs::path& folder, Settings& settings) {
  const std::vector<std::string> structural{"format",      "version", "title",
                                            "description", "quick",   "studies"};
  for (const std::string& key : record.keys()) {
    if (!contains(structural, lower_case(key))) apply_field(record, key, folder, settings);
  }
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

Experiment read_experiment(Input& input, const std::string& folder, bool quick) {
  if (!find_json(input))
    throw InputError("{} is not an experiment: expected a JSON object", input.name());
  Experiment experiment;
  RecordReader(input).for_each([&](const Record& record) {
    if (record.has("format")) check_format_name(record.text("format"), "zetaquad-experiment");
    if (record.has("version")) check_format_version(record.real("version"), 1);
    if (record.has("title")) experiment.title = record.text("title");
    for (const Record& study :
         record.has("studies") ? record.children("studies") : std::vector<Record>(1)) {
      Settings& settings = experiment.studies.emplace_back();
      for (const Record* level : {&record, &study}) {
        apply_fields(*level, folder, settings);
        if (quick && level->has("quick")) apply_fields(level->child("quick"), folder, settings);
      }
    }
  });
  if (experiment.studies.empty()) throw InputError("{} has no studies", input.name());
  return experiment;
}

}  // namespace zq

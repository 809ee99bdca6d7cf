#include "io/experiment.h"

#include <algorithm>
#include <filesystem>

#include "io/flag_groups.h"
#include "io/record_stream.h"
#include "io/text.h"
#include "io/vector_files.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

namespace fs = std::filesystem;

void apply_field(const Record& record, const std::string& key, const fs::path& folder,
                 Settings& settings) {
  std::string flag = "--" + lower_case(key);
  std::replace(flag.begin(), flag.end(), '_', '-');
  if (std::find(study_flags().begin(), study_flags().end(), flag) == study_flags().end()) {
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
    if (std::find(structural.begin(), structural.end(), lower_case(key)) == structural.end())
      apply_field(record, key, folder, settings);
  }
}

/// Parses each item of a list, which must not repeat.
template <class Parse>
auto parse_list(const Settings& settings, const std::string& flag, const std::string& otherwise,
                const Parse& parse) {
  std::vector<decltype(parse(otherwise))> items;
  for (const std::string& word :
       split(otherwise.empty() ? settings.text(flag) : settings.text_or(flag, otherwise), ',')) {
    const auto item = located([&] { return flag; }, [&] { return parse(word); });
    if (std::find(items.begin(), items.end(), item) != items.end())
      throw InputError("{} lists {} twice", flag, excerpt(word));
    items.push_back(item);
  }
  return items;
}

/// --kernel, or else all kernels of --pde.
std::vector<Kernel> self_kernels(const Settings& settings, int dimension) {
  std::vector<std::string> names = settings.list("--kernel");
  if (names.empty()) {
    const std::string pde = pde_names()[settings.choice<int>("--pde", pde_names(), 0)];
    names = kernel_names(3);
    std::erase_if(names, [&](const std::string& name) { return !name.starts_with(pde); });
  }
  return make_kernels(names, dimension, kernel_parameters(settings));
}

void choose_problem(const Settings& settings, Study& study) {
  const int dimension = study.shape->dimension();
  const std::string context = "for --problem " + settings.text("--problem");
  if (study.kind != StudyKind::green) settings.forbid({"--stride"}, context);
  if (!study.solves())
    settings.forbid({"--formulation", "--plane-wave", "--max-iterations"}, context);
  if (study.kind == StudyKind::self) {
    settings.forbid({"--sources", "--side"}, context);
    study.kernels = self_kernels(settings, dimension);
    study.name = settings.text_or("--name", "self");
    return;
  }
  settings.allow_one_of({"--sources", "--plane-wave"});
  settings.allow_one_of({"--pde", "--kernel"});
  // These problems take all kernels of a PDE, so a kernel's name only chooses that.
  Settings with_pde = settings;
  if (settings.has("--kernel")) with_pde.set("--pde", {split(settings.text("--kernel"), '-')[0]});
  study.problem = problem_settings(with_pde);
  study.problem.condition =
      study.kind == StudyKind::neumann ? Condition::neumann : Condition::dirichlet;
  study.name = settings.text_or("--name", pde_names()[static_cast<int>(study.problem.pde)]);
  if (settings.has("--plane-wave")) study.plane_wave = plane_wave_direction(settings, dimension);
  if (settings.has("--sources"))
    study.sources =
        read_sources(settings.text("--sources"), study.problem.source_kernel(dimension));
}

}  // namespace

const std::vector<std::string>& study_flags() {
  static const std::vector<std::string> flags = split(
      "--name,--problem,--shape,--set,--file,--grid,--open,--pde,--kernel,--wavenumber,--viscosity,"
      "--power,--offset,--schemes,--orders,--sizes,--adaptive,--stride,--side,--formulation,"
      "--sources,--plane-wave,--tolerance,--sum-tolerance,--summation,--max-iterations",
      ',');
  return flags;
}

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
    if (record.has("format") && record.text("format") != "zetaquad-experiment")
      throw InputError("format {} is not \"zetaquad-experiment\"", excerpt(record.text("format")));
    if (record.has("version") && record.real("version") != 1)
      throw InputError("format version {} is unknown; this release reads version 1",
                       record.real("version"));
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

Study make_study(const Settings& settings) {
  Study study;
  study.kind = settings.choice<StudyKind>("--problem", study_names());
  study.settings = solve_settings(settings);
  study.stride = settings.integer("--stride", 1, limits::kNodes);
  study.sizes = parse_list(settings, "--sizes", "", parse_size);
  study.schemes = parse_list(settings, "--schemes", "unified", [](const std::string& name) {
    return static_cast<Scheme>(choose(scheme_names(), name, "scheme"));
  });
  settings.allow_one_of({"--shape", "--file"}, true);
  study.shape = std::make_shared<Shape>(shape_settings(settings));
  study.orders =
      parse_list(settings, "--orders",
                 std::to_string(*CorrectionSettings().resolved(study.shape->dimension()).order),
                 [](const std::string& word) {
                   return static_cast<int>(parse_integer(word, 1, limits::kCurveOrder));
                 });
  choose_problem(settings, study);
  study.check();
  return study;
}

}  // namespace zq

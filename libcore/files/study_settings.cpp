#include "files/study_settings.h"

#include <algorithm>

#include "files/flag_groups.h"
#include "files/vector_files.h"
#include "formats/numbers.h"
#include "formats/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Parses each item of a list, which must not repeat.
template <class Parse>
auto parse_list(const Settings& settings, const std::string& flag, const std::string& otherwise,
                const Parse& parse) {
  std::vector<decltype(parse(otherwise))> items;
  for (const std::string& word :
       split(otherwise.empty() ? settings.text(flag) : settings.text_or(flag, otherwise), ',')) {
    const auto item = located([&] { return flag; }, [&] { return parse(word); });
    if (contains(items, item)) throw InputError("{} lists {} twice", flag, excerpt(word));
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
  if (settings.has("--sources")) {
    study.sources =
        read_sources(settings.text("--sources"), study.problem.source_kernel(dimension));
  }
}

}  // namespace

const std::vector<std::string>& study_flags() {
  static const std::vector<std::string> flags = split(
      "--name,--problem,--shape,--set,--file,--grid,--open,--pde,--kernel,--wavenumber,--viscosity,"
      "--power,--offset,--schemes,--orders,--sizes,--adaptive,--stride,--side,--formulation,--"
      "sources,--plane-wave,--tolerance,--sum-tolerance,--summation,--max-iterations",
      ',');
  return flags;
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

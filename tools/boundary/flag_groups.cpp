#include "flag_groups.h"

#include "chosen.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {

std::vector<std::string> choice_flags() {
  std::vector<std::string> flags;
  for (const Setting setting : Choices::settings()) flags.push_back(spelling_of(setting));
  return flags;
}

Choices choices_of(const Settings& flags) {
  Choices choices;
  for (const Setting setting : Choices::settings()) {
    const std::string flag = spelling_of(setting);
    if (flags.has(flag)) choices.read(setting, GivenValue(flag, flags.text(flag)));
  }
  return choices;
}

KernelParameters kernel_parameters(const Settings& flags) {
  return chosen_parameters(choices_of(flags));
}

ZetaChoice rule_choice(const Settings& flags, Scheme default_scheme) {
  return {.scheme = scheme_for(choices_of(flags),
                               flags.choice<Scheme>("--scheme", scheme_names(), default_scheme)),
          .order = flags.integer("--order", 1, limits::kCurveOrder),
          .adaptive = flags.has("--adaptive")};
}

Problem problem_settings(const Settings& flags) { return chosen_problem(choices_of(flags)); }

std::optional<Shard> shard_of(const Settings& flags) {
  if (!flags.has("--shard")) return std::nullopt;
  const Shard shard =
      located([] { return "--shard"; }, [&] { return Shard::parse(flags.text("--shard")); });
  if (flags.text_or("--format", "mtx") != "mtx")
    throw InputError("shards are Matrix Market; choose another format when you --merge them");
  return shard;
}

}  // namespace zq

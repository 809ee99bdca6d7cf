// The main that all tools share. CLI11 only splits the command line; every value stays text until
// common/settings.h reads it, since CLI11's own conversions accept NaN and octal numbers.
#include <sys/resource.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <cmath>
#include <cstdio>
#include <fstream>

#include "formats/streams/input.h"
#include "formats/text/text.h"
#include "help.h"
#include "release.h"
#include "support/error.h"
#include "support/heap.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/progress.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Prints what `make man` puts into the man page.
constexpr const char* kManFlag = "--man-sections";

void report(const std::string& text) {
  Progress::erase();
  std::ignore = std::fputs(text.c_str(), stderr);
}

void print(const std::string& text) {
  Output output("-");
  output.write(text);
  output.commit();
}

Invocation parse(const Tool& tool, int argc, char** argv) {
  Invocation invocation{argv[0], {}, {}};
  CLI::App app;
  app.set_help_flag();
  Options options = all_options(tool);
  options.push_back({kManFlag, "", ""});
  for (const Option& option : options) {
    if (option.value.empty()) {
      app.add_flag(option.flags)->disable_flag_override();
    } else {
      app.add_option(option.flags)
          ->expected(1)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    }
  }
  const CLI::Option* const operands =
      app.add_option("operands")->expected(0, -1)->allow_extra_args();
  try {
    app.parse(argc, argv);
  } catch (const CLI::ExtrasError& error) {
    std::vector<std::string> known;
    for (const Option& option : all_options(tool)) known.push_back(split(option.flags, ',').back());
    for (const std::string& word : app.remaining()) {
      const std::string meant =
          nearest(known, (word.starts_with("--") ? "" : "-") + word.substr(0, word.find('=')));
      if (!meant.empty())
        throw InputError("unknown flag {}; did you mean {}? See --help", excerpt(word), meant);
    }
    throw InputError("{}; see --help", printable(error.what()));
  } catch (const CLI::ParseError& error) {
    throw InputError("{}; see --help", printable(error.what()));
  }

  invocation.operands = operands->results();
  for (const Option& option : options) {
    const std::string key = split(option.flags, ',').back();
    const std::vector<std::string>& values = app.get_option(key)->results();
    if (values.size() > 1 && !option.repeats && !option.value.empty())
      throw InputError("{} is given more than once", key);
    if (!values.empty())
      invocation.flags.set(key, option.value.empty() ? std::vector<std::string>() : values);
  }
  return invocation;
}

/// getrusage also counts the parent's memory at the fork, so Linux's own figure comes first.
double peak_kibibytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double peak = 0; word == "VmHWM:" && status >> peak) return peak;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss);
}

void report_statistics(const Stopwatch& watch) {
  const std::optional<double> error = run_statistics().estimated_error;
  const auto number = [](std::optional<double> value) {
    return value && std::isfinite(*value) ? fmt::format("{:.2e}", *value) : "null";
  };
  std::string parts;
  for (const auto& [name, part] : run_statistics().budget)
    parts += fmt::format(R"(,"{}_error":{})", name, number(part));
  for (const auto& [name, value] : run_statistics().others)
    parts += fmt::format(R"(,"{}":{})", name, number(value));
  const double read = PhaseTimer::total(Phase::read);
  const double write = PhaseTimer::total(Phase::write);
  report(fmt::format(
      R"({{"read_seconds":{:.6f},"compute_seconds":{:.6f},"write_seconds":{:.6f},"threads":{},"peak_megabytes":{:.1f},"estimated_error":{},"refined_rows":{}{}}})"
      "\n",
      read, std::max(watch.seconds() - read - write, 0.0), write, thread_count(),
      peak_kibibytes() * 1024e-6, number(error), run_statistics().refined_rows, parts));
}

void run(const Tool& tool, int argc, char** argv) {
  const Invocation invocation = parse(tool, argc, argv);
  const Settings& flags = invocation.flags;
  if (flags.has("--help")) return print(help_text(tool));
  if (flags.has("--version")) return print(tool.name + " (zetaquad) " + release_name() + "\n");
  if (flags.has(kManFlag)) return print(man_sections(tool));
  if (argc == 1 && isatty(STDIN_FILENO) != 0) throw WouldWait();

  if (const auto threads = flags.integer("--threads", 1, limits::kThreads))
    set_thread_count(*threads);
  if (!flags.has("--quiet")) {
    Progress::enable(isatty(STDERR_FILENO) != 0);
    set_warning_handler(
        [name = tool.name, last = std::string()](const std::string& message) mutable {
          if (std::exchange(last, message) != message)
            report(fmt::format("{}: warning: {}\n", name, message));
        });
  }
  const Stopwatch watch;
  tool.run(invocation);
  if (flags.has("--stats")) report_statistics(watch);
}

int exit_status(int argc, char** argv) {
  spell_settings_with(flag_of);
  const Tool tool = declare_tool();
  const auto fail = [&](const char* message, int status) {
    report(fmt::format("{}: error: {}{}{}\n", tool.name, message,
                       remark_on_failure().empty() ? "" : ". ", remark_on_failure()));
    return status;
  };
  try {
    run(tool, argc, argv);
    return 0;
  } catch (const WouldWait&) {
    report(fmt::format("{}Give a file, or pipe the input in. See {} --help.\n", usage_text(tool),
                       tool.name));
    return InputError::kExitStatus;
  } catch (const InputError& error) {
    return fail(error.what(), InputError::kExitStatus);
  } catch (const std::bad_alloc&) {
    return fail(
        "out of memory while computing; use fewer nodes, targets or threads, or a lower order",
        NotReached::kExitStatus);
  } catch (const std::exception& error) {
    return fail(error.what(), NotReached::kExitStatus);
  }
}

}  // namespace

RunStatistics& run_statistics() {
  static RunStatistics statistics;
  return statistics;
}

std::string& remark_on_failure() {
  static std::string remark;
  return remark;
}

std::string Invocation::input_path() const {
  if (operands.size() > 1)
    throw InputError("unexpected argument {}; see --help", excerpt(operands[1]));
  return operands.empty() ? "-" : operands[0];
}

}  // namespace zq

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  zq::prepare_heap();
  return zq::exit_status(argc, argv);
}

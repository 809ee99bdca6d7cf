#pragma once

#include <functional>
#include <string>
#include <vector>

#include "formats/streams/output.h"
#include "settings.h"

namespace zq {

struct Option {
  /// "--order", or "-o,--output"; the last name is its key in the settings.
  std::string flags;
  /// The name of its value; empty for a switch.
  std::string value;
  std::string help;
  bool repeats = false;
};
using Options = std::vector<Option>;

/// Options under one heading.
struct OptionGroup {
  std::string title;
  Options options;
};

struct Example {
  std::string purpose;
  std::string command;
};

struct Invocation {
  /// As it was typed.
  std::string program;
  Settings flags;
  std::vector<std::string> operands;

  /// The one operand, or "-" without any.
  [[nodiscard]] std::string input_path() const;
  [[nodiscard]] std::string output_path() const { return flags.text_or("--output", "-"); }
};

/// The one declaration behind a tool's parsing, its --help, and its man page's options and
/// examples.
struct Tool {
  std::string name;
  std::string summary;
  /// Each without the tool's name.
  std::vector<std::string> usages;
  /// In groups, some of which tools share.
  std::vector<OptionGroup> options;
  std::vector<Example> examples;
  void (*run)(const Invocation&) = nullptr;
};

/// What a run adds to --stats.
struct RunStatistics {
  std::optional<double> estimated_error;
  Index refined_rows = 0;
  /// The estimate's parts, by name.
  std::vector<std::pair<std::string, double>> budget{};
  /// A tool's own figures, by name.
  std::vector<std::pair<std::string, double>> others{};
};
RunStatistics& run_statistics();

/// A sentence that follows the message of any error.
std::string& remark_on_failure();

/// Each tool's file defines this, and the shared main calls it.
Tool declare_tool();

}  // namespace zq

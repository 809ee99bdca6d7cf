#include "help.h"

#include <fmt/format.h>

#include "formats/text/text.h"
#include "options.h"
#include "support/messages.h"

namespace zq {
namespace {

std::string wrapped(std::string_view text, std::size_t indent) {
  constexpr std::size_t kWidth = 78;
  std::vector<std::string_view> words;
  split_words(text, words);
  std::string result;
  std::string line;
  for (const std::string_view word : words) {
    if (!line.empty() && line.size() + 1 + word.size() > kWidth)
      result += std::exchange(line, "") + "\n";
    line.append(line.empty() ? indent : 1, ' ').append(word);
  }
  return result + line + "\n";
}

std::string heading(const Option& option) {
  return join(split(option.flags, ',')) + (option.value.empty() ? "" : " " + option.value);
}

/// Keeps roff from reading text as a request or an escape. In code, it also keeps dashes and quotes
/// plain.
std::string roff(std::string_view text, bool code) {
  std::string result = text.starts_with('.') || text.starts_with('\'') ? "\\&" : "";
  for (const char c : text) {
    result += c == '\\'           ? "\\e"
              : code && c == '-'  ? "\\-"
              : code && c == '\'' ? "\\(aq"
                                  : std::string(1, c);
  }
  return result;
}

/// A group without a title goes on from the one before.
std::vector<OptionGroup> groups_of(const Tool& tool) {
  std::vector<OptionGroup> groups = tool.options;
  groups.push_back(common_options());
  return groups;
}

}  // namespace

Options all_options(const Tool& tool) {
  Options options;
  for (const OptionGroup& group : groups_of(tool))
    options.insert(options.end(), group.options.begin(), group.options.end());
  return options;
}

std::string usage_text(const Tool& tool) {
  std::string text;
  for (const std::string& usage : tool.usages)
    text += fmt::format("{} {} {}\n", text.empty() ? "Usage:" : "      ", tool.name, usage);
  return text;
}

std::string help_text(const Tool& tool) {
  std::string text =
      wrapped(tool.name + ": " + tool.summary, 0) + "\n" + usage_text(tool) + "\nOptions:\n";
  for (const OptionGroup& group : groups_of(tool)) {
    if (!group.title.empty()) text += fmt::format(" {}:\n", group.title);
    for (const Option& option : group.options)
      text += fmt::format("  {}\n{}", heading(option), wrapped(option.help, 6));
  }
  text += fmt::format("\nSee {}(1) and zetaquad(7).\n\nExamples:\n", tool.name);
  for (const Example& example : tool.examples) {
    text += fmt::format("  # {}\n", example.purpose);
    for (const std::string& line : split(example.command, '\n'))
      text += fmt::format("  {}\n", line);
  }
  return text;
}

std::string man_sections(const Tool& tool) {
  std::vector<std::string> usages;
  for (const std::string& usage : tool.usages) {
    usages.push_back(
        fmt::format(".B {}\n{}", roff(tool.name, true), wrapped(roff(usage, true), 0)));
  }
  std::string text = ".SH SYNOPSIS\n" + join(usages, ".br\n") + ".SH OPTIONS\n";
  for (const OptionGroup& group : groups_of(tool)) {
    if (!group.title.empty()) text += fmt::format(".SS {}\n", group.title);
    for (const Option& option : group.options)
      text += fmt::format(".TP\n.B {}\n{}", roff(heading(option), true),
                          wrapped(roff(option.help, false), 0));
  }
  std::vector<std::string> examples;
  for (const Example& example : tool.examples) {
    std::string& entry =
        examples.emplace_back(wrapped(roff(example.purpose, false) + ":", 0) + ".IP\n.EX\n");
    for (const std::string& line : split(example.command, '\n')) entry += roff(line, true) + "\n";
    entry += ".EE\n";
  }
  return text + ".SH EXAMPLES\n" + join(examples, ".PP\n");
}

}  // namespace zq

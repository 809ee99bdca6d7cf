#include "files/studies/picture.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>

#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Runs gnuplot on a script and returns what it prints, or nothing if it fails or is absent.
std::optional<std::string> run_gnuplot(const std::string& script) {
  const auto close_file = [](std::FILE* file) { std::ignore = std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close_file)> in(std::tmpfile(), close_file);
  const std::unique_ptr<std::FILE, decltype(close_file)> out(std::tmpfile(), close_file);
  if (!in || !out || std::fputs(script.c_str(), in.get()) < 0 ||
      std::fseek(in.get(), 0, SEEK_SET) != 0) {
    throw NotReached("cannot write a temporary file for gnuplot");
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(in.get()), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, fileno(out.get()), STDOUT_FILENO);
  std::string program = "gnuplot";
  std::string no_start_up_file = "-d";
  const std::array<char*, 3> arguments{program.data(), no_start_up_file.data(), nullptr};
  // The script is UTF-8, and gnuplot warns of that in the bare locale of a batch job.
  std::string locale = "LC_ALL=C.UTF-8";
  std::vector<char*> variables{locale.data()};
  for (char** each = environ; *each != nullptr; ++each) {
    if (!std::string_view(*each).starts_with("LC_ALL=")) variables.push_back(*each);
  }
  variables.push_back(nullptr);
  pid_t child = 0;
  int status =
      posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), variables.data());
  posix_spawn_file_actions_destroy(&actions);
  if (status != 0 || waitpid(child, &status, 0) < 0 || status != 0) return std::nullopt;

  std::string picture(lseek(fileno(out.get()), 0, SEEK_END), '\0');
  if (pread(fileno(out.get()), picture.data(), picture.size(), 0) != std::ssize(picture))
    return std::nullopt;
  return picture;
}

std::string terminal_for(const std::string& path) {
  const std::string ending = lower_case(std::filesystem::path(path).extension().string());
  if (ending != ".svg" && ending != ".png")
    throw InputError("{} {} must end in .svg or .png", Setting::plot, excerpt(path));
  std::string terminal = ending == ".svg" ? "svg" : "pngcairo";
  if (!run_gnuplot("set terminal " + terminal + "\n")) {
    throw InputError("{} needs gnuplot, which is not on the PATH; install the package gnuplot-nox",
                     Setting::plot);
  }
  return terminal;
}

}  // namespace

std::string gnuplot_literal(std::string_view text) {
  std::string result(1, '\'');
  for (const char c : printable(text)) result += c == '\'' ? "\u2019" : std::string(1, c);
  return result + (text.ends_with('\\') ? " '" : "'");
}

Picture::Picture(const std::string& path) : terminal_(terminal_for(path)), output_(path) {}

void Picture::draw(const std::string& script) {
  const std::optional<std::string> picture = run_gnuplot(
      fmt::format("set encoding utf8\n"
                  "set terminal {} size 900,560 noenhanced font 'sans,12' background 'white'\n"
                  "set grid lc rgb '#cccccc'\n"
                  "set key outside right top Left reverse\n{}",
                  terminal_, script));
  if (!picture) throw NotReached("gnuplot failed to draw the plot");
  output_.write(*picture);
  output_.commit();
}

}  // namespace zq

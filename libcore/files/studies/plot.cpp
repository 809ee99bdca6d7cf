#include "files/studies/plot.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <map>
#include <set>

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
  pid_t child = 0;
  int status = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (status != 0 || waitpid(child, &status, 0) < 0 || status != 0) return std::nullopt;

  std::string picture(lseek(fileno(out.get()), 0, SEEK_END), '\0');
  if (pread(fileno(out.get()), picture.data(), picture.size(), 0) != std::ssize(picture))
    return std::nullopt;
  return picture;
}

/// Gnuplot substitutes nothing within single quotes. An apostrophe becomes a typographic one, so
/// that no text can end them.
std::string literal(std::string_view text) {
  std::string result(1, '\'');
  for (const char c : printable(text)) result += c == '\'' ? "\u2019" : std::string(1, c);
  return result + (text.ends_with('\\') ? " '" : "'");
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

/// Numbers the distinct values in the order they first come, from 0.
template <class Key>
std::size_t number_of(std::map<Key, std::size_t>& numbers, const Key& key) {
  return numbers.try_emplace(key, numbers.size()).first->second;
}

/// Colour stands for the order, the mark for the quantity and the dashes for the scheme, so the
/// legend has a line for each of those and not for each series.
class Script {
 public:
  void add(const RowSeries& rows) {
    const StudyRow& first = rows.front();
    const std::string name = fmt::format("$series{}", parts_.size());
    data_ += name + " << END\n";
    for (const StudyRow& row : rows) {
      const double error = std::max(row.error, kLeastError);
      data_ += fmt::format("{} {}\n", row.h, error);
      least_ = std::min(least_, error);
      most_ = std::max(most_, error);
      steps_.insert(row.h);
      // The reference slope passes a little below the order's most accurate point above the floor.
      StudyRow& anchor = anchors_.try_emplace(row.order, row).first->second;
      if (row.error > 30 * row.floor && row.error < anchor.error) anchor = row;
    }
    data_ += "END\n";
    parts_.push_back(fmt::format("{} with linespoints lc rgb '{}' pt {} dt {} lw 1.5 notitle", name,
                                 colour(first.order), mark(first.label()), dashes(first.scheme)));
  }

  std::string text(const std::string& terminal, const std::string& title) {
    std::vector<std::string> parts = parts_;
    for (const auto& [order, anchor] : anchors_) {
      parts.push_back(fmt::format("{:e} * (x / {:e})**{} with lines lc rgb '{}' dt 3 notitle",
                                  std::max(anchor.error, kLeastError) / 3, anchor.h, order,
                                  colour(order)));
      parts.push_back(fmt::format("keyentry with lines lc rgb '{}' lw 3 title 'order {}'",
                                  colour(order), order));
    }
    parts.emplace_back("keyentry with lines lc rgb 'black' dt 3 title 'nominal slope'");
    for (const auto& entry : schemes_) {
      parts.push_back(fmt::format("keyentry with lines lc rgb 'black' dt {} title {}",
                                  dashes(entry.first), literal(entry.first)));
    }
    for (const auto& entry : labels_) {
      parts.push_back(fmt::format("keyentry with points lc rgb 'black' pt {} title {}",
                                  mark(entry.first), literal(entry.first)));
    }
    return fmt::format(
        "set encoding utf8\n"
        "set terminal {} size 900,560 noenhanced font 'sans,12' background 'white'\n"
        "set title {}\n"
        "set logscale xy\n"
        "set xlabel 'h'\n"
        "set ylabel 'relative error'\n"
        "set format y '%.0e'\n"
        "set grid lc rgb '#cccccc'\n"
        "set key outside right top Left reverse\n"
        "set xtics ({})\n"
        "set xrange [{:e}:{:e}]\n"
        "set yrange [{:e}:{:e}]\n"
        "{}plot {}\n",
        terminal, literal(title), tics(), *steps_.begin() / 1.15, *steps_.rbegin() * 1.15,
        least_ / 10, most_ * 5, data_, join(parts));
  }

 private:
  static constexpr double kLeastError = 1e-17;

  /// The steps themselves, leaving out those that would crowd.
  [[nodiscard]] std::string tics() const {
    std::vector<std::string> labels;
    double last = 0;
    for (const double h : steps_) {
      if (h < last * std::pow(*steps_.rbegin() / *steps_.begin(), 0.14)) continue;
      labels.push_back(fmt::format("'{:.3g}' {:e}", h, h));
      last = h;
    }
    return join(labels);
  }

  /// Okabe and Ito's palette, which colour-blind readers can tell apart.
  const char* colour(int order) {
    constexpr std::array kColours{"#d55e00", "#0072b2", "#009e73", "#cc79a7",
                                  "#e69f00", "#56b4e9", "#000000"};
    return kColours[number_of(orders_, order) % kColours.size()];
  }
  int mark(const std::string& label) {
    constexpr std::array kMarks{7, 9, 5, 13, 6, 8, 4, 12, 2, 3, 11, 10};
    return kMarks[number_of(labels_, label) % kMarks.size()];
  }
  int dashes(const std::string& scheme) {
    return std::array{1, 2, 4, 5}[number_of(schemes_, scheme) % 4];
  }

  std::string data_;
  std::vector<std::string> parts_;
  std::map<int, std::size_t> orders_;
  std::map<std::string, std::size_t> labels_;
  std::map<std::string, std::size_t> schemes_;
  std::map<int, StudyRow> anchors_;
  std::set<double> steps_;
  double least_ = 1e300;
  double most_ = 0;
};

}  // namespace

ConvergencePlot::ConvergencePlot(const std::string& path)
    : terminal_(terminal_for(path)), output_(path) {}

void ConvergencePlot::draw(const std::string& title, const std::vector<RowSeries>& series) {
  Script script;
  for (const RowSeries& rows : series) script.add(rows);
  const std::optional<std::string> picture = run_gnuplot(script.text(terminal_, title));
  if (!picture) throw NotReached("gnuplot failed to draw the plot");
  output_.write(*picture);
  output_.commit();
}

}  // namespace zq

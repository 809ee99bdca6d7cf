#include "formats/streams/output.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <tuple>
#include <utility>

#include "support/error.h"
#include "support/messages.h"
#include "support/progress.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

namespace fs = std::filesystem;

constexpr std::array kFatalSignals{SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGPIPE,
                                   SIGXCPU, SIGABRT, SIGALRM, SIGUSR1, SIGUSR2};

/// The temporary files that exist, where a signal handler can find them.
std::array<std::atomic<const char*>, 64> temporaries;

void remove_temporaries() {
  for (const auto& slot : temporaries) {
    if (const char* path = slot) unlink(path);
  }
}

/// Of KeptLines: its remark, and its file if nobody else has named that.
std::atomic<const char*> last_words;
std::atomic<const char*> unnamed_kept_file;

// A reader that closes the pipe wants nothing more.
extern "C" void die_cleanly(int number) {
  remove_temporaries();
  const char* const words = last_words;
  if (number != SIGPIPE && words != nullptr)
    std::ignore = ::write(STDERR_FILENO, words, std::strlen(words));
  if (const char* path = unnamed_kept_file; number == SIGPIPE && path != nullptr) unlink(path);
  std::ignore = std::signal(number, SIG_DFL);
  std::ignore = std::raise(number);
}

void guard_against_signals() {
  [[maybe_unused]] static const bool installed = [] {
    for (const int number : kFatalSignals) {
      // A signal that is ignored, as under nohup, or handled, as by libFuzzer, stays so.
      struct sigaction previous {};
      sigaction(number, nullptr, &previous);
      if (previous.sa_handler == SIG_DFL || number == SIGPIPE)
        std::ignore = std::signal(number, die_cleanly);
    }
    // Past a limit on file size, a write should fail as on a full disk.
    std::ignore = std::signal(SIGXFSZ, SIG_IGN);
    // The OpenMP runtime calls exit() when it cannot start a thread.
    return std::atexit(remove_temporaries) == 0;
  }();
}

void replace_slot(const char* old_path, const char* new_path) {
  for (auto& slot : temporaries) {
    const char* expected = old_path;
    if (slot.compare_exchange_strong(expected, new_path)) return;
  }
}

/// The end of a chain of symbolic links, which may not exist yet, or the first link that stands for
/// an open descriptor.
fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int step = 0; step < 40 && fs::is_symlink(path, error); ++step) {
    const fs::path folder = fs::weakly_canonical(fs::absolute(path).parent_path(), error);
    if (folder == fs::canonical("/proc/self/fd", error)) return "/dev/fd" / path.filename();
    path = folder / fs::read_symlink(path, error);
  }
  return path;
}

}  // namespace

Output::Output(const std::string& path) : name_(printable(path)) {
  guard_against_signals();
  if (path.empty() || path == "-") {
    name_ = "stdout";
    descriptor_ = STDOUT_FILENO;
    return;
  }
  const fs::path target = follow_links(path);
  struct stat status {};
  const bool exists = stat(target.c_str(), &status) == 0;
  if (exists && target.parent_path() == "/dev/fd" && !S_ISDIR(status.st_mode)) {
    descriptor_ = std::stoi(target.filename());
  } else if (exists && !S_ISREG(status.st_mode)) {
    descriptor_ = open(target.c_str(), O_WRONLY | O_CLOEXEC);
    owned_ = true;
  } else if (!exists || access(target.c_str(), W_OK) == 0) {
    destination_ = target;
    const mode_t mask = umask(0);
    umask(mask);
    open_temporary(exists ? status.st_mode & 0777 : 0666 & ~mask);
  }
  if (descriptor_ < 0) fail();
}

void Output::open_temporary(unsigned mode) {
  // The name is registered before the file exists, so that no signal can come in between.
  temporary_ = fs::path(destination_).parent_path() / ".zetaquad-XXXXXX";
  replace_slot(nullptr, temporary_.c_str());
  descriptor_ = mkostemp(temporary_.data(), O_CLOEXEC);
  if (descriptor_ < 0) return replace_slot(temporary_.c_str(), nullptr);
  owned_ = true;
  fchmod(descriptor_, mode);
}

Output::~Output() {
  if (owned_) close(descriptor_);
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  replace_slot(temporary_.c_str(), nullptr);
}

void Output::fail() const { throw NotReached("cannot write {}: {}", name_, std::strerror(errno)); }

void Output::require_binary(const std::string& format) const {
  if (isatty(descriptor_) != 0) {
    throw InputError("{} is binary and will not be printed on a terminal; give {} FILE", format,
                     Setting::output);
  }
}

void Output::send(std::string_view bytes) {
  const PhaseTimer timer(Phase::write);
  if (!owned_ && !bytes.empty() && isatty(descriptor_) != 0) Progress::erase();
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) bytes.remove_prefix(count);
  }
}

void Output::write(std::string_view bytes) {
  constexpr std::size_t kBuffer = 1 << 16;
  if (buffer_.size() + bytes.size() > kBuffer) flush();
  if (bytes.size() > kBuffer) return send(bytes);
  buffer_ += bytes;
}

void Output::flush() {
  send(buffer_);
  buffer_.clear();
}

void Output::finish() {
  flush();
  if (std::exchange(owned_, false) && close(descriptor_) != 0) fail();
}

void Output::commit() {
  finish();
  if (temporary_.empty()) return;
  if (rename(temporary_.c_str(), destination_.c_str()) != 0) fail();
  replace_slot(temporary_.c_str(), nullptr);
  temporary_.clear();
}

KeptLines::KeptLines(const std::string& path, std::string (*remark)(const std::string&))
    : path_(path) {
  guard_against_signals();
  std::error_code ignored;
  if (path.empty()) path_ = fs::temp_directory_path(ignored) / "zetaquad-XXXXXX";
  descriptor_ = path.empty() ? mkostemp(path_.data(), O_CLOEXEC)
                             : open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (descriptor_ < 0)
    throw NotReached("cannot write {}: {}", printable(path_), std::strerror(errno));
  last_words_ = remark(path_) + "\n";
  last_words = last_words_.c_str();
  unnamed_kept_file = path.empty() ? path_.c_str() : nullptr;
}

KeptLines::~KeptLines() {
  last_words = unnamed_kept_file = nullptr;
  close(descriptor_);
}

void KeptLines::add(std::string_view lines) {
  if (::write(descriptor_, lines.data(), lines.size()) != std::ssize(lines))
    throw NotReached("cannot write {}: no room is left", printable(path_));
}

}  // namespace zq

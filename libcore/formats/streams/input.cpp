#include "formats/streams/input.h"

#include <fcntl.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

#include "support/error.h"
#include "support/messages.h"
#include "support/stopwatch.h"

namespace zq {

Input::Input(const std::string& path, std::optional<FileLayout> wanted)
    : name_(path == "-" ? "stdin" : printable(path)) {
  if (path == "-" && isatty(STDIN_FILENO) != 0) throw WouldWait();
  descriptor_ = path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) throw InputError("cannot open {}: {}", name_, std::strerror(errno));
  detect_encoding(wanted);
}

Input::Input(std::string name, std::string bytes, std::optional<FileLayout> wanted)
    : name_(std::move(name)), buffer_(std::move(bytes)) {
  detect_encoding(wanted);
}

Input::~Input() {
  if (descriptor_ > STDIN_FILENO) close(descriptor_);
}

std::string Input::place(Index line) const { return fmt::format("{}, line {}", name_, line); }

double Input::fraction_read() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0) return 0;
  return static_cast<double>(lseek(descriptor_, 0, SEEK_CUR)) / static_cast<double>(status.st_size);
}

void Input::detect_encoding(std::optional<FileLayout> wanted) {
  if (peek(4).starts_with("\xef\xbb\xbf")) return skip(3);
  binary_ = wanted_binary(*this, wanted);
  if (binary_) return;
  const std::string_view start = peek(4);
  if (start.size() < 2) return;
  const bool marked = start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff");
  if (!start.starts_with("\x93NUM") &&
      start.substr(0, 256).find(std::string_view("\0\0\0", 3)) != std::string_view::npos)
    throw InputError("{} is binary, in no format that is known here; save it as text or npy",
                     name_);
  if (!marked && (start[0] == '\0') == (start[1] == '\0')) return;
  const bool big_endian = start[0] == '\xfe' || start[0] == '\0';
  iconv_t decoder = iconv_open("UTF-8", big_endian ? "UTF-16BE" : "UTF-16LE");
  if (reinterpret_cast<std::intptr_t>(decoder) == -1)
    throw NotReached("cannot decode {} from UTF-16: {}", name_, std::strerror(errno));
  decoder_ = {decoder, iconv_close};
  undecoded_ = std::exchange(buffer_, "").substr(marked ? 2 : 0);
  decode_utf16();
}

// Two bytes become at most three. Those of a character that is not yet whole are left for later.
void Input::decode_utf16() {
  std::string text(2 * undecoded_.size(), '\0');
  char* from = undecoded_.data();
  char* to = text.data();
  std::size_t left = undecoded_.size();
  std::size_t room = text.size();
  if (iconv(decoder_.get(), &from, &left, &to, &room) != 0 && errno == EILSEQ)
    throw InputError("{} starts as UTF-16, and has a character that is none", name_);
  buffer_.append(text.data(), to);
  undecoded_.erase(0, undecoded_.size() - left);
}

bool Input::read_raw(std::string& bytes) {
  if (descriptor_ < 0) return false;
  const PhaseTimer timer(Phase::read);
  std::array<char, 1 << 16> chunk;
  ssize_t count = 0;
  while ((count = read(descriptor_, chunk.data(), chunk.size())) < 0) {
    if (errno != EINTR) throw InputError("cannot read {}: {}", name_, std::strerror(errno));
  }
  bytes.append(chunk.data(), count);
  return count > 0;
}

bool Input::fill() {
  buffer_.erase(0, std::exchange(position_, 0));
  if (!decoder_) return read_raw(buffer_);
  const bool more = read_raw(undecoded_);
  if (!more && !undecoded_.empty())
    throw InputError("{} is truncated within a UTF-16 character", name_);
  decode_utf16();
  return more;
}

std::string_view Input::peek(std::size_t count) {
  while (buffered().size() < count && fill()) {
  }
  return buffered();
}

/// The place of the next line break from `start` on, or of the end, or `start + longest` if that
/// comes first.
std::size_t Input::line_end(std::size_t start, std::size_t longest) {
  for (std::size_t searched = start;;) {
    const std::string_view text = peek(searched + 1).substr(0, start + longest);
    const auto* const found = std::find_if(text.begin() + searched, text.end(),
                                           [](char c) { return c == '\n' || c == '\r'; });
    if (found != text.end() || text.size() == searched) return found - text.begin();
    searched = text.size();
  }
}

std::size_t Input::break_length(std::size_t at) {
  if (peek(at + 1).size() <= at) return 0;
  return buffered()[at] == '\r' && peek(at + 2).substr(at + 1, 1) == "\n" ? 2 : 1;
}

bool Input::read_line(std::string_view& line) {
  if (peek(1).empty()) return false;
  ++line_;
  const std::size_t end = line_end(0, longest_line_ + 1);
  if (end > longest_line_) {
    throw InputError("{}: the line is longer than the limit of {} bytes", place(), longest_line_);
  }
  const std::size_t ending = break_length(end);
  complete_ = ending > 0;
  line = buffered().substr(0, end);
  skip(end + ending);
  return true;
}

std::vector<std::string> Input::preview(std::size_t count, bool (*enough)(std::string_view)) {
  constexpr std::size_t kLongest = 1 << 16;
  std::vector<std::string> lines;
  for (std::size_t start = 0; lines.size() < count && peek(start + 1).size() > start;) {
    const std::size_t end = line_end(start, kLongest);
    lines.emplace_back(buffered().substr(start, end - start));
    if (end - start == kLongest || (enough != nullptr && enough(lines.back()))) break;
    start = end + break_length(end);
  }
  return lines;
}

}  // namespace zq

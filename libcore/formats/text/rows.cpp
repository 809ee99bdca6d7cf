#include "formats/text/rows.h"

#include "support/stopwatch.h"
#include "support/threads.h"

namespace zq {

void write_rows(Output& output, Index count,
                const std::function<void(Index, std::string&)>& append) {
  constexpr Index kPiece = 2048;
  std::vector<std::string> texts(thread_count());
  parallel_in_order(
      ceil_div(count, kPiece),
      [&](Index piece) {
        const PhaseTimer timer(Phase::write);
        // A string on the thread's own stack keeps threads from sharing a cache line.
        std::string text = std::move(texts[thread_number()]);
        text.clear();
        const Range items = piece_of({0, count}, kPiece, piece);
        for (Index item = items.first; item < items.last; ++item) append(item, text);
        texts[thread_number()] = std::move(text);
      },
      [&](Index) { output.write(texts[thread_number()]); });
}

}  // namespace zq

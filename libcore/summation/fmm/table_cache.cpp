#include "summation/fmm/table_cache.h"

#include <map>
#include <mutex>
#include <tuple>

namespace zq {
namespace {

/// The cache is emptied when it would pass this size. Sums keep the tables that they use.
constexpr std::size_t kMostCachedBytes = std::size_t{64} << 20;

class CoaxialCache {
 public:
  using Key = std::tuple<double, double, int>;

  /// Null unless there is a table of at least this degree.
  CoaxialTable find(const Key& key, int degree) {
    const std::scoped_lock lock(mutex_);
    const auto found = tables_.find(key);
    return found != tables_.end() && std::ssize(*found->second) > degree ? found->second : nullptr;
  }

  void keep(const Key& key, const CoaxialTable& table) {
    std::size_t bytes = 0;
    for (const PanelMatrix& matrix : *table) bytes += matrix.values.size() * sizeof(double);
    const std::scoped_lock lock(mutex_);
    if (bytes_ + bytes > kMostCachedBytes) {
      tables_.clear();
      bytes_ = 0;
    }
    tables_[key] = table;
    bytes_ += bytes;
  }

 private:
  std::mutex mutex_;
  std::map<Key, CoaxialTable> tables_;
  /// Of all tables kept since it was last emptied.
  std::size_t bytes_ = 0;
};

}  // namespace

const std::vector<QuarterTurn>& shared_turns(int degree) {
  static std::vector<QuarterTurn> turns(kHighestDegree + 1);
  static std::array<std::once_flag, kHighestDegree + 1> made;
  for (int n = 0; n <= degree; ++n) std::call_once(made[n], [n] { turns[n] = quarter_turn(n); });
  return turns;
}

CoaxialTable shared_coaxial(Complex k, int distance_squared, int degree) {
  static CoaxialCache cache;
  const CoaxialCache::Key key{k.real(), k.imag(), distance_squared};
  CoaxialTable table = cache.find(key, degree);
  if (table == nullptr) {
    table = std::make_shared<const std::vector<PanelMatrix>>(
        coaxial_translation(k, std::sqrt(distance_squared), degree));
    cache.keep(key, table);
  }
  return table;
}

}  // namespace zq

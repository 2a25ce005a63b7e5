#include "base/names.hpp"

#include <algorithm>
#include <cstddef>
#include <numeric>

namespace svd::detail {
namespace {

std::string folded_name(std::string_view name) { return with_underscores(to_lower(name)); }

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t count_edits(const std::string& from, const std::string& to) {
  std::vector<std::size_t> older(to.size() + 1);
  std::vector<std::size_t> old(to.size() + 1);
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replaced = old[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, replaced});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

bool is_same_name(std::string_view first, std::string_view second) {
  return first.size() == second.size() && folded_name(first) == folded_name(second);
}

std::string closest_name(std::string_view typed, const std::vector<std::string>& names) {
  const std::string wanted = folded_name(typed);
  std::string best;
  std::size_t best_edits = wanted.size() / 3 + 1;
  for (const std::string& name : names) {
    const std::string folded = folded_name(name);
    const bool is_stem = std::min(wanted.size(), folded.size()) >= 3 &&
                         (folded.starts_with(wanted) || wanted.starts_with(folded));
    const std::size_t edits = is_stem ? 1 : count_edits(wanted, folded);
    if (edits < best_edits) {
      best = name;
      best_edits = edits;
    }
  }
  return best;
}

std::string with_underscores(std::string name) {
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

}  // namespace svd::detail

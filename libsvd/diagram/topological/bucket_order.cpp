#include "diagram/topological/bucket_order.hpp"

#include <algorithm>
#include <array>
#include <queue>
#include <span>

namespace svd::detail::topological {

std::vector<Arrival> bucket_order(const SiteTable& sites) {
  struct Member {
    Point place;
    SiteRef site;
  };
  struct Bucket {
    std::span<Member> members;
    SiteRef above;
  };
  std::vector<Member> members;
  members.reserve(sites.records.size());
  for (std::uint32_t index = 1; index < sites.records.size(); ++index) {
    members.push_back({sites.records[index].xy, SiteRef::point(index)});
  }

  std::vector<Arrival> order;
  order.reserve(members.size());
  std::queue<Bucket> buckets;
  if (!members.empty()) buckets.push({members, {}});
  for (; !buckets.empty(); buckets.pop()) {
    const auto [all, above] = buckets.front();
    std::swap(all.front(), all[all.size() / 2]);
    order.push_back({all.front().site, above});

    Box box;
    for (const Member& member : all) box.include(member.place);
    const Point middle{(box.min.x + box.max.x) / 2, (box.min.y + box.max.y) / 2};
    const auto is_low = [&](const Member& member) { return member.place.y < middle.y; };
    const auto is_left = [&](const Member& member) { return member.place.x < middle.x; };
    const auto high = std::partition(all.begin() + 1, all.end(), is_low);
    const std::array cuts{all.begin() + 1, std::partition(all.begin() + 1, high, is_left), high,
                          std::partition(high, all.end(), is_left), all.end()};
    for (std::size_t i = 0; i < 4; ++i) {
      if (cuts[i] != cuts[i + 1]) buckets.push({{cuts[i], cuts[i + 1]}, all.front().site});
    }
  }
  return order;
}

}  // namespace svd::detail::topological

#include "gis/read/osm/osm_file.hpp"

#if !defined(SVD_WITH_OSMIUM)

std::optional<svd::detail::OsmRoads> svd::detail::read_osm_roads(const std::string&,
                                                                 const std::vector<std::string>&) {
  return std::nullopt;
}

#else

#include <cpl_vsi.h>

#include <filesystem>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <unordered_map>

#include "base/cancel.hpp"
#include "base/parallel.hpp"
#include "base/sorting.hpp"
#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

using namespace std::string_view_literals;

using OsmId = osmium::object_id_type;
using NodeIds = std::vector<OsmId>;

OsmTags tags_of(const osmium::OSMObject& object) {
  OsmTags tags;
  for (const osmium::Tag& tag : object.tags()) tags.emplace_back(tag.key(), tag.value());
  return tags;
}

std::string packed_tags_of(const osmium::OSMObject& object) {
  std::string tags;
  tags.reserve(object.tags().byte_size());
  for (const osmium::Tag& tag : object.tags())
    tags.append(tag.key()).append(1, '\0').append(tag.value()).append(1, '\0');
  return tags;
}

// Joins ways end to end, as far as they go.
std::vector<NodeIds> joined_ways(std::vector<NodeIds> ways) {
  std::vector<NodeIds> lines;
  std::erase_if(ways, [](const NodeIds& way) { return way.size() < 2; });
  while (!ways.empty()) {
    const bool is_open = !lines.empty() && lines.back().front() != lines.back().back();
    const auto next = std::ranges::find_if(ways, [&](const NodeIds& way) {
      return is_open && (way.front() == lines.back().back() || way.back() == lines.back().back());
    });
    if (next == ways.end()) {
      lines.push_back(std::move(ways.back()));
      ways.pop_back();
      continue;
    }
    if (next->front() != lines.back().back()) std::ranges::reverse(*next);
    lines.back().insert(lines.back().end(), next->begin() + 1, next->end());
    ways.erase(next);
  }
  return lines;
}

// It takes three passes, so that only the nodes of roads are kept.
class OsmFileReader {
 public:
  OsmFileReader(const std::string& path, const std::vector<std::string>& way_keys)
      : way_keys_(way_keys) {
    std::array<char, 32> start{};
    if (VSILFILE* file = VSIFOpenL(path.c_str(), "rb")) {
      VSIFReadL(start.data(), 1, start.size(), file);
      VSIFCloseL(file);
    }
    const char* format =
        std::string_view(start.data(), start.size()).find("OSMHeader") != std::string_view::npos
            ? "pbf"
            : "xml";
    // A name that is not absolute could pass for a URL, which libosmium would fetch.
    if (std::error_code ignored;
        is_ascii(path) && std::filesystem::is_regular_file(path, ignored)) {
      file_ = osmium::io::File(std::filesystem::absolute(path).string(), format);
    } else {
      bytes_ = read_whole_file(path);
      file_ = osmium::io::File(bytes_.data(), bytes_.size(), format);
    }
  }

  OsmRoads read() {
    for_each<osmium::Relation>(osmium::osm_entity_bits::relation, &OsmFileReader::take_relation);
    for_each<osmium::Way>(osmium::osm_entity_bits::way, &OsmFileReader::take_way);
    for (Area& area : areas_) {
      std::vector<NodeIds> members;
      for (const OsmId way : area.members) members.push_back(members_[way]);
      add_way(std::move(area.way), joined_ways(std::move(members)));
    }
    sort_unique(node_ids_);
    locations_.resize(node_ids_.size());
    for_each<osmium::Node>(osmium::osm_entity_bits::node, &OsmFileReader::take_node);

    constexpr std::size_t ways_per_task = 1024;
    const auto locate_ways = [&](std::size_t first, std::size_t last) {
      for (std::size_t way = first; way < last; ++way)
        locate(std::exchange(way_nodes_[way], {}), roads_.ways[way].lines);
    };
    run_in_chunks(roads_.ways.size(), 0, locate_ways, ways_per_task);
    std::erase_if(roads_.ways, [](const OsmWay& way) { return way.lines.empty(); });
    for (auto& [via, restriction] : restrictions_) {
      const std::optional<Point> point = point_of(via);
      if (!point) continue;
      restriction.via = *point;
      roads_.rules.restrictions.push_back(std::move(restriction));
    }
    return std::move(roads_);
  }

 private:
  struct Area {
    OsmWay way;
    std::vector<OsmId> members;
  };

  template <typename Object>
  void for_each(osmium::osm_entity_bits::type kind, void (OsmFileReader::*take)(const Object&)) {
    osmium::io::Reader reader(file_, kind, osmium::io::read_meta::no, pool_);
    while (const osmium::memory::Buffer buffer = reader.read()) {
      check_cancel();
      for (const Object& object : buffer.select<Object>()) (this->*take)(object);
    }
    reader.close();
  }

  [[nodiscard]] bool may_be_road(const osmium::OSMObject& object) const {
    return std::ranges::any_of(
        way_keys_, [&](const std::string& key) { return object.tags().has_key(key.c_str()); });
  }

  void take_relation(const osmium::Relation& relation) {
    const std::string_view type = relation.tags().get_value_by_key("type", "");
    const auto members = [&](osmium::item_type kind, std::string_view role) {
      std::vector<OsmId> ids;
      for (const osmium::RelationMember& member : relation.members()) {
        if (member.type() == kind && (role.empty() || role == member.role()))
          ids.push_back(member.ref());
      }
      return ids;
    };
    if (type == "multipolygon" && may_be_road(relation)) {
      areas_.push_back(
          {{relation.id(), true, packed_tags_of(relation)}, members(osmium::item_type::way, "")});
      if (!relation.tags().has_key("area")) areas_.back().way.tags.append("area\0yes\0"sv);
      for (const OsmId way : areas_.back().members) members_[way];
    }
    if (!type.starts_with("restriction")) return;
    for (const OsmId via : members(osmium::item_type::node, "via")) {
      for (const OsmId from : members(osmium::item_type::way, "from")) {
        for (const OsmId to : members(osmium::item_type::way, "to"))
          restrictions_.emplace_back(via, OsmRestriction{from, {}, to, tags_of(relation)});
      }
    }
  }

  void take_way(const osmium::Way& way) {
    const auto member = members_.find(way.id());
    const bool is_road = may_be_road(way);
    if (!is_road && member == members_.end()) return;
    NodeIds nodes;
    nodes.reserve(way.nodes().size());
    for (const osmium::NodeRef& node : way.nodes()) nodes.push_back(node.ref());
    if (member != members_.end()) member->second = nodes;
    if (is_road) add_way({way.id(), false, packed_tags_of(way)}, {std::move(nodes)});
  }

  void add_way(OsmWay way, std::vector<NodeIds> lines) {
    for (const NodeIds& nodes : lines)
      node_ids_.insert(node_ids_.end(), nodes.begin(), nodes.end());
    roads_.ways.push_back(std::move(way));
    way_nodes_.push_back(std::move(lines));
  }

  // Null unless it is a node of a road.
  osmium::Location* location_of(OsmId node) {
    const auto found = std::ranges::lower_bound(node_ids_, node);
    if (found == node_ids_.end() || *found != node) return nullptr;
    return &locations_[static_cast<std::size_t>(found - node_ids_.begin())];
  }

  std::optional<Point> point_of(OsmId node) {
    const osmium::Location* location = location_of(node);
    if (location == nullptr || !location->valid()) return std::nullopt;
    return Point{location->lon(), location->lat()};
  }

  void take_node(const osmium::Node& node) {
    // Nodes come by rising id as a rule, so most need no search.
    if ((next_node_ > 0 && node_ids_[next_node_ - 1] >= node.id()) ||
        (next_node_ < node_ids_.size() && node_ids_[next_node_] < node.id())) {
      next_node_ = static_cast<std::size_t>(std::ranges::lower_bound(node_ids_, node.id()) -
                                            node_ids_.begin());
    }
    if (next_node_ == node_ids_.size() || node_ids_[next_node_] != node.id()) return;
    osmium::Location* location = &locations_[next_node_++];
    if (!node.location().valid()) return;
    *location = node.location();
    if (node.tags().has_key("barrier"))
      roads_.rules.barriers.push_back({{location->lon(), location->lat()}, tags_of(node)});
  }

  // A line is broken where the file lacks a node, so that no road is made up across the gap.
  void locate(const std::vector<NodeIds>& node_lines, std::vector<Polyline>& lines) {
    for (const NodeIds& nodes : node_lines) {
      lines.emplace_back().reserve(nodes.size());
      for (const OsmId node : nodes) {
        if (const std::optional<Point> point = point_of(node)) {
          lines.back().push_back(*point);
        } else if (!lines.back().empty()) {
          lines.emplace_back();
        }
      }
    }
    std::erase_if(lines, [](const Polyline& line) { return line.size() < 2; });
  }

  const std::vector<std::string>& way_keys_;
  std::string bytes_;
  osmium::io::File file_;
  osmium::thread::Pool pool_{2};  // libosmium's own would outlive the run.

  OsmRoads roads_;
  std::vector<std::vector<NodeIds> > way_nodes_;
  std::vector<Area> areas_;
  std::unordered_map<OsmId, NodeIds> members_;
  std::vector<std::pair<OsmId, OsmRestriction> > restrictions_;
  NodeIds node_ids_;
  std::vector<osmium::Location> locations_;
  std::size_t next_node_ = 0;
};

}  // namespace

std::optional<OsmRoads> read_osm_roads(const std::string& path,
                                       const std::vector<std::string>& way_keys) {
  try {
    return OsmFileReader(path, way_keys).read();
  } catch (const Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError(path + " cannot be read as OpenStreetMap data: " + error.what());
  }
}

}  // namespace svd::detail

#endif

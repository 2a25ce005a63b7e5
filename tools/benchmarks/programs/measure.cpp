// Times svd::core on a site list, and prints the figures as JSON.
#include <algorithm>
#include <optional>
#include <random>
#include <span>

#include "site_list.hpp"
#include "svd/diagram.hpp"

namespace svd::bench {
namespace {

constexpr std::string_view usage =
    "svd_measure SITES.cin [--online] [--threads N] [--upper-levels points|sites] [--no-crossings]"
    " [--algorithm sweep|topological] [--queries POINTS.cin] [--verify] [--remove ROADS]";

struct Request {
  DiagramOptions options{.threads = 1};
  bool is_online = false;
  bool verifies = false;
  std::size_t removals = 0;
  std::optional<std::string> queries;
};

Request parse(const Arguments& arguments) {
  Request request;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const std::string& flag = arguments[i];
    const bool has_value = i + 1 < arguments.size();
    if (flag == "--online") {
      request.is_online = true;
    } else if (flag == "--verify") {
      request.verifies = true;
    } else if (flag == "--no-crossings") {
      request.options.crossings = Crossings::reject;
    } else if (flag == "--threads" && has_value) {
      request.options.threads = std::stoi(arguments[++i]);
    } else if (flag == "--algorithm" && has_value) {
      const bool is_sweep = arguments[++i] == "sweep";
      request.options.algorithm = is_sweep ? Algorithm::sweep : Algorithm::topological;
    } else if (flag == "--remove" && has_value) {
      request.removals = std::stoul(arguments[++i]);
    } else if (flag == "--queries" && has_value) {
      request.queries = arguments[++i];
    } else if (flag == "--upper-levels" && has_value) {
      const bool are_sites = arguments[++i] == "sites";
      request.options.upper_levels = are_sites ? UpperLevels::sites : UpperLevels::points;
    } else {
      throw std::runtime_error("usage: " + std::string(usage));
    }
  }
  return request;
}

Diagram insert_one_by_one(const std::vector<Segment>& sites, const DiagramOptions& options) {
  Diagram diagram(options);
  for (const Segment& site : sites) diagram.insert(site);
  return diagram;
}

void add_counts(const Diagram& diagram, Figures& figures) {
  figures.add("inputs", diagram.input_count());
  figures.add("cells", diagram.site_count());
  figures.add("crossings", diagram.crossing_count());
  const DecisionCounts decisions = diagram.decision_counts();
  figures.add("by_structure", decisions.structure);
  figures.add("by_doubles", decisions.doubles);
  figures.add("by_double_doubles", decisions.double_doubles);
  figures.add("by_exact", decisions.exact);
}

void time_lookups(const Diagram& diagram, const std::vector<Point>& queries, Figures& figures) {
  Stopwatch watch;
  static_cast<void>(diagram.nearest(queries.front()));
  figures.add("hierarchy_seconds", watch.lap());

  double distance_sum = 0;
  for (const Point query : queries) distance_sum += diagram.nearest(query)->distance;
  figures.add("single_seconds", watch.lap());

  const std::vector<Nearest> batch = diagram.nearest(queries);
  figures.add("batch_seconds", watch.lap());

  double batch_sum = 0;
  for (const Nearest& found : batch) batch_sum += found.distance;
  if (batch_sum != distance_sum) throw std::runtime_error("batch and single look-ups disagree");
  figures.add("queries", queries.size());
  figures.add("distance_sum", distance_sum);
}

// Removes roads, which are runs of joined segments, in a random order, and then inserts them again.
// It does so a few at a time, so that both happen on a full map.
void time_removals(Diagram& diagram, const std::vector<Segment>& sites, std::size_t count,
                   Figures& figures) {
  std::vector<std::vector<InputId>> roads;
  for (InputId id = 0; id < sites.size(); ++id) {
    if (id == 0 || sites[id].from != sites[id - 1].to) roads.emplace_back();
    roads.back().push_back(id);
  }
  std::shuffle(roads.begin(), roads.end(), std::mt19937_64(1));
  roads.resize(std::min(count, roads.size()));
  static_cast<void>(diagram.nearest(sites.front().from));
  diagram.remove(diagram.insert(sites.front()));  // The first insertion moves the table of inputs.

  constexpr std::size_t batch_size = 500;
  double removing = 0;
  double inserting = 0;
  for (std::size_t first = 0; first < roads.size(); first += batch_size) {
    const auto batch = std::span(roads).subspan(first, std::min(batch_size, roads.size() - first));
    const double start = cpu_seconds();
    for (const auto& road : batch) {
      for (const InputId id : road) diagram.remove(id);
    }
    const double middle = cpu_seconds();
    for (const auto& road : batch) {
      for (const InputId id : road) diagram.insert(sites[id]);
    }
    removing += middle - start;
    inserting += cpu_seconds() - middle;
  }
  figures.add("roads", roads.size());
  figures.add("remove_seconds", removing);
  figures.add("insert_seconds", inserting);
  figures.add("cells_after", diagram.site_count());
}

void measure(const Arguments& arguments, Figures& figures) {
  const Request request = parse(arguments);
  const std::vector<Segment> sites = read_sites(arguments[0]);

  const double start = cpu_seconds();
  Stopwatch watch;
  Diagram diagram = request.is_online ? insert_one_by_one(sites, request.options)
                                      : Diagram(sites, request.options);
  figures.add("seconds", watch.lap());
  figures.add("build_cpu_seconds", cpu_seconds() - start);
  add_counts(diagram, figures);

  if (request.queries) time_lookups(diagram, read_points(*request.queries), figures);
  if (request.removals > 0) time_removals(diagram, sites, request.removals, figures);
  if (request.verifies) {
    const double before = cpu_seconds();
    if (const auto fault = diagram.find_fault()) throw std::runtime_error(*fault);
    figures.add("verify_cpu_seconds", cpu_seconds() - before);
  }
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 1, svd::bench::usage, svd::bench::measure);
}

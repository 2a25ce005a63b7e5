// Times svd::core on a site list, and prints the figures as JSON.
#include <ctime>
#include <optional>

#include "site_list.hpp"
#include "svd/diagram.hpp"

namespace svd::bench {
namespace {

constexpr std::string_view usage =
    "svd_measure SITES.cin [--online] [--threads N] [--upper-levels points|sites] [--no-crossings]"
    " [--algorithm sweep|topological] [--queries POINTS.cin] [--verify]";

struct Request {
  DiagramOptions options{.threads = 1};
  bool is_online = false;
  bool verifies = false;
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

void measure(const Arguments& arguments, Figures& figures) {
  const Request request = parse(arguments);
  const std::vector<Segment> sites = read_sites(arguments[0]);

  const std::clock_t ticks = std::clock();
  Stopwatch watch;
  const Diagram diagram = request.is_online ? insert_one_by_one(sites, request.options)
                                            : Diagram(sites, request.options);
  figures.add("seconds", watch.lap());
  figures.add("build_cpu_seconds", static_cast<double>(std::clock() - ticks) / CLOCKS_PER_SEC);
  add_counts(diagram, figures);

  if (request.queries) time_lookups(diagram, read_points(*request.queries), figures);
  if (request.verifies) {
    if (const auto fault = diagram.find_fault()) throw std::runtime_error(*fault);
  }
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 1, svd::bench::usage, svd::bench::measure);
}

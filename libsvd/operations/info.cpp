// The operation `info`: the size of a source's diagram, what it cost, and whether it is sound.

#ifdef _WIN32
#include <windows.h>
// This one must come second.
#include <psapi.h>
#else
#include <sys/resource.h>
#endif

#include <algorithm>
#include <chrono>
#include <iomanip>
#include <sstream>
#include <utility>

#include "base/text.hpp"
#include "job/job.hpp"
#include "job/site_diagram.hpp"

namespace svd::detail {
namespace {

struct InfoOptions {
  bool is_json = false;
  bool verifies = false;
};

struct Figure {
  const char* key;
  const char* label;
  std::uint64_t value;
};

struct Timing {
  const char* key;
  const char* label;
  double seconds;
};

struct Facts {
  std::vector<Figure> counts;
  std::vector<Figure> decisions;
  std::vector<Timing> timings;
  std::uint64_t peak_memory = 0;
  bool is_verified = false;
  std::optional<std::string> fault;
};

class Stopwatch {
 public:
  // Seconds since the last lap.
  double lap() {
    const auto before = std::exchange(last_, std::chrono::steady_clock::now());
    return std::chrono::duration<double>(last_ - before).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

#ifdef _WIN32
std::uint64_t peak_memory_bytes() {
  PROCESS_MEMORY_COUNTERS counters{};
  K32GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
  return counters.PeakWorkingSetSize;
}
#else
std::uint64_t peak_memory_bytes() {
#ifdef __APPLE__
  constexpr std::uint64_t unit = 1;
#else
  constexpr std::uint64_t unit = 1024;
#endif
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_maxrss) * unit;
}
#endif

Facts gather_facts(Job& job) {
  Facts facts;
  facts.is_verified = job.options<InfoOptions>().verifies;
  Stopwatch watch;
  const Sites sites = job.load_sites(job.stage(0, 0.2));
  facts.timings.push_back({"read_seconds", "Reading", watch.lap()});
  const std::span<const Segment> inputs = sites.features.segments();
  const Diagram diagram =
      build_diagram(job.builder(), sites, inputs, job.stage(0.2, facts.is_verified ? 0.6 : 1));
  facts.timings.push_back({"build_seconds", "Building", watch.lap()});
  facts.peak_memory = peak_memory_bytes();

  const auto points = static_cast<std::uint64_t>(std::count_if(
      inputs.begin(), inputs.end(), [](const Segment& input) { return input.from == input.to; }));
  facts.counts = {
      {"features", "Features", sites.features.size()},
      {"input_points", "Input points", points},
      {"input_segments", "Input segments", inputs.size() - points - sites.features.added_count()},
      {"crossings", "Crossings", diagram.crossing_count()},
      {"point_cells", "Point cells", diagram.point_site_count()},
      {"segment_cells", "Segment cells", diagram.segment_site_count()}};
  const DecisionCounts decisions = diagram.decision_counts();
  facts.decisions = {{"structure", "Decided by structure", decisions.structure},
                     {"doubles", "Decided in doubles", decisions.doubles},
                     {"double_doubles", "Decided in 106 bits", decisions.double_doubles},
                     {"exact", "Decided with GMP", decisions.exact}};
  if (facts.is_verified) {
    watch.lap();
    facts.fault = diagram.find_fault();
    facts.timings.push_back({"verify_seconds", "Verifying", watch.lap()});
  }
  return facts;
}

std::string facts_as_json(const Facts& facts) {
  std::vector<std::string> members;
  const auto member = [](const char* key, const std::string& value) {
    return "  " + json_string(key) + ':' + value;
  };
  for (const Figure& count : facts.counts)
    members.push_back(member(count.key, std::to_string(count.value)));
  std::vector<std::string> decisions;
  for (const Figure& count : facts.decisions)
    decisions.push_back("  " + member(count.key, std::to_string(count.value)));
  members.push_back(member("decisions", "{\n" + joined(decisions, ",\n") + "\n  }"));
  for (const Timing& timing : facts.timings)
    members.push_back(member(timing.key, number_text(timing.seconds)));
  members.push_back(member("peak_memory_bytes", std::to_string(facts.peak_memory)));
  if (facts.is_verified) members.push_back(member("valid", facts.fault ? "false" : "true"));
  if (facts.fault) members.push_back(member("fault", json_string(*facts.fault)));
  return "{\n" + joined(members, ",\n") + "\n}\n";
}

std::string facts_as_text(const Facts& facts) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(3);
  const auto line = [&](const std::string& label) -> std::ostream& {
    return text << std::left << std::setw(22) << label + ":";
  };
  for (const Figure& count : facts.counts) line(count.label) << count.value << '\n';
  for (const Figure& count : facts.decisions) line(count.label) << count.value << '\n';
  for (const Timing& timing : facts.timings) line(timing.label) << timing.seconds << " s\n";
  line("Peak memory") << (facts.peak_memory >> 20U) << " MiB\n";
  if (facts.is_verified) line("Valid") << (facts.fault ? "no; " + *facts.fault : "yes") << '\n';
  return text.str();
}

Findings report_info(Job& job) {
  const Facts facts = gather_facts(job);
  return {job.options<InfoOptions>().is_json ? facts_as_json(facts) : facts_as_text(facts),
          !facts.fault};
}

}  // namespace

Definition define_info() {
  return {
      .description =
          {.name = "info",
           .title = "Diagram information",
           .summary = "Count the cells and crossings of a source, and check its diagram",
           .help = "Builds the diagram and writes no layer. Every end, vertex and crossing has a "
                   "point cell, and every piece of line between two of those has a segment cell.",
           .examples = {{"See how many roads cross without a junction", "roads.gpkg"},
                        {"Check the diagram, for a script", "roads.gpkg -json -verify"}},
           .output = OutputKind::report,
           .options = {{.name = "json", .label = "As JSON", .help = "Report in JSON."},
                       {.name = "verify",
                        .label = "Verify",
                        .help = "Check the topology and every empty circle with exact numbers. If "
                                "there is a fault, the exit status is 1."}},
           .fields = {{"features", "The features that were used."},
                      {"input_points", "Their points, and lines of no length."},
                      {"input_segments", "Their segments."},
                      {"crossings", "The points where segments cross, and none has an end."},
                      {"point_cells", "The cells of points, ends and crossings."},
                      {"segment_cells", "The cells of pieces of segments."},
                      {"decisions", "How many decisions each stage of arithmetic made."},
                      {"read_seconds",
                       "From the open source to segments in the working projection."},
                      {"build_seconds", "From those to the finished diagram, crossings included."},
                      {"verify_seconds", "With -verify: the time that the check took."},
                      {"peak_memory_bytes", "The most that the process had held by then."},
                      {"valid", "With -verify: whether the diagram is sound."},
                      {"fault", "If it is not: what is wrong."}}},
      .parse = [](const Arguments& given) -> std::any {
        return InfoOptions{given.flag("json"), given.flag("verify")};
      },
      .report = report_info,
      .draws_shapes = false,
      .unused_options = {"select"}};
}

}  // namespace svd::detail

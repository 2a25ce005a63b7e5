// The steps that most operations share: load the source, build its diagram, write rows.
//
//   const Sites sites = load_sites(job, job.stage(0, 0.1));
//   const Diagram diagram = build_diagram(job, sites.features.segments(), job.stage(0.1, 0.5));
//   write_rows(job.output(), sites.plane, sites.features.size(), make_rows, job.stage(0.5, 1));
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "gis/feature_set.hpp"
#include "gis/plane.hpp"
#include "gis/sink.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

class Job;

// The whole source, in its working plane.
struct Sites {
  FeatureSet features;
  Plane plane;
};

Sites load_sites(Job& job, const Progress& progress);

// Honours -threads, -insert, -algorithm and -max-crossings. Input i of the diagram is segments[i].
// Several threads may each build one.
Diagram build_diagram(const Job& job, std::span<const Segment> segments,
                      const Progress& progress = {});

// The error to give in place of one from the engine: it names the flag that raises the limit.
TooManyCrossings explain_crossing_limit(const Job& job);

// What cells fill when nothing else bounds them: the bounds, grown on every side by 5% of their
// longer side, or by 1 if they are a single point.
Box default_extent(const Box& bounds);

// Calls `make` for each of `count` items, on many threads, to add that item's rows in plane
// coordinates. Moves them to the output system, and writes them in the order of the items while
// later ones are being made. `progress` must be one from Job::stage, or empty.
using RowMaker = std::function<void(std::size_t item, std::vector<Row>& rows)>;
void write_rows(RowWriter& writer, const Plane& plane, std::size_t count, const RowMaker& make,
                const Progress& progress);

}  // namespace svd::detail

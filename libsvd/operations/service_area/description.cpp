// The options and help of `service-area`.

#include "job/common_options.hpp"
#include "operations/service_area/options.hpp"

namespace svd::detail {
namespace {

Option reach_option() {
  Option reach = maxdist_option(
      "Keep only the area within this distance of a road. By default it is 100 m when there are "
      "facilities and breaks, and otherwise there is no limit.");
  reach.label = "Maximum distance from a road";
  return reach;
}

std::vector<Option> options_for_areas() {
  return {
      {.name = "facilities",
       .kind = OptionKind::dataset,
       .label = "Facilities",
       .help = "The points from which travel starts, each at the nearest road that gives access. "
               "Every point of a multipoint is an entrance, and a polygon or line starts from a "
               "point near its middle.",
       .geometry = GeometryKind::points},
      {.name = "at",
       .kind = OptionKind::number,
       .value_name = "X,Y",
       .label = "Or a facility at X,Y",
       .help = "A facility with no file, in the source's CRS: longitude first for OpenStreetMap. "
               "May be repeated.",
       .is_list = true,
       .is_repeatable = true},
      {.name = "profile",
       .kind = OptionKind::text,
       .value_name = "car|bike|foot|FILE",
       .label = "OpenStreetMap profile (car, bike or foot)",
       .help = "Read the roads by OpenStreetMap's tags: which are open, which way and how fast. "
               "Breaks with no unit are then minutes. Other options override it."},
      {.name = "breaks",
       .kind = OptionKind::distance,
       .value_name = "C,C",
       .label = "Travel limits, as distances or minutes",
       .help = "The costs at which rings end: distances such as 2km, times such as 5min, or plain "
               "numbers in the units of "
               "the cost. With none, the whole area that can be reached goes to the facility "
               "nearest by road.",
       .is_list = true,
       .is_positive = true,
       .takes_time = true},
      {.name = "discs",
       .label = "Whole areas, not rings",
       .help =
           "Give each break the whole area within it, instead of a ring from the break before."},
      {.name = "overlap",
       .kind = OptionKind::choice,
       .label = "Where facilities compete",
       .help = "With split, each point goes to the facility nearest by road. With dissolve, all "
               "the facilities share one area for each break. With overlap, each gets all that it "
               "reaches.",
       .default_value = "split",
       .choices = {"split", "dissolve", "overlap"}},
      reach_option(),
      clip_option(),
      extent_option(),
      {.name = "lines",
       .label = "Also write the roads reached",
       .help = "Add a layer of the roads that were reached, with their costs. Its name ends in "
               "_lines."},
  };
}

std::vector<Option> options_for_travel() {
  return {
      {.name = "cost",
       .kind = OptionKind::field,
       .value_name = "length|time|FIELD",
       .label = "Cost",
       .help = "What travel costs: its length, its time in minutes, or a field that holds the cost "
               "of each whole road.",
       .default_value = "length",
       .choices = {"length", "time"}},
      {.name = "reverse-cost",
       .kind = OptionKind::field,
       .label = "Reverse cost field",
       .help = "With a cost field: the cost against the digitised direction. A negative cost in "
               "either field then closes that direction, as in pgRouting.",
       .is_advanced = true},
      {.name = "off-road",
       .kind = OptionKind::text,
       .value_name = "RATE",
       .label = "Speed or cost off the road",
       .help = "Make leaving and reaching the road cost too, so that areas taper: a speed in km/h "
               "if the cost is time, and otherwise the cost of one unit of distance. A profile "
               "walks it, unless this is none."},
      {.name = "speed",
       .kind = OptionKind::field,
       .label = "Speed field",
       .help = "For -cost time: each road's speed in km/h, or with a unit, such as 30 mph."},
      {.name = "default-speed",
       .kind = OptionKind::text,
       .value_name = "KMH",
       .label = "Default speed (km/h)",
       .help = "For -cost time: the speed of roads that have none. It too may have a unit."},
      {.name = "oneway",
       .kind = OptionKind::field,
       .label = "One-way field",
       .help =
           "The field that marks one-way roads. By default yes, true, 1, FT and capital F mean as "
           "digitised; -1, reverse, TF and capital T mean the other way."},
      {.name = "oneway-forward",
       .kind = OptionKind::text,
       .value_name = "VALUE,VALUE",
       .label = "Values for one way, as digitised",
       .help = "The values of -oneway that allow travel only as digitised. With this or "
               "-oneway-backward, any value not listed means both ways.",
       .is_list = true,
       .is_advanced = true},
      {.name = "oneway-backward",
       .kind = OptionKind::text,
       .value_name = "VALUE,VALUE",
       .label = "Values for one way, reversed",
       .help = "The values of -oneway that allow travel only against the digitised direction.",
       .is_list = true,
       .is_advanced = true},
      {.name = "directed",
       .label = "Every line runs one way",
       .help = "Each line runs only as digitised, as in a table of directed edges from osmnx.",
       .is_advanced = true},
      {.name = "toward",
       .label = "Travel to the facility",
       .help = "Measure travel to each facility, not from it. It matters only where directions "
               "differ."},
      {.name = "delay",
       .kind = OptionKind::field,
       .label = "Delay field",
       .help = "The field of the facilities that holds a cost spent before travel starts, such as "
               "a crew's time to turn out.",
       .is_advanced = true,
       .parent = "facilities"},
      {.name = "entrances",
       .kind = OptionKind::distance,
       .label = "Entrances within",
       .help = "Start from every road point within this distance of a polygon or line facility, "
               "such as a park.",
       .is_advanced = true},
  };
}

std::vector<Option> options_for_network() {
  return {
      {.name = "access",
       .kind = OptionKind::text,
       .value_name = "WHERE",
       .label = "Roads that give access",
       .help = "An SQL condition for the roads that give access to land. The rest, such as "
               "motorways and tunnels, are travelled but get no area.",
       .is_advanced = true},
      {.name = "barriers",
       .kind = OptionKind::dataset,
       .label = "Barriers",
       .help = "What travel may not pass. A point blocks its nearest road, a line blocks each road "
               "that it intersects, and a polygon closes the roads inside it.",
       .geometry = GeometryKind::any},
      {.name = "connect",
       .kind = OptionKind::choice,
       .label = "Roads join at",
       .help = "With vertices, roads join only where they share a vertex, and pass over each other "
               "elsewhere, as at a bridge. With crossings, they also join wherever they cross or "
               "touch. With z, shared vertices join only at equal Z.",
       .default_value = "vertices",
       .choices = {"vertices", "crossings", "z"},
       .is_advanced = true},
      {.name = "level",
       .kind = OptionKind::field,
       .label = "Level field",
       .help = "The level of each road, 0 if it has none. Roads join only at equal level, or where "
               "both end.",
       .is_advanced = true},
      {.name = "connect-within",
       .kind = OptionKind::distance,
       .label = "Close gaps up to",
       .help = "Join the end of each line to the roads within this distance of it.",
       .is_advanced = true},
      {.name = "snap",
       .kind = OptionKind::distance,
       .label = "Maximum distance from facility to road",
       .help = "Reject facilities and point barriers that are farther than this from a road. By "
               "default there is no limit.",
       .is_advanced = true},
  };
}

std::vector<Option> options_for_demand() {
  return {{.name = "demand",
           .kind = OptionKind::dataset,
           .label = "Addresses or zones to serve",
           .help = "Addresses or zones. Each area counts those in it, and a layer whose name ends "
                   "in _demand gives each its facility and cost.",
           .geometry = GeometryKind::points},
          {.name = "sum",
           .kind = OptionKind::field,
           .label = "Field to sum",
           .help = "The field of -demand to add up for each area, such as population. A zone's "
                   "value is shared by area.",
           .parent = "demand"}};
}

std::vector<Option> options_without_facilities() {
  Option by = by_option(
      "Without -facilities: join the cells of roads with the same value of this "
      "field.");
  by.is_advanced = true;
  return {by,
          {.name = "sides",
           .label = "Split into left and right sides",
           .help = "Without -facilities: split each road's cell into its left and right sides.",
           .is_advanced = true}};
}

}  // namespace

Operation describe_service_area() {
  Operation operation{
      .name = "service-area",
      .title = "Service areas (isochrones)",
      .summary = "Make isochrones: the drive-time or walking area of each facility",
      .help =
          "Every point on the map takes the travel cost of the nearest point on a road. Each "
          "facility gets a row for each "
          "break, with its own fields, and an empty geometry if it has no area there. The "
          "polygons follow from the Voronoi diagram, so there is no grid or hull to tune: "
          "breaks nest, and a road that is not reached makes a hole. Of facilities at equal "
          "cost, the lowest id wins; if they tie just at a corner, its wedge is halved.\n\n"
          "Without -facilities, the result is that of cells.",
      .examples =
          {{"Five, ten and fifteen minutes' drive from a point, on an OpenStreetMap extract",
            "areas.gpkg city.osm.pbf -at 7.41,43.73 -profile car -breaks 5,10,15"},
           {"How many people live within ten minutes' walk of each clinic",
            "walk.gpkg city.osm.pbf -facilities clinics.csv -profile foot -breaks 10 -demand "
            "census.gpkg -sum population"},
           {"The area within 1, 2 and 4 km by road of each fire station",
            "areas.gpkg roads.gpkg -facilities stations.gpkg -breaks 1km,2km,4km"},
           {"Five and ten minutes' drive to each clinic",
            "drive.gpkg roads.gpkg -facilities clinics.csv -breaks 5,10 -cost time "
            "-speed maxspeed -default-speed 30 -oneway oneway -toward"},
           {"Divide a town into school catchments",
            "catchments.gpkg roads.gpkg -facilities schools.gpkg -clip town.gpkg"}},
      .output_geometry = GeometryKind::polygons,
      .fields = {
          {"fac_fid", "The id of the facility. Null for the areas of -overlap dissolve."},
          {"cost_from", "The cost at which the ring or line begins; 0 for a disc."},
          {"cost_to", "The cost at which it ends. Null for an area if there are no breaks."},
          {"src_fid", "For -lines, and without -facilities: the id of the road."},
          {"within_fid", "With -within: the id of the polygon that the area lies in."},
          {"demand_count", "With -demand: how many of its features lie in the area."},
          {"demand_sum", "With -sum: the total of that field in the area."},
          {"demand_fid", "In the layer of -demand: the id of the address or zone."},
          {"cost",
           "In that layer: the cost of travel to it. Null, like fac_fid, if it lies in no area."}}};
  for (const auto& group :
       {options_for_areas(), region_options(), options_for_demand(), options_for_travel(),
        options_for_network(), options_without_facilities()}) {
    operation.options.insert(operation.options.end(), group.begin(), group.end());
  }
  return operation;
}

}  // namespace svd::detail

#include "gis/read/table/column_names.hpp"

#include <cpl_string.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/text.hpp"
#include "gis/read/table/coordinate_text.hpp"

namespace svd::detail {
namespace {

struct AxisNames {
  std::vector<std::string> x;
  std::vector<std::string> y;
  bool is_lon_lat = false;
};

const std::array<AxisNames, 3>& usual_axis_names() {
  static const std::array<AxisNames, 3> names{{
      {{"lon", "long", "lng", "longitude", "decimallongitude"},
       {"lat", "latitude", "decimallatitude"},
       true},
      {{"x", "xcoord", "xcoordinate", "coordx", "pointx"},
       {"y", "ycoord", "ycoordinate", "coordy", "pointy"}},
      {{"easting", "eastings", "east"}, {"northing", "northings", "north"}},
  }};
  return names;
}

bool is_among(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

// As words_of_name() spells them. Endings that both names share, such as "-itude" and "-ngrad",
// need not be listed.
const std::array<AxisNames, 4>& loose_axis_words() {
  static const std::array<AxisNames, 4> words{{
      {{"lon", "long", "lng", "longitude", "lange", "laenge", "lengte", "lengde", "laengde",
        "langd", "dlugosc", "delka", "dlzka", "pituus", "hosszusag", "долгота", "довгота", "μηκος"},
       {"lat", "latitude", "breite", "breedte", "bredde", "bredd", "szerokosc", "sirka", "leveys",
        "szelesseg", "широта", "πλατος"},
       true},
      {{"x"}, {"y"}},
      {{"east", "ost", "oest", "oost", "est", "este", "leste", "ita", "e", "o"},
       {"north", "nord", "noord", "norte", "norr", "pohjois", "pohjoinen", "n"}},
      {{"rechts", "rw"}, {"hoch", "hw"}},
  }};
  return words;
}

Columns columns_called(const std::vector<std::string>& axis,
                       const std::vector<std::string>& affixes,
                       const std::vector<std::string>& names) {
  Columns columns;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string name = bare_name(names[column]);
    if (std::ranges::any_of(affixes, [&](const std::string& affix) {
          return (name.starts_with(affix) && is_among(axis, name.substr(affix.size()))) ||
                 (name.ends_with(affix) &&
                  is_among(axis, name.substr(0, name.size() - affix.size())));
        })) {
      columns.push_back(column);
    }
  }
  return columns;
}

// The code of a letter of two bytes in lower case, with a Latin or Greek accent taken off.
unsigned folded_letter(unsigned code) {
  constexpr std::string_view latin =  // From U+00C0 to U+017F.
      "aaaaaaaceeeeiiiidnooooo ouuuuyts"
      "aaaaaaaceeeeiiiidnooooo ouuuuyty"
      "aaaaaaccccccccddddeeeeeeeeeegggg"
      "gggghhhhiiiiiiiiiiiijjkkklllllll"
      "lllnnnnnnnnnoooooooorrrrrrssssss"
      "ssttttttuuuuuuuuuuuuwwyyyzzzzzzs";
  if (code < 0xC0) return ' ';
  if (code - 0xC0 < latin.size()) return static_cast<unsigned char>(latin[code - 0xC0]);
  if (code == 0x3AC || code == 0x3AE) return code == 0x3AC ? 0x3B1 : 0x3B7;
  if (code == 0x3A3 || code == 0x3C3) return 0x3C2;
  const bool is_capital = (code >= 0x391 && code <= 0x3A9) || (code >= 0x410 && code <= 0x42F);
  return is_capital ? code + 0x20 : code;
}

std::string folded_letters(std::string_view name) {
  std::string folded;
  while (!name.empty()) {
    const std::size_t size = std::max<std::size_t>(1, utf8_letter_size(name));
    if (size != 2) {
      folded += size == 1 ? name.front() : ' ';
    } else if (name.starts_with("æ") || name.starts_with("Æ")) {
      folded += "ae";
    } else if (const unsigned code = folded_letter((name[0] & 0x1FU) << 6U | (name[1] & 0x3FU));
               code < 0x80) {
      folded += static_cast<char>(code);
    } else {
      folded += {static_cast<char>(0xC0U | code >> 6U), static_cast<char>(0x80U | (code & 0x3FU))};
    }
    name.remove_prefix(size);
  }
  return folded;
}

bool has_any_word(std::string_view name, const std::vector<std::string>& axis) {
  const std::string letters = joined(words_of_name(name), "");
  return std::ranges::any_of(
      axis, [&](const std::string& word) { return letters.find(word) != std::string::npos; });
}

// What stands before and after each word of an axis in a name. A short word must stand alone or
// beside a known one, or else "max" and "may" would be coordinates.
std::set<std::string> affixes_of(const std::vector<std::string>& words,
                                 const std::vector<std::string>& axis) {
  static const std::vector<std::string> known{"utm",  "gps",   "geo", "pos",  "map",    "loc",
                                              "coor", "coord", "crd", "wgs",  "koord",  "gk",
                                              "rd",   "wert",  "lv",  "etrs", "lambert"};
  const std::string letters = joined(words, "");
  std::set<std::size_t> breaks{0};
  for (const std::string& word : words) breaks.insert(*breaks.rbegin() + word.size());
  std::set<std::string> affixes;
  for (const std::string& word : axis) {
    for (std::size_t at = letters.find(word); at != std::string::npos;
         at = letters.find(word, at + 1)) {
      const std::size_t end = at + word.size();
      const std::size_t first = *std::prev(breaks.upper_bound(at));
      const std::string glued =
          letters.substr(first, at - first) + letters.substr(end, *breaks.lower_bound(end) - end);
      if (word.size() > 2 || glued.empty() || is_among(known, glued)) {
        affixes.insert(letters.substr(0, at) + '|' + letters.substr(end));
      }
    }
  }
  return affixes;
}

using AffixedPairs = std::set<std::pair<std::size_t, std::size_t>>;  // Columns of x and y.

AffixedPairs pairs_with_same_affixes(const std::vector<std::string>& names) {
  constexpr std::size_t longest_name = 80;
  std::map<std::pair<const AxisNames*, std::string>, std::array<std::set<std::size_t>, 2>> found;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (names[column].size() > longest_name || parse_number(names[column])) continue;
    // A unit or a hemisphere at the end need not be the same in both.
    std::set<std::vector<std::string>> spellings{
        words_of_name(names[column].substr(0, names[column].find_first_of("(["))),
        words_of_name(names[column])};
    if (std::vector<std::string> words = words_of_name(names[column]);
        words.size() > 1 && hemisphere_named(words.back(), 'E') != 0) {
      words.pop_back();
      spellings.insert(words);
    }
    for (const std::vector<std::string>& words : spellings) {
      for (const AxisNames& axes : loose_axis_words()) {
        for (const auto& affix : affixes_of(words, axes.x)) found[{&axes, affix}][0].insert(column);
        for (const auto& affix : affixes_of(words, axes.y)) found[{&axes, affix}][1].insert(column);
      }
    }
  }
  AffixedPairs pairs;
  for (const auto& [key, columns] : found) {
    for (auto x = columns[0].begin(), y = columns[1].begin();
         x != columns[0].end() && y != columns[1].end(); ++x, ++y) {
      if (*x != *y) pairs.emplace(*x, *y);
    }
  }
  return pairs;
}

// Whether one name is the other with `from` changed to `to`.
bool differs_by(std::string_view first, std::string_view second, const std::string& from,
                const std::string& to) {
  std::vector<std::string> words = words_of_name(first);
  const auto word = std::ranges::find(words, from);
  if (word != words.end()) *word = to;
  return word != words.end() && words == words_of_name(second);
}

bool are_ends(std::string_view first, std::string_view second) {
  static constexpr std::pair<const char*, const char*> ends[] = {
      {"1", "2"},      {"start", "end"}, {"begin", "end"},   {"from", "to"},
      {"von", "nach"}, {"von", "bis"},   {"anfang", "ende"}, {"start", "ende"},
      {"van", "naar"}, {"debut", "fin"}, {"inicio", "fin"},  {"inizio", "fine"}};
  return std::ranges::any_of(
      ends, [&](const auto& end) { return differs_by(first, second, end.first, end.second); });
}

// Makes lat_deg, lat_min and lat_sec one coordinate.
void join_minutes_and_seconds(std::vector<PointColumns>& points,
                              const std::vector<std::string>& names) {
  static const std::vector<std::vector<std::string>> units{
      {"deg", "degrees", "d", "grad"}, {"min", "minutes", "m"}, {"sec", "seconds", "s", "sek"}};
  std::vector<PointColumns> joined_points;
  for (const PointColumns& point : points) {
    const auto is_in = [&](const PointColumns& other, std::size_t unit) {
      const std::vector<std::string> words = words_of_name(names[other.x.column]);
      return other.is_lon_lat && unit < units.size() && is_among(units[unit], words.back());
    };
    PointColumns* last = joined_points.empty() ? nullptr : &joined_points.back();
    if (last != nullptr && is_in(*last, 0) && is_in(point, last->x.parts.size() + 1)) {
      last->x.parts.push_back(point.x.column);
      last->y.parts.push_back(point.y.column);
    } else {
      joined_points.push_back(point);
    }
  }
  points = std::move(joined_points);
}

}  // namespace

std::string bare_name(std::string_view name) {
  std::string bare = to_lower(name.substr(0, name.find_first_of("([")));
  std::erase_if(
      bare, [](char c) { return std::string_view(" _-.#*:").find(c) != std::string_view::npos; });
  return bare;
}

std::vector<std::string> words_of_name(std::string_view name) {
  const auto kind_of = [](char c) {
    if (c >= '0' && c <= '9') return '9';
    if (c >= 'A' && c <= 'Z') return 'A';
    return (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80 ? 'a' : ' ';
  };
  std::vector<std::string> words;
  char last = ' ';
  for (const char c : folded_letters(name)) {
    const char kind = kind_of(c);
    if (kind != ' ' && kind != last && !(last == 'A' && kind == 'a')) words.emplace_back();
    if (kind != ' ') words.back() += c;
    last = kind;
  }
  for (std::string& word : words) word = to_lower(word);
  return words;
}

NamedPoints points_in(const Columns& x, const Columns& y, const std::vector<std::string>& names) {
  NamedPoints found;
  if (x.empty() || y.empty()) return found;
  if (x.size() != y.size()) {
    found.unpaired = x;
    found.unpaired.insert(found.unpaired.end(), y.begin(), y.end());
    return found;
  }
  const AxisNames& lon_lat = loose_axis_words().front();
  for (std::size_t i = 0; i < x.size(); ++i) {
    found.points.push_back(
        {{x[i]},
         {y[i]},
         has_any_word(names[x[i]], lon_lat.x) && has_any_word(names[y[i]], lon_lat.y)});
  }
  return found;
}

NamedPoints usual_points(const std::vector<std::string>& names) {
  NamedPoints all;
  const auto find = [&](const AxisNames& axes, const std::vector<std::string>& affixes) {
    return points_in(columns_called(axes.x, affixes, names), columns_called(axes.y, affixes, names),
                     names);
  };
  const auto add = [&](const NamedPoints& found) {
    all.points.insert(all.points.end(), found.points.begin(), found.points.end());
    all.unpaired.insert(all.unpaired.end(), found.unpaired.begin(), found.unpaired.end());
  };
  for (const AxisNames& axes : usual_axis_names()) add(find(axes, {""}));
  for (const AxisNames& axes : usual_axis_names()) {
    const NamedPoints from = find(axes, {"1", "start", "from", "begin"});
    const NamedPoints to = find(axes, {"2", "end", "to"});
    if (from.points.empty() || to.points.empty()) continue;
    add(from);
    add(to);
    all.is_segment = true;
  }
  return all;
}

NamedPoints loosely_named_points(const std::vector<std::string>& names) {
  NamedPoints all;
  for (const auto& [x, y] : pairs_with_same_affixes(names)) {
    all.points.push_back(points_in({x}, {y}, names).points.front());
  }
  join_minutes_and_seconds(all.points, names);
  if (all.points.size() == 2) {
    const auto name = [&](std::size_t point) { return names[all.points[point].x.column]; };
    if (are_ends(name(1), name(0))) std::swap(all.points[0], all.points[1]);
    all.is_segment = are_ends(name(0), name(1));
  }
  return all;
}

Columns columns_named_by(const std::string& patterns, const std::vector<std::string>& names) {
  Columns columns;
  const CPLStringList list(
      CSLTokenizeString2(to_lower(patterns).c_str(), ",", CSLT_STRIPLEADSPACES));
  for (int i = 0; i < list.size() && columns.empty(); ++i) {
    std::string_view pattern = list[i];
    const bool has_any_start = pattern.starts_with('*');
    pattern.remove_prefix(has_any_start ? 1 : 0);
    const bool has_any_end = pattern.ends_with('*');
    pattern.remove_suffix(has_any_end ? 1 : 0);
    for (std::size_t column = 0; column < names.size(); ++column) {
      const std::string name = to_lower(names[column]);
      if (name.find(pattern) != std::string::npos && (has_any_start || name.starts_with(pattern)) &&
          (has_any_end || name.ends_with(pattern)) &&
          (has_any_start || has_any_end || name == pattern)) {
        columns.push_back(column);
      }
    }
  }
  return columns;
}

bool counts_backward(std::string_view name, bool is_x) {
  std::set<char> named;
  const std::vector<std::string> words = words_of_name(name);
  for (const std::string& word : words) {
    // "West negative" tells the usual sign.
    if (word.starts_with("neg") || word == "minus") return false;
    named.insert(hemisphere_named(word, meaning_of_letter_o(name)));
  }
  named.erase('\0');
  const bool has_sign = name.find('-', name.find_first_of("([")) != std::string_view::npos;
  return !has_sign && named == std::set<char>{is_x ? 'W' : 'S'};
}

char meaning_of_letter_o(std::string_view name) {
  if (has_any_word(name, {"lange", "laenge", "lengte"})) return 'E';
  const std::vector<std::string> words = words_of_name(name);
  return is_among(words, "longitud") || is_among(words, "longitudine") ? 'W' : '\0';
}

bool is_name_of_pair(std::string_view name) {
  return names_y_first(name).has_value() ||
         has_any_word(name, {"coord", "koord", "locat", "posit", "posiz", "posic", "ubicac", "gps",
                             "point", "geo", "standort", "wspolrz", "координат"});
}

std::optional<bool> names_y_first(std::string_view name) {
  const std::string letters = joined(words_of_name(name), "");
  if (letters.ends_with("xy") || letters.ends_with("yx")) return letters.ends_with("yx");
  const auto first_of = [&](const std::vector<std::string>& axis) {
    std::size_t first = std::string::npos;
    for (const std::string& word : axis) first = std::min(first, letters.find(word));
    return first;
  };
  const std::size_t x = first_of(loose_axis_words().front().x);
  const std::size_t y = first_of(loose_axis_words().front().y);
  return std::max(x, y) == std::string::npos ? std::nullopt : std::optional(y < x);
}

}  // namespace svd::detail

// Reads OpenStreetMap's tags from the fields of a layer, as GDAL, QuickOSM, osmnx and Geofabrik
// write them.
#pragma once

#include "job/records/attributes.hpp"
#include "operations/service_area/profile/profile.hpp"

namespace svd::detail {

// Every name of a field that TagFields looks for.
std::vector<std::string> tag_field_names(const Profile& profile);

class TagFields {
 public:
  TagFields(const Profile& profile, std::span<const Field> fields);  // The profile must outlive it.

  // Whether any field can say what class a way is of.
  [[nodiscard]] bool has_classes() const { return has_classes_; }

  // Valid until the next call.
  const TagValues& read(Record record);

 private:
  static constexpr TagKey not_a_tag = ~TagKey{0};
  static constexpr TagKey other_tags = not_a_tag - 1;

  void read_other_tags(std::string_view text);

  const Profile& profile_;
  std::vector<TagKey> keys_;  // By field.
  bool has_classes_ = false;
  TagValues values_;
};

}  // namespace svd::detail

// Statements that we make, and the names in those that users make.
#pragma once

#include <string>
#include <string_view>
#include <vector>

class GDALDataset;

namespace svd::detail {

// As an identifier, or with '\'' as a literal of SQLite's.
std::string in_quotes(std::string_view text, char quote = '"');

// Every value as text. Throws Error with the database's own message.
std::vector<std::vector<std::string>> query_rows(GDALDataset& dataset, const std::string& sql);

// Every word and quoted text, without quotes. Those joined by dots are one: `osm.roads`.
std::vector<std::string> names_in_sql(std::string_view sql);

}  // namespace svd::detail

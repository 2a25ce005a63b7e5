#include "gis/ogr/sql.hpp"

#include <ogrsf_frmts.h>

#include <cctype>
#include <utility>

#include "gis/ogr/gdal_support.hpp"
#include "svd/error.hpp"

namespace svd::detail {

std::string in_quotes(std::string_view text, char quote) {
  std::string quoted(1, quote);
  for (const char c : text) quoted.append(c == quote ? 2 : 1, c);
  return quoted + quote;
}

std::vector<std::vector<std::string>> query_rows(GDALDataset& dataset, const std::string& sql) {
  const GdalErrors errors;
  std::vector<std::vector<std::string>> rows;
  if (OGRLayer* result = dataset.ExecuteSQL(sql.c_str(), nullptr, nullptr)) {
    for (const auto& feature : *result) {
      std::vector<std::string>& row = rows.emplace_back();
      for (int i = 0; i < feature->GetFieldCount(); ++i) {
        row.emplace_back(feature->GetFieldAsString(i));
      }
    }
    dataset.ReleaseResultSet(result);
  }
  if (errors.has_failed()) throw Error(errors.cause());
  return rows;
}

std::vector<std::string> names_in_sql(std::string_view sql) {
  std::vector<std::string> names;
  std::string name;
  const auto end_name = [&] {
    if (!name.empty()) names.push_back(std::exchange(name, {}));
  };
  for (std::size_t at = 0; at < sql.size(); ++at) {
    const char c = sql[at];
    const auto byte = static_cast<unsigned char>(c);
    if (sql.substr(at).starts_with("--") || sql.substr(at).starts_with("/*")) {
      end_name();
      at = std::min(sql.find(c == '-' ? "\n" : "*/", at + 2), sql.size());
    } else if (c == '"' || c == '\'' || c == '`' || c == '[') {
      if (!name.ends_with('.')) end_name();
      const char closer = c == '[' ? ']' : c;
      for (++at; at < sql.size(); name += sql[at++]) {
        if (sql[at] != closer) continue;
        if (at + 1 == sql.size() || sql[at + 1] != closer) break;
        ++at;  // A doubled quote stands for one.
      }
      if (!sql.substr(std::min(at + 1, sql.size())).starts_with('.')) end_name();
    } else if (byte > 127 || std::isalnum(byte) != 0 || c == '_' || c == '$' || c == '.') {
      name += c;
    } else {
      end_name();
    }
  }
  end_name();
  return names;
}

}  // namespace svd::detail

// What a job reads, so that no writer replaces it.
//
// Names are never compared as text. A dataset is followed to what is really read: through VRT files
// and SVD: connections, into archives and folders, from a caller's layer to its dataset, and from a
// connection string to its server, database and table. That is done only when a writer asks, and a
// file is opened only if it may be the one in question.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gis/ogr/opened_source.hpp"
#include "gis/write/postgres.hpp"

namespace svd::detail {

// For one thread at a time.
class Inputs {
 public:
  void add(SourceOptions dataset) { unfollowed_.push_back(std::move(dataset)); }

  // Whether anything is read from a file or folder.
  [[nodiscard]] bool has_file(const std::string& path) const { return has_layer(path, ""); }

  // Whether a layer of the dataset at `path` is read, itself or through a view or a statement.
  [[nodiscard]] bool has_layer(const std::string& path, const std::string& layer) const;

  // Whether it is the very layer that the caller gave, which may be in memory.
  [[nodiscard]] bool has_handle(const OGRLayer& layer) const;

  [[nodiscard]] bool has_table(const PostgresDatabase& database, const PostgresTable& table) const;

 private:
  struct Reading {
    std::vector<std::string> files;
    std::vector<std::string> names;  // Of layers, and whatever in a statement may be one.
    std::optional<PostgresDatabase> database;
  };

  // A dataset that is read, at first or at second hand.
  struct Origin {
    SourceOptions options;
    std::optional<Reading> reading{};

    const Reading& read();
  };

  std::vector<Origin>& origins() const;
  void follow(const SourceOptions& dataset, int depth) const;

  mutable std::vector<SourceOptions> unfollowed_;
  mutable std::vector<Origin> origins_;
};

}  // namespace svd::detail

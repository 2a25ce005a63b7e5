// The folders on disk that this process is writing results in, for a program that must end before
// the work has cleared them away.
#pragma once

#include <functional>
#include <string>

namespace svd::detail {

void note_temporary_folder(const std::string& folder);
void forget_temporary_folder(const std::string& folder);

// A destination is about to change, so from now on the work must be left to finish.
void note_commit();

// Unless a commit has begun, removes the folders and calls `end`, during which none can begin.
void abandon_temporary_folders(const std::function<void()>& end);

}  // namespace svd::detail

#include "cli/console.hpp"

#include <cpl_progress.h>

#include <iostream>
#include <utility>

namespace svd::detail::cli {

Console::Console(std::string label, ProgressStyle style)
    : label_(std::move(label)), style_(style) {}

Console::~Console() {
  wipe();
  if (style_ == ProgressStyle::ticks && percent_ >= 0 && percent_ < 100) std::cout << std::endl;
}

void Console::show(double done) {
  constexpr std::size_t width = 40;
  const int percent = static_cast<int>(done * 100);
  if (style_ == ProgressStyle::none || std::exchange(percent_, percent) == percent) return;
  if (style_ == ProgressStyle::ticks) {
    GDALTermProgress(done, nullptr, nullptr);
    return;
  }
  std::string bar(static_cast<std::size_t>(percent) * width / 100, '#');
  bar.resize(width, '.');
  std::cerr << "\r" + label_ + " [" + bar + "] " + std::to_string(percent) + "%";
}

void Console::warn(const std::string& message) {
  wipe();
  std::cerr << "ogrsvd: warning: " + message + "\n";
}

void Console::wipe() {
  if (style_ == ProgressStyle::bar && std::exchange(percent_, -1) >= 0) std::cerr << "\r\033[K";
}

}  // namespace svd::detail::cli

// ogrsvd: the operations on the command line.

#include <cpl_conv.h>
#include <gdal.h>
#include <geos_c.h>
#include <ogr_srs_api.h>
#include <unistd.h>

#include <iostream>
#include <new>
#include <utility>

#include "base/message.hpp"
#include "base/secrets.hpp"
#include "base/text.hpp"
#include "cli/command_line.hpp"
#include "cli/manual.hpp"
#include "cli/stop_signals.hpp"

namespace svd::detail::cli {
namespace {

constexpr int exit_failed = 1;
constexpr int exit_wrong_usage = 2;

enum class ProgressStyle : std::uint8_t {
  none,
  bar,    // Redrawn in place on standard error, and wiped at the end.
  ticks,  // GDAL's "0...10...20" on standard output.
};

// What ogrsvd shows while it works: progress, and warnings that do not run into it.
class Console {
 public:
  Console(std::string label, ProgressStyle style) : label_(std::move(label)), style_(style) {}
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() {
    wipe();
    if (style_ == ProgressStyle::ticks && percent_ >= 0 && percent_ < 100) std::cout << std::endl;
  }

  void show(double done) {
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

  void warn(const std::string& message) {
    wipe();
    std::cerr << "ogrsvd: warning: " + message + "\n";
  }

 private:
  void wipe() {
    if (style_ == ProgressStyle::bar && std::exchange(percent_, -1) >= 0) std::cerr << "\r\033[K";
  }

  std::string label_;
  ProgressStyle style_;
  int percent_ = -1;  // What is on show; -1 for nothing.
};

std::string version_line() {
  int major = 0;
  int minor = 0;
  int patch = 0;
  OSRGetPROJVersion(&major, &minor, &patch);
  const std::string geos = GEOSversion();
  return "ogrsvd " + version() + " (GDAL " + GDALVersionInfo("RELEASE_NAME") + ", GEOS " +
         geos.substr(0, geos.find('-')) + ", PROJ " + std::to_string(major) + "." +
         std::to_string(minor) + "." + std::to_string(patch) + ")\n";
}

std::string generated(const std::string& document) {
  if (document == "man") return man_page();
  if (document == "bash") return bash_completion();
  if (document == "markdown") return reference_page();
  throw UsageError("--generate needs man, bash or markdown, not '" + document + "'");
}

ProgressStyle progress_style(const Command& command) {
  const std::string& destination = command.request.destination;
  const bool is_stdout_taken =
      destination.empty() || destination.starts_with("/vsistdout") || destination == "/dev/stdout";
  if (command.is_quiet) return ProgressStyle::none;
  if (isatty(STDERR_FILENO) != 0) {
    const bool would_mix = is_stdout_taken && !destination.empty() && isatty(STDOUT_FILENO) != 0;
    return would_mix ? ProgressStyle::none : ProgressStyle::bar;
  }
  return command.wants_progress && !is_stdout_taken ? ProgressStyle::ticks : ProgressStyle::none;
}

Outcome run_on_console(const Command& command, ProgressStyle style) {
  StopSignals signals;
  Request request = command.request;
  bool has_begun = false;
  Console console(request.operation, style);
  request.progress = [&](double done) {
    console.show(done);
    has_begun = has_begun || done > 0;
    return signals.may_go_on(done);
  };
  request.warn = [&](const std::string& message) { console.warn(message); };
  try {
    Outcome outcome = run(request);
    for (const std::string& advice : command.advice) console.warn(advice);
    return outcome;
  } catch (const Error& error) {
    // Whatever else failed, it may be because its temporary files were taken away.
    if (StopSignals::has_come()) throw Cancelled();
    if (has_begun || command.advice.empty()) throw;
    throw UsageError(message_of(error) + "\n" + joined(command.advice, "\n"));
  }
}

int run_operation(const Command& command) {
  for (const auto& [name, value] : command.configuration) {
    CPLSetConfigOption(name.c_str(), value.c_str());
  }
  const ProgressStyle style = progress_style(command);
  const Outcome outcome = run_on_console(command, style);
  std::cout << outcome.report;
  for (const std::string& note : outcome.notes) {
    if (!command.is_quiet) std::cerr << note << '\n';
  }
  const OutputKind output = find_operation(command.request.operation).output;
  if (style == ProgressStyle::bar && output != OutputKind::report) {
    const std::string rows =
        std::to_string(outcome.rows) + (outcome.rows == 1 ? " row to " : " rows to ");
    std::cerr << "Wrote " << (output == OutputKind::vector ? rows : "")
              << without_secrets(command.request.destination) << "; distances are in "
              << (outcome.distance_unit.empty() ? "the source's units" : outcome.distance_unit)
              << '\n';
  }
  return outcome.is_sound ? 0 : exit_failed;
}

int obey(const Command& command) {
  const std::string& operation = command.request.operation;
  switch (command.action) {
    case Action::run:
      return run_operation(command);
    case Action::help:
      std::cout << (operation.empty() ? program_help() : operation_help(find_operation(operation)));
      break;
    case Action::long_help:
      std::cout << (operation.empty() ? long_program_help()
                                      : operation_help(find_operation(operation)));
      break;
    case Action::version:
      std::cout << version_line();
      break;
    case Action::generate:
      std::cout << generated(command.document);
      break;
  }
  return 0;
}

int run_program(const std::vector<std::string>& words) {
  Command command;
  try {
    if (words.empty()) {
      std::cerr << program_help();
      return exit_wrong_usage;
    }
    parse_command_line(words, command);
    const int status = obey(command);
    if (!std::cout.flush()) throw Error("cannot write to standard output");
    return status;
  } catch (const UsageError& error) {
    const std::string& operation = command.request.operation;
    std::cerr << "ogrsvd: " << error.what() << "\nSee 'ogrsvd "
              << (operation.empty() ? "" : operation + " ") << "--help'.\n";
    return exit_wrong_usage;
  } catch (const Cancelled&) {
    StopSignals::end_program();
  } catch (const std::bad_alloc&) {
    std::cerr << "ogrsvd: out of memory; read less with -spat or -where\n";
  } catch (const std::exception& error) {
    std::cerr << "ogrsvd: " << without_secrets(error.what()) << '\n';
  }
  return exit_failed;
}

}  // namespace
}  // namespace svd::detail::cli

int main(int argc, char** argv) { return svd::detail::cli::run_program({argv + 1, argv + argc}); }

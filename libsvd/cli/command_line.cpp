#include "cli/command_line.hpp"

#include <fstream>
#include <optional>
#include <sstream>

#include "base/names.hpp"

namespace svd::detail::cli {
namespace {

struct Flag {
  std::string name;
  std::optional<std::string> attached_value;  // From --name=value.
};

std::optional<Flag> as_flag(const std::string& word) {
  if (word.size() < 2 || word[0] != '-') return std::nullopt;
  const std::string body = word.substr(word[1] == '-' ? 2 : 1);
  const std::size_t equals = body.find('=');
  if (equals == std::string::npos) return Flag{body, std::nullopt};
  return Flag{body.substr(0, equals), body.substr(equals + 1)};
}

const Option* option_of_any_operation(const std::string& name) {
  for (const Operation& operation : operations()) {
    for (const Option& option : operation.options) {
      if (is_same_name(option.name, name) || (!name.empty() && option.alias == name))
        return &option;
    }
  }
  return nullptr;
}

// As in ogr2ogr, @FILE stands for the text of that file.
std::string expand_file(const Option& option, const std::string& value) {
  if ((option.name != "where" && option.name != "sql") || !value.starts_with('@')) return value;
  const std::ifstream file(value.substr(1));
  std::ostringstream text;
  if (!(text << file.rdbuf())) {
    throw InputError("-" + option.name + ": cannot read anything from " + value.substr(1));
  }
  return text.str();
}

// As a value spells it.
std::optional<std::string> unit_named(std::string_view word) {
  for (const char* unit : {"mm", "cm", "m", "km", "ft", "yd", "mi", "nmi", "min", "h", "ha", "m2",
                           "km2", "mph", "km/h", "kmh", "knots"}) {
    if (equals_ignoring_case(word, unit)) return unit;
  }
  constexpr std::pair<std::string_view, const char*> names[] = {
      {"metres", "m"}, {"meters", "m"}, {"kilometres", "km"}, {"kilometers", "km"},
      {"feet", "ft"},  {"miles", "mi"}, {"minutes", "min"}};
  for (const auto& [name, unit] : names) {
    if (equals_ignoring_case(word, name)) return unit;
  }
  return std::nullopt;
}

bool is_amount(std::string_view text) {
  return !text.starts_with('-') && take_number(text) && (text.empty() || unit_named(text));
}

std::vector<std::string> items_of(const std::string& word) {
  std::vector<std::string> items = split_list(word, ',');
  std::erase(items, "");
  return items;
}

// Advice with the right spelling if the shell seems to have split a value, as in `-breaks 25 50`
// and `-maxdist 200 m`; otherwise empty. The next words are taken as paths or layers, which they
// may be.
std::string advice_on_stray_words(const Option& option, const std::string& value,
                                  std::span<const std::string> next) {
  std::vector<std::string> items = items_of(value);
  std::vector<std::string> strays;
  bool is_open = value.ends_with(',');
  for (const std::string& word : next) {
    if (items.empty() || word.empty() || word.starts_with('-')) break;
    // A connection, perhaps with a secret.
    if (word.find_first_of(":=") != std::string::npos) break;
    const std::vector<std::string> more = items_of(word);
    const std::optional<std::string> unit = more.size() == 1 ? unit_named(more[0]) : std::nullopt;
    const bool are_amounts = !more.empty() && is_amount(items.back()) && is_amount(more.front());
    if (unit && option.count == 1 && parse_number(items.back())) {
      for (std::string& item : items) item += parse_number(item) ? *unit : "";
    } else if (option.is_list && (is_open || are_amounts)) {
      items.insert(items.end(), more.begin(), more.end());
    } else {
      break;
    }
    strays.push_back(word);
    is_open = word.ends_with(',');
  }
  if (strays.empty()) return {};
  return quote_excerpt(joined(strays, " ")) + " was taken as a path or layer; as part of -" +
         option.name + ", write it with no spaces: -" + option.name + " " + joined(items, ",");
}

class Parser {
 public:
  Parser(std::span<const std::string> words, Command& command) : words_(words), command_(command) {}

  void parse() {
    bool are_flags_over = false;
    while (!words_.empty() && command_.action == Action::run) {
      const std::string word = take();
      const std::optional<Flag> flag = are_flags_over ? std::nullopt : as_flag(word);
      if (!flag) {
        add_positional(word);
      } else if (word == "--") {
        are_flags_over = true;
      } else if (!take_program_flag(*flag)) {
        take_option(*flag);
      }
    }
    if (command_.action == Action::run) {
      assign_positionals();
    } else if ((command_.action == Action::help || command_.action == Action::long_help) &&
               operation_ == nullptr && !words_.empty() && !as_flag(words_.front())) {
      add_positional(take());
    }
  }

 private:
  std::string take() {
    std::string word = words_.front();
    words_ = words_.subspan(1);
    return word;
  }

  std::string take_value(const std::string& flag, const std::string& value_name) {
    const std::optional<Flag> next = words_.empty() ? std::nullopt : as_flag(words_.front());
    if (words_.empty() || (next && option_of_any_operation(next->name) != nullptr)) {
      throw UsageError(flag + " needs " + value_name + " after it");
    }
    return take();
  }

  void add_positional(const std::string& word) {
    if (operation_ != nullptr) {
      positionals_.push_back(word);
    } else if (word == "help") {
      command_.action = Action::help;
    } else {
      operation_ = &find_operation(word);
      command_.request.operation = operation_->name;
    }
  }

  bool take_program_flag(const Flag& flag) {
    const auto value = [&](const char* value_name) {
      return flag.attached_value ? *flag.attached_value : take_value("--" + flag.name, value_name);
    };
    if (flag.name == "help" || flag.name == "h") {
      command_.action = Action::help;
    } else if (flag.name == "long-usage") {
      command_.action = Action::long_help;
    } else if (flag.name == "version") {
      command_.action = Action::version;
    } else if (flag.name == "generate") {
      command_.action = Action::generate;
      command_.document = value("man, bash or markdown");
    } else if (flag.name == "q" || flag.name == "quiet") {
      command_.is_quiet = true;
    } else if (flag.name == "progress") {
      command_.wants_progress = true;
    } else if (flag.name == "debug") {
      command_.configuration.emplace_back("CPL_DEBUG", value("ON or OFF"));
    } else if (flag.name == "config") {
      const std::string key = value("NAME VALUE");
      const std::size_t equals = key.find('=');
      command_.configuration.emplace_back(
          key.substr(0, equals), equals == std::string::npos ? take_value("--config", "NAME VALUE")
                                                             : key.substr(equals + 1));
    } else {
      return false;
    }
    return true;
  }

  void take_option(const Flag& flag) {
    // Before the operation is known, any that has the flag tells how many words it takes.
    const Option* const option = operation_ != nullptr ? &find_option(*operation_, flag.name)
                                                       : option_of_any_operation(flag.name);
    if (option == nullptr) throw UsageError("there is no option -" + flag.name);
    std::string value = flag.attached_value.value_or("");
    if (!flag.attached_value && option->kind != OptionKind::flag) {
      const std::string name = "-" + option->name;
      value = take_value(name, option->value_name);
      if (value.find_first_of(", ") == std::string::npos) {
        for (int i = 1; i < option->count; ++i) value += " " + take_value(name, option->value_name);
      }
    }
    if (std::string advice = advice_on_stray_words(*option, value, words_); !advice.empty()) {
      command_.advice.push_back(std::move(advice));
    }
    command_.request.options.emplace_back(option->name, expand_file(*option, value));
  }

  void assign_positionals() {
    if (operation_ == nullptr) throw UsageError("name an operation");
    const bool has_destination = operation_->output != OutputKind::report;
    if (positionals_.size() < (has_destination ? 2U : 1U)) {
      throw UsageError(operation_->name + (has_destination ? " needs a destination, then a source"
                                                           : " needs a source"));
    }
    auto word = positionals_.begin();
    if (has_destination) command_.request.destination = *word++;
    command_.request.source = *word++;
    command_.request.layers.assign(word, positionals_.end());
  }

  std::span<const std::string> words_;
  Command& command_;
  const Operation* operation_ = nullptr;
  std::vector<std::string> positionals_;
};

}  // namespace

void parse_command_line(std::span<const std::string> words, Command& command) {
  Parser(words, command).parse();
}

const std::vector<Option>& program_options() {
  static const std::vector<Option> options{
      {.name = "progress",
       .help = "Show progress even when not on a terminal, in the manner of ogr2ogr."},
      {.name = "q", .help = "Show no progress and no summary. Warnings are still shown."},
      {.name = "-config",
       .kind = OptionKind::text,
       .value_name = "NAME VALUE",
       .help = "Set one of GDAL's configuration options. May be repeated."},
      {.name = "-help", .help = "Describe the program, or the operation named."},
      {.name = "-long-usage",
       .help = "Describe the program, with the flags that operations share."},
      {.name = "-version", .help = "Give the versions of libsvd and of the libraries it runs on."},
  };
  return options;
}

}  // namespace svd::detail::cli

#include "cli/manual.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "cli/command_line.hpp"
#include "cli/markup.hpp"

namespace svd::detail::cli {
namespace {

constexpr const char* purpose =
    "The exact Voronoi diagram of lines, points and polygons, from any vector source that GDAL "
    "reads. The destination comes first, as in ogr2ogr, and flags may stand anywhere.";
constexpr const char* units_note =
    "A distance D is in the layer's units, or in metres for lon/lat and Web Mercator. It may "
    "carry a unit: 500m, 2km, 300ft, 1mi.";

struct Group {
  OptionGroup group;
  const char* title;
};
constexpr Group common_groups[] = {{OptionGroup::work, "Computing"},
                                   {OptionGroup::reading, "Reading"},
                                   {OptionGroup::writing, "Writing"}};

Term term_of(const Option& option) {
  Term term{"-" + option.name, option.help};
  if (!option.alias.empty()) term.name += ", -" + option.alias;
  if (!option.value_name.empty()) term.name += " " + option.value_name;
  if (option.is_required) term.meaning += " Required.";
  if (!option.default_value.empty()) term.meaning += " Default: " + option.default_value + ".";
  return term;
}

// A dataset's twins are told with the operation, since not all have them.
bool is_particular(const Option& option) {
  return option.group == OptionGroup::own || !option.parent.empty();
}

template <typename Filter>
std::vector<Term> terms_of(const std::vector<Option>& options, Filter is_wanted) {
  std::vector<Term> terms;
  for (const Option& option : options) {
    if (is_wanted(option)) terms.push_back(term_of(option));
  }
  return terms;
}

std::string usage_of(const Operation& operation) {
  std::string usage = "ogrsvd " + operation.name;
  usage += operation.output == OutputKind::report ? " SRC [LAYER...]" : " DST SRC [LAYER...]";
  for (const Option& option : operation.options) {
    if (option.is_required) usage += " " + term_of(option).name;
  }
  return usage + " [flags]";
}

void add_example(const Operation& operation, const Example& example,
                 std::vector<std::string>& lines) {
  lines.push_back("# " + example.purpose);
  lines.push_back("ogrsvd " + operation.name + " " + example.arguments);
}

// On a page of its own, each table gets a heading.
void describe(const Operation& operation, bool has_headings, Markup& page) {
  const auto heading = [&](const char* title) {
    if (has_headings) page.section(title);
  };
  page.paragraph(operation.summary + ".");
  heading("Usage");
  page.code({usage_of(operation)});
  for (const std::string& paragraph : split_list(operation.help, '\n')) {
    if (!paragraph.empty()) page.paragraph(paragraph);
  }
  heading("Examples");
  std::vector<std::string> lines;
  for (const Example& example : operation.examples) add_example(operation, example, lines);
  page.code(lines);
  heading("Flags");
  page.terms("Flag", terms_of(operation.options, is_particular));
  if (operation.fields.empty()) return;
  std::vector<Term> fields;
  for (const FieldHelp& field : operation.fields) fields.push_back({field.name, field.help});
  heading("In the result");
  page.terms("In the result", fields);
}

void describe_program_flags(Markup& page) {
  page.section("The program's own flags");
  page.terms("Flag", terms_of(program_options(), [](const Option&) { return true; }));
}

void describe_program(Markup& page) {
  page.section("Usage");
  page.code({"ogrsvd OPERATION DST SRC [LAYER...] [flags]", "ogrsvd info SRC [LAYER...] [flags]",
             "ogrsvd OPERATION --help"});
  page.paragraph(purpose);
  page.paragraph(units_note);
  page.section("Operations");
  std::vector<Term> terms;
  for (const Operation& operation : operations()) {
    terms.push_back({operation.name, operation.summary + "."});
  }
  page.terms("Operation", terms);
}

// Each common flag once, with the operations that lack it.
std::vector<Term> common_terms(OptionGroup group) {
  std::vector<Term> terms;
  std::vector<std::string> told;
  for (const Operation& operation : operations()) {
    for (const Option& option : operation.options) {
      if (option.group != group || is_particular(option)) continue;
      if (std::count(told.begin(), told.end(), option.name) > 0) continue;
      told.push_back(option.name);
      std::vector<std::string> having;
      std::vector<std::string> lacking;
      for (const Operation& other : operations()) {
        const auto is_same = [&](const Option& each) { return each.name == option.name; };
        (std::ranges::any_of(other.options, is_same) ? having : lacking).push_back(other.name);
      }
      terms.push_back(term_of(option));
      if (having.size() < lacking.size()) {
        terms.back().meaning += " Only for " + joined(having, " and ") + ".";
      } else if (!lacking.empty()) {
        terms.back().meaning += " Not for " + joined(lacking, " or ") + ".";
      }
    }
  }
  return terms;
}

void describe_common_flags(Markup& page) {
  for (const auto& [group, title] : common_groups) {
    page.section(title);
    page.terms("Flag", common_terms(group));
  }
  describe_program_flags(page);
  page.section("Exit status");
  page.terms(
      "Status",
      {{"0", "Done."}, {"1", "Failed. The destination is as it was."}, {"2", "Wrong usage."}});
}

void describe_everything(Markup& page) {
  describe_program(page);
  for (const Operation& operation : operations()) {
    page.section(operation.name);
    describe(operation, false, page);
  }
  describe_common_flags(page);
}

std::string offer(const std::vector<std::string>& words) {
  return "mapfile -t COMPREPLY < <(compgen -W '" + joined(words, " ") + "' -- \"$word\")";
}

std::string complete_operation(const Operation& operation) {
  std::string script = "    " + operation.name + ")\n      case $previous in\n";
  std::vector<std::string> flags;
  for (const Option& option : operation.options) {
    flags.push_back("-" + option.name);
    if (option.kind == OptionKind::choice) {
      script += "        " + flags.back() + ") " + offer(option.choices) + "; return ;;\n";
    }
  }
  for (const Option& option : program_options()) flags.push_back("-" + option.name);
  return script + "      esac\n      [[ $word == -* ]] && " + offer(flags) + "\n      ;;\n";
}

}  // namespace

std::string program_help() {
  const auto page = terminal_markup();
  page->section("Usage");
  page->code({"ogrsvd OPERATION DST SRC [LAYER...] [flags]", "ogrsvd info SRC [LAYER...] [flags]"});
  page->paragraph(purpose);
  page->section("Operations");
  std::vector<Term> terms;
  for (const Operation& operation : operations())
    terms.push_back({operation.name, operation.title});
  page->terms("Operation", terms);
  page->section("For example");
  page->code({"ogrsvd cells cells.gpkg roads.gpkg -maxdist 200m",
              "ogrsvd cells --help     # an operation's flags, with examples",
              "ogrsvd --long-usage     # the flags that all operations share"});
  return page->text();
}

std::string long_program_help() {
  const auto page = terminal_markup();
  describe_program(*page);
  page->section("Examples");
  std::vector<std::string> lines;
  for (const Operation& operation : operations()) {
    if (!operation.examples.empty()) add_example(operation, operation.examples.front(), lines);
  }
  page->code(lines);
  describe_common_flags(*page);
  return page->text();
}

std::string operation_help(const Operation& operation) {
  const auto page = terminal_markup();
  describe(operation, true, *page);
  for (const Group& common : common_groups) {
    page->section(common.title);
    page->terms("Flag", terms_of(operation.options, [&](const Option& option) {
                  return option.group == common.group && !is_particular(option);
                }));
  }
  describe_program_flags(*page);
  page->paragraph(units_note);
  return page->text();
}

std::string man_page() {
  const auto page = roff_markup();
  describe_everything(*page);
  return R"(.TH OGRSVD 1 "" "libsvd )" + version() + "\" \"User Commands\"\n" +
         ".SH NAME\nogrsvd \\- exact Voronoi diagrams of lines, points and polygons\n" +
         page->text() + ".SH SEE ALSO\n.BR ogr2ogr (1)\n";
}

std::string reference_page() {
  const auto page = markdown_markup();
  describe_everything(*page);
  return "# Reference\n\n"
         "Every operation, flag and field. In [Python](python.md) a flag is a keyword, and in the\n"
         "[GDAL driver](gdal-driver.md) an open option in capitals; both write `_` for `-`.\n"
         "`ogrsvd --generate markdown` writes this page from the operations' descriptions.\n" +
         page->text();
}

std::string bash_completion() {
  std::vector<std::string> first_words{"--help", "--version"};
  std::string cases;
  for (const Operation& operation : operations()) {
    first_words.push_back(operation.name);
    cases += complete_operation(operation);
  }
  return "# Bash completion for ogrsvd. Where it offers nothing, bash offers files.\n"
         "_ogrsvd() {\n"
         "  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]}\n"
         "  COMPREPLY=()\n"
         "  if ((COMP_CWORD == 1)); then\n    " +
         offer(first_words) +
         "\n    return\n"
         "  fi\n"
         "  case ${COMP_WORDS[1]} in\n" +
         cases +
         "  esac\n"
         "  return 0\n"
         "}\n"
         "complete -o default -F _ogrsvd ogrsvd\n";
}

}  // namespace svd::detail::cli

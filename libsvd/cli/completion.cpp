#include "base/names.hpp"
#include "cli/command_line.hpp"
#include "cli/manual.hpp"

namespace svd::detail::cli {
namespace {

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

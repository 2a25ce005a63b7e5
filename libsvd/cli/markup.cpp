#include "cli/markup.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace svd::detail::cli {
namespace {

// `line` is what the first line starts with.
std::string wrapped(std::string line, const std::string& text, std::size_t indent,
                    std::size_t width) {
  std::string result;
  line.resize(std::max(line.size(), indent), ' ');
  for (const std::string& word : split_list(text, ' ')) {
    if (line.size() > indent && line.size() + 1 + word.size() > width) {
      result += line + "\n";
      line.assign(indent, ' ');
    }
    line += (line.size() > indent ? " " : "") + word;
  }
  return result + line + "\n";
}

class TerminalMarkup : public Markup {
 public:
  void section(const std::string& title) override {
    begin_block();
    append(title + ":\n");
    follows_title_ = true;
  }
  void paragraph(const std::string& words) override {
    begin_block();
    append(wrapped("", words, 0, width));
  }
  void code(const std::vector<std::string>& lines) override {
    begin_block();
    for (const std::string& line : lines) append("  " + line + "\n");
  }
  void terms(const std::string& /*kind*/, const std::vector<Term>& entries) override {
    constexpr std::size_t deepest = 24;
    begin_block();
    std::size_t indent = 0;
    for (const Term& term : entries) indent = std::max(indent, term.name.size() + 4);
    indent = std::min(indent, deepest);
    for (const Term& term : entries) {
      const bool fits = term.name.size() + 4 <= indent;
      if (!fits) append("  " + term.name + "\n");
      append(wrapped(fits ? "  " + term.name : "", term.meaning, indent, width));
    }
  }

 private:
  static constexpr std::size_t width = 80;

  void begin_block() {
    if (!text().empty() && !follows_title_) append("\n");
    follows_title_ = false;
  }

  bool follows_title_ = false;
};

class RoffMarkup : public Markup {
 public:
  void section(const std::string& title) override {
    std::string capitals = title;
    for (char& letter : capitals) letter = static_cast<char>(std::toupper(letter));
    append(".SH " + line_of(capitals));
  }
  void paragraph(const std::string& words) override { append(".PP\n" + line_of(words)); }
  void code(const std::vector<std::string>& lines) override {
    append(".PP\n.RS 2\n.EX\n");
    for (const std::string& line : lines) append(line_of(line));
    append(".EE\n.RE\n");
  }
  void terms(const std::string& /*kind*/, const std::vector<Term>& entries) override {
    for (const Term& term : entries)
      append(".TP\n.B " + line_of(term.name) + line_of(term.meaning));
  }

 private:
  static std::string line_of(const std::string& words) {
    std::string line = words.starts_with('.') ? "\\&" : "";
    for (const char letter : backslashed(words, "\\-")) {
      line += letter == '\'' ? "\\(aq" : letter == '"' ? "\\(dq" : std::string(1, letter);
    }
    return line + "\n";
  }
};

class MarkdownMarkup : public Markup {
 public:
  void section(const std::string& title) override { append("\n## " + title + "\n"); }
  void paragraph(const std::string& words) override {
    constexpr std::size_t width = 100;
    append("\n" + wrapped("", backslashed(words, "*<"), 0, width));
  }
  void code(const std::vector<std::string>& lines) override {
    append("\n```sh\n" + joined(lines, "\n") + "\n```\n");
  }
  void terms(const std::string& kind, const std::vector<Term>& entries) override {
    append("\n| " + kind + " | Meaning |\n|---|---|\n");
    for (const Term& term : entries) {
      append("| `" + backslashed(term.name, "|") + "` | " + backslashed(term.meaning, "|*<") +
             " |\n");
    }
  }
};

}  // namespace

std::unique_ptr<Markup> terminal_markup() { return std::make_unique<TerminalMarkup>(); }
std::unique_ptr<Markup> roff_markup() { return std::make_unique<RoffMarkup>(); }
std::unique_ptr<Markup> markdown_markup() { return std::make_unique<MarkdownMarkup>(); }

}  // namespace svd::detail::cli

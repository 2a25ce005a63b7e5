// The few things that a manual is made of, in each form that ogrsvd writes.
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace svd::detail::cli {

struct Term {
  std::string name;
  std::string meaning;
};

// Every text is plain, and is escaped as the form needs.
class Markup {
 public:
  virtual ~Markup() = default;

  virtual void section(const std::string& title) = 0;
  virtual void paragraph(const std::string& text) = 0;
  virtual void code(const std::vector<std::string>& lines) = 0;
  // `kind` says in a word what the terms are.
  virtual void terms(const std::string& kind, const std::vector<Term>& entries) = 0;

  [[nodiscard]] const std::string& text() const { return text_; }

 protected:
  void append(const std::string& text) { text_ += text; }

 private:
  std::string text_;
};

std::unique_ptr<Markup> terminal_markup();
std::unique_ptr<Markup> roff_markup();
std::unique_ptr<Markup> markdown_markup();

}  // namespace svd::detail::cli

#include "base/secrets.hpp"

#include <algorithm>
#include <cctype>
#include <initializer_list>
#include <vector>

#include "base/text.hpp"

namespace svd::detail {
namespace {

constexpr std::string_view secret_mask = "***";
constexpr std::string_view word_ends = " \t\r\n\x03";  // The last ends the mention of an option.

// Finds the secrets in a text, as ranges of it.
class SecretFinder {
 public:
  struct Range {
    std::size_t start, end;
    auto operator<=>(const Range&) const = default;
  };

  explicit SecretFinder(std::string_view text) : text_(to_lower(text)) {
    for_each("=", [&](std::size_t at, std::size_t after) { find_setting(at, after, false); });
    for_each("%3d", [&](std::size_t at, std::size_t after) { find_setting(at, after, true); });
    for_each("://", [&](std::size_t at, std::size_t after) { find_login(at, after); });
    for_each("%3a%2f%2f", [&](std::size_t, std::size_t after) { find_encoded_login(after); });
    for (const char* prefix : {"oci:", "odbc:", "georaster:", "geor:"}) {
      for_each(prefix, [&](std::size_t, std::size_t after) { find_oracle_login(after); });
    }
    for (const char* header : {"authorization: ", "authorization=", "api-key: "}) {
      for_each(header, [&](std::size_t, std::size_t after) { find_header(after); });
    }
    find_quoted_pieces();
    std::ranges::sort(found_);
  }

  [[nodiscard]] const std::vector<Range>& found() const { return found_; }

 private:
  template <typename Visit>
  void for_each(std::string_view mark, Visit visit) const {
    for (std::size_t at = 0; (at = text_.find(mark, at)) != std::string::npos; at += mark.size()) {
      visit(at, at + mark.size());
    }
  }

  [[nodiscard]] std::string_view part(std::size_t start, std::size_t end) const {
    return std::string_view(text_).substr(start, end - start);
  }

  // Where the first of some characters stands, unless a backslash is before it; or the text's end.
  [[nodiscard]] std::size_t first_of(std::string_view characters, std::size_t at) const {
    while (at < text_.size() && characters.find(text_[at]) == std::string_view::npos) {
      at += text_[at] == '\\' ? 2 : 1;
    }
    return std::min(at, text_.size());
  }

  void add(std::size_t start, std::size_t end) {
    if (start < end) found_.push_back({start, end});
  }

  // A secret that runs to a space leaves the message its own punctuation.
  void add_unquoted(std::size_t start, std::size_t end) {
    const bool is_masked = part(start, end).starts_with(secret_mask) &&
                           part(start, end).find_first_not_of("*:;,.'\")`") == std::string::npos;
    if (is_masked) return;
    const bool ends_clause = end > start + 1 && end < text_.size() && text_[end] == ' ' &&
                             (text_[end - 1] == ':' || text_[end - 1] == ';');
    add(start, end - (ends_clause ? 1 : 0));
  }

  static bool names_secret(std::string_view name, bool is_in_query) {
    const auto ends_with = [&](std::initializer_list<std::string_view> endings) {
      return std::ranges::any_of(endings, [&](auto ending) { return name.ends_with(ending); });
    };
    return ends_with({"password", "passwd", "pwd", "passphrase", "secret", "token", "apikey",
                      "api_key", "api-key", "access_key", "secret_key", "private_key", "accountkey",
                      "signature", "credential", "credentials", "cookie"}) ||
           (is_in_query && ends_with({"key", "keyid", "sig", "auth", "pass", "jwt"}));
  }

  // NAME=VALUE. In a URL that is itself a parameter of another, the signs are percent-encoded.
  void find_setting(std::size_t equals, std::size_t start, bool is_encoded) {
    const auto is_in_name = [](char c) {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '-';
    };
    std::size_t name_end = equals;
    while (name_end > 0 && text_[name_end - 1] == ' ') --name_end;
    std::size_t name = name_end;
    while (name > 0 && is_in_name(text_[name - 1])) --name;
    const char before = name > 0 ? text_[name - 1] : ' ';
    const bool is_in_query = is_encoded || before == '?' || before == '&';
    if (!names_secret(part(name, name_end), is_in_query)) return;
    start = std::min(text_.find_first_not_of(' ', start), text_.size());
    if (start == text_.size()) return;
    if (const std::size_t quote = std::string_view("'\"{").find(text_[start]);
        quote != std::string_view::npos) {
      const std::string_view closer = std::string_view("'\"}").substr(quote, 1);
      std::size_t end = first_of(closer, start + 1);
      while (part(end, text_.size()).starts_with(std::string(2, closer[0]))) {
        end = first_of(closer, end + 2);
      }
      add(start + 1, end);
      return;
    }
    std::size_t end = first_of(word_ends, start);
    if (is_in_query) end = std::min(end, text_.find('&', start));
    if (is_encoded) end = std::min(end, text_.find("%26", start));
    if (before == ',') end = std::min(end, text_.find(',', start));
    if (before == ';') {  // ODBC, where a value may hold spaces.
      const std::size_t next = text_.find(';', start);
      if (next < text_.find(": ", start)) end = next;
    }
    // PostgreSQL says this of a password that has spaces and no quotes.
    if (text_.find("missing \"=\" after", end) != std::string::npos) {
      end = std::max(end, std::min(text_.find(": ", start), text_.size()));
    }
    add_unquoted(start, end);
  }

  // scheme://user:password@host. On the web, a user with no password is a token.
  void find_login(std::size_t scheme_end, std::size_t start) {
    const std::string_view url = part(start, first_of(word_ends, start));
    const std::string_view host = url.substr(0, url.find_first_of("/?#"));
    const std::size_t colon = host.find(':');
    std::size_t at = host.rfind('@');
    // A password may hold a slash. What follows the colon is then no port.
    const bool has_password = colon != std::string_view::npos && !host.starts_with('[') &&
                              host.find_first_not_of("0123456789", colon + 1) != std::string::npos;
    if (at == std::string_view::npos && has_password) at = url.rfind('@');
    if (at == std::string_view::npos) return;
    if (colon < at) {
      add(start + colon + 1, start + at);
    } else if (part(0, scheme_end).ends_with("http") || part(0, scheme_end).ends_with("https")) {
      add(start, start + at);
    }
  }

  void find_encoded_login(std::size_t start) {
    const std::string_view url = part(start, first_of(word_ends, start));
    const std::size_t at = url.substr(0, url.find("%2f")).rfind("%40");
    if (at != std::string_view::npos) add(start, start + at);
  }

  // OCI:user/password@database, and georaster:user,password,database.
  void find_oracle_login(std::size_t start) {
    const std::string_view name = part(start, first_of(word_ends, start));
    const std::size_t slash = name.find_first_of("/,=@");
    if (slash == std::string_view::npos || name[slash] == '=' || name[slash] == '@') return;
    if (name[slash] == ',' && part(0, start).ends_with("odbc:")) return;  // Tables follow.
    const std::size_t end = name[slash] == ',' ? name.find(',', slash + 1) : name.rfind('@');
    add_unquoted(start + slash + 1, start + std::min(end, name.size()));
  }

  void find_header(std::size_t start) {
    for (const std::string_view scheme : {"bearer ", "basic ", "token "}) {
      if (part(start, text_.size()).starts_with(scheme)) start += scheme.size();
    }
    add_unquoted(start, first_of(word_ends, start));
  }

  void find_quoted_pieces() {
    const std::vector<Range> secrets = found_;
    if (secrets.empty()) return;
    for_each(" \"", [&](std::size_t, std::size_t start) {
      const std::size_t end = first_of("\"", start);
      const std::string_view quoted = part(start, end);
      // The tail of a password with an @ in it is taken for the start of the host's name.
      const std::string_view piece = quoted.substr(0, quoted.rfind('@'));
      for (const Range& secret : secrets) {
        const std::string_view whole = part(secret.start, secret.end);
        // A password that is also the name of the user would be given away by masking that.
        const bool is_name = piece == whole && !part(0, start).ends_with("token: \"");
        if (piece != "=" && !is_name && whole.find(piece) != std::string_view::npos) {
          add(start, start + piece.size());
        }
      }
    });
  }

  std::string text_;  // In small letters.
  std::vector<Range> found_;
};

}  // namespace

std::string without_secrets(std::string_view text) {
  const SecretFinder finder(text);
  std::string masked;
  std::size_t done = 0;
  for (const auto& [start, end] : finder.found()) {
    if (start > done) masked.append(text.substr(done, start - done)).append(secret_mask);
    done = std::max(done, end);
  }
  return masked.append(text.substr(done));
}

}  // namespace svd::detail

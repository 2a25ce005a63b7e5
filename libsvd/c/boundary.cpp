#include "c/boundary.hpp"

#include <chrono>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "base/message.hpp"
#include "base/secrets.hpp"

struct svd_error {
  svd_cause cause = SVD_FAILURE;
  std::string with_ids;
  std::string message;
};

namespace svd::detail::c {
namespace {

// Made beforehand, as there may be no memory for it later.
svd_error out_of_memory{SVD_OUT_OF_MEMORY, "", "out of memory"};

svd_error* new_error(svd_cause cause, const std::string& with_ids) {
  return new svd_error{cause, with_ids, spelled(with_ids)};
}

OptionSpelling spelling_of(svd_speller spell, void* data) {
  if (spell == nullptr) return {};
  return [=](std::string_view id, std::string_view value) -> std::string {
    const char* words = call_host(spell, data, std::string(id).c_str(), std::string(value).c_str());
    return words != nullptr ? words : spelled(mention(id, value));
  };
}

}  // namespace

svd_error* error_of_exception() noexcept {
  try {
    try {
      throw;
    } catch (const UsageError& error) {
      return new_error(SVD_USAGE, message_of(error));
    } catch (const InputError& error) {
      return new_error(SVD_INPUT, message_of(error));
    } catch (const Cancelled& error) {
      return new_error(SVD_CANCELLED, error.what());
    } catch (const Error& error) {
      return new_error(SVD_FAILURE, message_of(error));
    } catch (const std::bad_alloc&) {
      return &out_of_memory;
    } catch (const std::out_of_range& error) {
      return new_error(SVD_OUT_OF_RANGE, error.what());
    } catch (const std::exception& error) {
      return new_error(SVD_FAILURE, error.what());
    } catch (...) {
      return new_error(SVD_FAILURE, "a callback threw an exception of an unknown type");
    }
  } catch (...) {
    return &out_of_memory;
  }
}

void* copy_for_caller(const void* bytes, std::size_t size) {
  auto* copy = static_cast<char*>(std::malloc(size + 1));
  if (copy == nullptr) throw std::bad_alloc();
  if (size > 0) std::memcpy(copy, bytes, size);
  copy[size] = 0;
  return copy;
}

// A call into an interpreter may wait milliseconds for its lock, so few are made.
Progress progress_of(const svd_callbacks* callbacks) {
  if (callbacks == nullptr || callbacks->progress == nullptr) return {};
  struct Call {
    std::chrono::steady_clock::time_point time{};
    double done = -1;
    bool goes_on = true;
  };
  return [host = *callbacks, last = std::make_shared<Call>()](double done) {
    constexpr std::chrono::milliseconds longest_silence{40};
    const auto now = std::chrono::steady_clock::now();
    const bool is_news = done >= last->done + 0.01 || (done >= 1 && last->done < 1);
    if (last->goes_on && (is_news || now - last->time >= longest_silence)) {
      *last = {now, done, call_host(host.progress, host.data, done) != 0};
    }
    return last->goes_on;
  };
}

void set_callbacks(Request& request, const svd_callbacks* callbacks) {
  if (callbacks == nullptr) return;
  request.progress = progress_of(callbacks);
  request.spell_option = spelling_of(callbacks->spell, callbacks->data);
  if (callbacks->warning == nullptr) return;
  request.warn = [host = *callbacks](const std::string& message) {
    if (call_host(host.warning, host.data, message.c_str()) == 0) throw Cancelled();
  };
}

extern "C" {

const char* svd_version(void) {
  static const std::string text = version();
  return text.c_str();
}

void svd_free(void* memory) { std::free(memory); }

svd_error* svd_check_arithmetic(void) {
  return guarded([] {});
}

char* svd_without_secrets(const char* text) {
  try {
    return copy_for_caller(without_secrets(required(text, "text")));
  } catch (...) {
    return nullptr;
  }
}

svd_cause svd_error_cause(const svd_error* error) { return error->cause; }

const char* svd_error_message(const svd_error* error) { return error->message.c_str(); }

void svd_error_spell(svd_error* error, svd_speller spell, void* data) {
  if (error == &out_of_memory) return;
  // If this fails, the message stays as it was.
  svd_error_free(
      guarded([&] { error->message = spelled(error->with_ids, spelling_of(spell, data)); }));
}

void svd_error_free(svd_error* error) {
  if (error != &out_of_memory) delete error;
}

}  // extern "C"

}  // namespace svd::detail::c

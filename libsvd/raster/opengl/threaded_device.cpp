#include <unistd.h>

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <optional>
#include <thread>

#include "raster/gl_device.hpp"
#include "raster/opengl/canvas.hpp"
#include "raster/opengl/context.hpp"
#include "svd/error.hpp"

namespace svd::detail::raster {
namespace {

class ThreadedDevice final : public GlDevice {
 public:
  ThreadedDevice() : thread_([this] { serve(); }) {
    started_ = submit([this] { context_.emplace([this] { canvas_.emplace(); }); });
  }

  ThreadedDevice(const ThreadedDevice&) = delete;
  ThreadedDevice& operator=(const ThreadedDevice&) = delete;

  ~ThreadedDevice() override {
    {
      const std::scoped_lock lock(mutex_);
      is_stopping_ = true;
    }
    wake_.notify_one();
    thread_.join();
  }

  // A forked child has the object, but not its thread.
  [[nodiscard]] bool is_inherited() const { return process_ != getpid(); }

  std::string name() override {
    std::string name;
    run([&] { name = context_.value().device_name(); });
    return name;
  }

  std::vector<std::uint32_t> draw(const PatchStrips& strips, int width, int height) override {
    std::vector<std::uint32_t> segments;
    run([&] { segments = canvas_.value().draw(strips, width, height); });
    return segments;
  }

 private:
  void run(const std::function<void()>& work) {
    if (is_inherited()) throw Error("a renderer cannot be used after a fork; make a new one");
    std::shared_future<void>(started_).get();
    submit(work).get();
  }

  std::future<void> submit(const std::function<void()>& work) {
    const std::scoped_lock lock(mutex_);
    wake_.notify_one();
    return tasks_.emplace_back(work).get_future();
  }

  void serve() {
    std::unique_lock lock(mutex_);
    while (true) {
      wake_.wait(lock, [&] { return is_stopping_ || !tasks_.empty(); });
      if (is_stopping_) break;
      std::packaged_task<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      lock.unlock();
      task();
      lock.lock();
    }
    context_.reset();
  }

  pid_t process_ = getpid();
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::packaged_task<void()>> tasks_;
  bool is_stopping_ = false;
  std::shared_future<void> started_;
  std::optional<GlContext> context_;
  std::optional<GlCanvas> canvas_;
  std::thread thread_;  // Last, as it starts at once.
};

}  // namespace

std::shared_ptr<GlDevice> GlDevice::shared() {
  // A forked child has the driver's state but not its threads, and would wait for them for ever.
  static std::atomic<pid_t> first_user = 0;
  if (pid_t user = 0; !first_user.compare_exchange_strong(user, getpid()) && user != getpid()) {
    return std::make_shared<AbsentDevice>("OpenGL was started before this process was forked");
  }
  static std::mutex mutex;
  static std::weak_ptr<ThreadedDevice> held;
  const std::scoped_lock lock(mutex);
  std::shared_ptr<ThreadedDevice> device = held.lock();
  if (!device) {
    const auto release = [](ThreadedDevice* old) {
      if (!old->is_inherited()) delete old;  // Joining a thread that is not there would hang.
    };
    device = std::shared_ptr<ThreadedDevice>(new ThreadedDevice, release);
    held = device;
  }
  return device;
}

}  // namespace svd::detail::raster

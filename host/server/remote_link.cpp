#include "host/server/remote_link.hpp"

#include <atomic>
#include <thread>

#include "host/live/job_queue.hpp"
#include "host/server/client.hpp"
#include "host/server/codings.hpp"
#include "host/server/command_json.hpp"
#include "host/server/status_json.hpp"

namespace biota::host::server {
namespace {

/// A connection whose thread takes jobs in order.
class Lane {
 public:
  explicit Lane(const std::string& url) : client_(url), thread_([this] { run(); }) {}
  Lane(const Lane&) = delete;
  Lane& operator=(const Lane&) = delete;
  /// Jobs that have not begun are dropped.
  ~Lane() {
    stopping_ = true;
    post([](Client& /*client*/) {});
    client_.interrupt();
    thread_.join();
  }

  template <class Job>
  std::future<std::invoke_result_t<Job&, Client&>> post(Job job) {
    return jobs_.post(std::move(job));
  }

 private:
  void run() {
    while (!stopping_) {
      for (const auto& job : jobs_.take(60)) {
        if (!stopping_) job(client_);
      }
    }
  }

  Client client_;
  live::JobQueue<Client> jobs_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

HttpReply accepted(HttpReply reply) {
  if (reply.status < 300) return reply;
  const Json json = Json::parse(reply.body, nullptr, false);
  if (json.contains("log_in")) throw NoSession();
  if (json.contains("error")) throw HttpError(reply.status, Arguments(json).text("error"));
  throw HttpError(reply.status, fmt::format("the server answers with status {}", reply.status));
}

class RemoteLink final : public live::Link {
 public:
  RemoteLink(const std::string& url, Json login)
      : login_(std::move(login)), commands_(url), pictures_(url), polls_(url) {
    const auto first = [this](Client& client) {
      log_in(client);
      poll(client);
    };
    try {
      polls_.post(first).get();
    } catch (const std::exception& error) {
      throw Error("cannot log in to {}: {}", url, error.what());
    }
    polls_.post([this](Client& client) { follow(client); });
  }
  ~RemoteLink() override { closing_ = true; }

  Level level() const override { return level_; }

  std::shared_ptr<const live::Status> status() const override {
    const std::lock_guard lock(mutex_);
    return status_;
  }

  std::future<Json> call(live::Command command) override {
    const std::string name(live::signature_of(command).name);
    return commands_.post([this, name, body = model::to_text(members_of(command))](Client& client) {
      const u64 session = session_;
      Json reply = parse_json(send(client, session, "POST", "/call/" + name + "?", body).body, "the reply").value;
      adopt(reply.at("status"), session);
      return reply.at("answer");
    });
  }

  std::future<live::Drawn> draw(const kernels::Viewport& viewport, Json look, model::Surface surface) override {
    const std::string target =
        fmt::format("/picture?left={:.12f}&top={:.12f}&units_per_pixel={}&width={}&height={}&look={}&", viewport.left,
                    viewport.top, percent_encoded(fmt::format("{}", viewport.units_per_pixel)), viewport.width,
                    viewport.height, percent_encoded(model::to_text(look)));
    return pictures_.post([this, target, viewport, surface](Client& client) {
      const HttpReply reply = send(client, session_, "GET", target);
      const io::Image image = io::decode_png(reply.body);
      if (image.width != viewport.width || image.height != viewport.height)
        throw Error("the server sent a picture of another size");
      surface.put(image);
      const std::lock_guard lock(mutex_);
      return live::Drawn{base_ + std::stoull(reply.headers.at("Biota-Version")),
                         std::stoull(reply.headers.at("Biota-Step")), reply.headers.at("Biota-Settled") == "true"};
    });
  }

 private:
  static HttpReply send(Client& client, u64 session, const std::string& method, const std::string& target,
                        const std::string& body = "") {
    return accepted(client.send(method, fmt::format("{}session_id={}", target, session), body));
  }

  /// A restarted server counts from 0 again, and a watcher's numbers must only rise.
  void log_in(Client& client) {
    const Json reply =
        parse_json(accepted(client.send("POST", "/login", model::to_text(login_))).body, "the reply").value;
    if (reply.contains("user")) login_["user"] = reply["user"];
    const std::lock_guard lock(mutex_);
    session_ = Arguments(reply).count("session_id");
    level_ = static_cast<Level>(Arguments(reply).choice("level", level_names));
    base_ = status_->version;
    first_model_ = status_->model;
    serial_ = 0;
  }

  /// The server holds its reply until the status changes.
  void poll(Client& client) {
    const std::string target = fmt::format("/status?after={}&", serial_.load());
    adopt(parse_json(send(client, session_, "GET", target).body, "the reply").value, session_);
  }

  /// Replies on two connections can overtake each other.
  void adopt(const Json& json, u64 session) {
    live::Status status = status_from_json(json);
    const std::lock_guard lock(mutex_);
    if (session != session_ || status.serial <= serial_) return;
    serial_ = status.serial;
    status.version += base_;
    status.model += first_model_;
    status_ = std::make_shared<const live::Status>(std::move(status));
  }

  /// Whatever failed meanwhile is asked for again, since the version rises.
  void note_loss(const std::string& cause) {
    const std::lock_guard lock(mutex_);
    live::Status status = *status_;
    status.busy = fmt::format("Reconnecting: {}", cause);
    ++base_;
    serial_ = 0;
    status_ = std::make_shared<const live::Status>(std::move(status));
  }

  void follow(Client& client) {
    constexpr std::chrono::milliseconds beat(25);
    bool has_session = true;
    for (int beats = 1; !closing_; std::this_thread::sleep_for(beat)) {
      if (--beats > 0) continue;
      beats = 1;
      try {
        if (!has_session) log_in(client);
        has_session = true;
        poll(client);
      } catch (const NoSession&) {
        has_session = false;
      } catch (const HttpError& error) {
        note_loss(error.what());
        // Slowly enough that a wrong password does not lock this machine out.
        beats = 200;
      } catch (const std::exception& error) {
        note_loss(error.what());
        beats = 10;
      }
    }
  }

  /// Only the thread of `polls_` uses it.
  Json login_;
  mutable std::mutex mutex_;
  std::shared_ptr<const live::Status> status_ = std::make_shared<live::Status>();
  std::atomic<u64> session_ = 0;
  std::atomic<Level> level_ = Level::read;
  std::atomic<u64> serial_ = 0;
  u64 base_ = 0;
  u64 first_model_ = 0;
  std::atomic<bool> closing_ = false;
  Lane commands_;
  Lane pictures_;
  Lane polls_;
};

}  // namespace

std::unique_ptr<live::Link> connect(const std::string& url, const std::string& level, const std::string& password,
                                    const std::optional<std::string>& user) {
  Json login{{"level", level}, {"password", password}};
  if (user) login["user"] = *user;
  return std::make_unique<RemoteLink>(url, std::move(login));
}

}  // namespace biota::host::server

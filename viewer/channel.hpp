// Commands and questions to the session, from a window that must never wait for their answers.
#pragma once

#include <list>

#include "host/live/link.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::viewer {

namespace command = host::live::command;
using host::live::Command;
using host::live::Json;
using host::live::Level;
using host::live::Status;

template <class T>
bool is_ready(const std::future<T>& future) {
  return future.valid() && future.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

struct Notice {
  std::string text;
  bool is_trouble = false;
  host::system::Stopwatch age;
};

class Channel {
 public:
  explicit Channel(host::live::Link& link) : link_(link), status_(link.status()) {}

  /// Once a frame: takes in answers and the newest status. True if there was any change.
  bool update();

  bool has_update() const { return link_.status() != status_ || (is_waiting() && is_ready(replies_.front().answer)); }

  host::live::Link& link() const { return link_; }
  const Status& status() const { return *status_; }
  /// As the status has it, or will once the commands on their way arrive.
  bool is_running() const { return wanted_running_.value_or(status_->running); }
  bool is_waiting() const { return !replies_.empty(); }

  /// Whether the user may give commands of that level. Controls for others are disabled.
  bool may(Level level) const { return link_.level() >= level; }

  /// A failure becomes a notice, unless `fail` takes it.
  void send(Command wanted, std::function<void(const Json&)> take = {},
            std::function<void(const std::string&)> fail = {});
  void edit(std::string name, Json members) { send(command::Edit{std::move(name), std::move(members)}); }
  void set_running(bool running);
  void step();

  void notify(std::string_view text, bool is_trouble = false);
  const std::optional<Notice>& notice() const { return notice_; }

 private:
  struct Reply {
    std::future<Json> answer;
    std::function<void(const Json&)> take;
    std::function<void(const std::string&)> fail;
  };

  host::live::Link& link_;
  std::shared_ptr<const Status> status_;
  std::list<Reply> replies_;
  std::optional<bool> wanted_running_;
  std::optional<Notice> notice_;
};

/// An answer that is kept fresh for as long as it is asked for each frame.
class Question {
 public:
  /// `period` is the least time between askings that differ only in the model's state.
  explicit Question(double period = 0) : period_(period) {}

  /// The latest answer, which may be to earlier arguments. Null if there is none yet, or the asking failed.
  /// It is asked again when `version` changes, which by default is the model's.
  const Json& ask(Channel& channel, const std::string& topic, const Json& members = {},
                  std::optional<u64> version = {}) {
    return refresh(channel, command::Ask{topic, members}, Json::array({topic, members}),
                   version.value_or(channel.status().version));
  }
  /// Likewise for a command without members, whose answer changes with `version`.
  const Json& follow(Channel& channel, const Command& wanted, u64 version) {
    return refresh(channel, wanted, {}, version);
  }

  /// Has it asked again at once.
  void renew() { asked_.reset(); }

  /// Whether the answer, or the failure, is to the latest arguments.
  bool is_answered() const { return state_->answered && asked_ && *state_->answered == *asked_; }

 private:
  /// `arguments` tell one asking from another.
  const Json& refresh(Channel& channel, const Command& wanted, const Json& arguments, u64 version);

  /// It is shared with the reply, which can come after the question has gone.
  struct State {  // NOLINT(bugprone-exception-escape): a null Json cannot throw.
    Json answer;
    std::optional<Json> answered;
    bool waiting = false;
  };

  double period_;
  std::shared_ptr<State> state_ = std::make_shared<State>();
  std::optional<Json> asked_;
  u64 version_ = 0;
  host::system::Stopwatch since_asked_;
};

}  // namespace biota::viewer

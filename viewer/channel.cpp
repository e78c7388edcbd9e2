#include "viewer/channel.hpp"
#include "viewer/messages.hpp"

#include <utility>

namespace biota::viewer {

bool Channel::update() {
  std::list<Reply> ready;
  while (!replies_.empty() && is_ready(replies_.front().answer)) ready.splice(ready.end(), replies_, replies_.begin());
  const std::shared_ptr<const Status> before = std::exchange(status_, link_.status());
  for (Reply& reply : ready) {
    try {
      const Json answer = reply.answer.get();
      if (reply.take) reply.take(answer);
    } catch (const std::exception& error) {
      if (reply.fail) {
        reply.fail(error.what());
      } else if (error.what() != status_->error) {
        notify(error.what(), true);
      }
    }
  }
  if (notice_ && notice_->age.seconds() > (notice_->is_trouble ? 8 : 3)) notice_.reset();
  return !ready.empty() || status_ != before;
}

void Channel::send(Command wanted, std::function<void(const Json&)> take,
                   std::function<void(const std::string&)> fail) {
  const Level needed = host::live::signature_of(wanted).level;
  if (may(needed)) return replies_.push_back({link_.call(std::move(wanted)), std::move(take), std::move(fail)});
  std::promise<Json> refusal;
  refusal.set_exception(std::make_exception_ptr(
      Error("{}", needed == Level::local   ? "This window shows a server's model, and cannot reach its files"
                  : needed == Level::admin ? "Only an admin may do that. Log in with the admin password"
                                           : "You may only watch. To do more, log in with another password")));
  replies_.push_back({refusal.get_future(), std::move(take), std::move(fail)});
}

void Channel::set_running(bool running) {
  wanted_running_ = running;
  const auto settle = [this, running] {
    if (wanted_running_ == running) wanted_running_.reset();
  };
  send(
      running ? Command(command::Run{.running = true}) : command::Stop{},
      [settle](const Json& /*answer*/) { settle(); },
      [this, settle](const std::string& error) {
        settle();
        notify(error, true);
      });
}

void Channel::step() {
  if (is_running()) set_running(false);
  // A held key must not pile up steps that go on long after it is let go.
  if (status_->pending < 2) send(command::Step{});
}

void Channel::notify(std::string_view text, bool is_trouble) { notice_ = Notice{in_own_words(text), is_trouble}; }

const Json& Question::refresh(Channel& channel, const Command& wanted, const Json& arguments, u64 version) {
  const bool is_stale = version != version_ && (!channel.status().running || since_asked_.seconds() >= period_);
  if (state_->waiting || (asked_ && arguments == *asked_ && !is_stale)) return state_->answer;
  asked_ = arguments;
  version_ = version;
  since_asked_ = {};
  state_->waiting = true;
  const auto take = [state = state_, arguments](const Json& answer) { *state = {answer, arguments, false}; };
  channel.send(wanted, take, [take](const std::string& /*error*/) { take(nullptr); });
  return state_->answer;
}

}  // namespace biota::viewer

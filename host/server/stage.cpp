#include "host/server/stage.hpp"

#include "host/server/status_json.hpp"

namespace biota::host::server {

void Stage::save(live::Session& session, const std::filesystem::path& path) const {
  save_checkpoint(session.simulation(), path);
  service_.save_beside(session, path);
}

void Stage::require_open() const {
  if (closing_) throw HttpError(503, "the server is stopping");
}

void Stage::on_worker(const std::function<void(live::Session&)>& job) {
  // Jobs that are still waiting when the server is told to stop must not hold up its checkpoint.
  const auto unless_closing = [&](live::Session& session) {
    require_open();
    job(session);
  };
  worker_.post(unless_closing).get();
}

live::Drawn Stage::draw(const kernels::Viewport& viewport, const Json& look, model::Surface surface) {
  live::Drawn drawn;
  on_worker([&](live::Session& session) { drawn = session.draw(viewport, look, surface); });
  return drawn;
}

Json Stage::call(const Caller& caller, const live::Command& command) {
  const Level level = live::signature_of(command).level;
  require_level(caller, level);
  // A pattern can unfold to fill the memory, whether it is pasted or only looked at.
  if (const auto* ask = std::get_if<live::command::Ask>(&command); ask != nullptr && ask->topic == "preview")
    require_level(caller, Level::write);
  Json answer;
  on_worker([&](live::Session& session) {
    check(session, command);
    answer = service_.call(session, caller, command);
  });
  if (level != Level::read) service_.note_write();
  return answer;
}

void Stage::check(live::Session& session, const live::Command& command) const {
  if (const auto* step = std::get_if<live::command::Step>(&command)) {
    if (step->count > limits_.steps)
      throw UsageError("'count' must be a whole number from 0 to {}, not {}", limits_.steps, step->count);
    if (step->count + session.status().pending > limits_.steps)
      throw model::Refusal("{} steps are still to be taken, and the limit is {}", session.status().pending,
                           limits_.steps);
  }
  if (const auto* reset = std::get_if<live::command::Reset>(&command); reset != nullptr && reset->changes.settings)
    throw model::Refusal("constants that need a new start can only be given where the server is started");
  if (const auto* set = std::get_if<live::command::Set>(&command))
    languages::named(session.status().kind).check_remote_settings(set->changes.settings.value_or(Settings()));
}

void Stage::take_steps(const Caller& caller, const live::Command& step) {
  require_level(caller, Level::write);
  u64 goal = 0;
  on_worker([&](live::Session& session) {
    if (session.status().running) throw model::Refusal("the world is running: POST /run with a rate of 0 stops it");
    session.call(live::command::Dismiss{});
    check(session, step);
    session.call(step);
    goal = session.status().step + session.status().pending;
  });
  std::shared_ptr<const live::Status> status = worker_.status();
  while (status->pending > 0 && status->step < goal && !closing_) status = worker_.await_change(status, 0.1);
  service_.note_write();
  if (status->step < goal && !status->error.empty()) throw model::Refusal("{}", status->error);
  if (status->step < goal) require_open();
}

Json Stage::status() const { return status_to_json(*worker_.status()); }

void Stage::await_status_after(u64 serial) {
  std::shared_ptr<const live::Status> status = worker_.status();
  for (int turn = 0; turn < 10 && status->serial == serial && !closing_; ++turn)
    status = worker_.await_change(status, 0.1);
}

}  // namespace biota::host::server

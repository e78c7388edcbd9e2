#include "host/server/keeper.hpp"

namespace biota::host::server {

Keeper::~Keeper() {
  if (saving_.valid()) saving_.wait();
}

void Keeper::start_save_if_due() {
  if (saving_.valid() && saving_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
  if (saving_.valid()) saving_.get();
  const std::shared_ptr<const live::Status> status = stage_.worker().status();
  const bool is_due = since_.seconds() >= seconds_ || (steps_ > 0 && status->step >= step_ + steps_);
  if (is_due && status->version != version_) saving_ = start_save();
}

std::future<void> Keeper::start_save() {
  since_ = {};
  step_ = stage_.worker().status()->step;
  return stage_.worker().post([this](live::Session& session) {
    if (session.status().version != version_) stage_.save(session, path_);
    version_ = session.status().version;
  });
}

}  // namespace biota::host::server

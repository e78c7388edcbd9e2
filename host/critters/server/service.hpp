// Critter worlds on the server: the routes of the course's clients, and critters that belong to their creators.
#pragma once

#include "host/critters/server/mirror.hpp"
#include "host/server/service.hpp"

namespace biota::host::critters {

/// What a server starts with if it is given no model: the random world that an empty world file describes.
inline live::Recipe default_world(const model::Request& request) { return {{}, "critters", request, Source("", "")}; }

/// It serves beside a model of any kind, since POST /world can put a critter world in that one's place.
class CritterService final : public server::Service {
 public:
  CritterService(live::Worker& worker, const server::Limits& limits);

  /// Before the first request, if the model has been resumed. Throws as Owners::restore_from_beside.
  void restore_from_beside(const std::filesystem::path& checkpoint) { owners_->restore_from_beside(checkpoint); }

  std::vector<server::Route> routes() override;
  void note_write() override { mirror_.note_write(); }
  model::Json call(live::Session& session, const Caller& caller, const live::Command& command) override;
  void save_beside(live::Session& session, const std::filesystem::path& checkpoint) override {
    follow_timeline(session);
    owners_->save_beside(checkpoint);
  }

 private:
  /// What one change of the timeline did to who owns what.
  struct Deed {
    Owners placed;
    /// It made a new world, whose ids start again.
    bool ends_earlier = false;
  };

  // These run on the worker's thread.
  /// Once a placing has been undone, its ids go to other critters. So `owners_` has only the deeds that are in effect.
  void follow_timeline(live::Session& session);
  void check_edit(CritterSimulation& world, const Caller& caller, const live::command::Edit& edit) const;
  void hide_program(const Caller& caller, model::Json& answer) const;
  /// From a world file's text, under the constants of the present world.
  void replace_world(live::Session& session, const std::string& description);

  server::Limits limits_;
  std::shared_ptr<Owners> owners_ = std::make_shared<Owners>();
  /// By the numbers of their changes, and the number that `owners_` is up to.
  std::map<u64, Deed> deeds_;
  std::optional<u64> followed_;
  Mirror mirror_;
};

}  // namespace biota::host::critters

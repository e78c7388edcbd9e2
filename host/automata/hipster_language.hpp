// Hipster as a language of the engine, and as the base of any other that is translated into it.
#pragma once

#include "host/automata/automaton.hpp"
#include "host/automata/grid.hpp"
#include "host/model/language.hpp"

namespace biota::host::automata {

/// A file as a Hipster program.
struct Translation {
  Source source;
  /// Options, without their dashes, that a checkpoint must keep for the file to be translated the same way again.
  Settings kept_options;
  /// If there is one, it adds to the first generation.
  std::function<void(Grid&)> place;
  InspectorWrapper wrap_inspector;
};

class HipsterLanguage : public model::Language {
 public:
  std::string_view name() const override { return "hipster"; }
  std::vector<std::string_view> extensions() const override { return {".hip"}; }
  std::vector<model::OptionSpec> options() const override;
  bool recognises(const Source& source) const override;
  void check(const Source& source, const model::Request& request) const override;

  std::string emit(const Source& source, const model::Request& request, const Target& target,
                   device::Device* host) const override;
  std::string explain(const Source& source, const model::Request& request, const Target& target,
                      device::Device* host) const override;

  std::unique_ptr<model::Simulation> start(const Source& source, const model::Request& request,
                                           const device::Backend& backend) const override;
  std::unique_ptr<model::Simulation> resume(io::CheckpointReader& checkpoint, const model::Request& request,
                                            const device::Backend& backend) const override;
  std::optional<std::string> difference_from(io::CheckpointReader& checkpoint, const Source* source,
                                             const model::Request& request) const override;

  bool keeps_program() const override { return true; }
  bool can_be_split() const override { return true; }
  std::unique_ptr<model::Batch> batch(const Source& source, const model::Request& request,
                                      const device::Backend& backend) const override;

  std::vector<Source> self_tests() const override;

 protected:
  static model::OptionSpec precision_option();

 private:
  struct Loaded;

  virtual Translation translate(const Source& source, const model::Request& /*request*/) const { return {source}; }
  Loaded load(const Source& source, const model::Request& request) const;
};

const model::Language& hipster_language();

}  // namespace biota::host::automata

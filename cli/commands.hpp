// The subcommands of `biota`, and their arguments once parsed. Each gives the exit status or throws an Error.
#pragma once

#include <array>
#include <filesystem>

#include "host/model/language.hpp"

namespace biota::cli {

enum ExitStatus { success = 0, failure = 1, bad_usage = 2, interrupted = 130 };

/// What every command that reads a model takes.
struct ModelArguments {
  std::optional<std::string> language;
  host::model::Request request;
  /// Each `--set`, as it was written.
  std::vector<std::pair<std::string, std::string>> settings_in_order;

  /// Throws a UsageError for an option of another language, and warns of a `--lang` that a checkpoint has overruled.
  void check_against(const host::model::Language& found) const {
    reject_foreign_options(request, found);
    if (language && *language != found.name())
      request.warn_of(fmt::format("--lang {} has no effect: the checkpoint holds a {} model", *language, found.name()));
  }
};

struct RunArguments {
  std::filesystem::path file;
  ModelArguments model;
  host::device::BackendOptions backend;
  std::optional<BigInt> steps;
  std::optional<u64> every;
  std::optional<u64> frame_every;
  u64 save_every = 0;
  std::optional<int> scale;
  std::optional<int> image_size;
  std::optional<int> frames_per_second;
  std::optional<std::filesystem::path> stats;
  std::optional<std::filesystem::path> image;
  std::optional<std::filesystem::path> video;
  std::optional<std::filesystem::path> save;
  std::vector<std::filesystem::path> dumps;
  std::optional<std::filesystem::path> space_time;
  bool json = false;
};

struct ViewArguments {
  std::filesystem::path file;
  ModelArguments model;
  host::device::BackendOptions backend;
  std::optional<u64> steps;
  std::optional<f64> rate;
  bool paused = false;
  std::optional<u64> frames;
  std::optional<std::filesystem::path> screenshot;
  std::optional<std::pair<i32, i32>> window;
  std::optional<f64> ui_scale;
  bool json = false;
  std::optional<std::string> server;
  std::string level = "highest";
  std::optional<std::string> password;
  std::optional<std::string> user;
  /// In MiB.
  std::optional<u64> history;
  /// A sweep's table, whose model `file` is.
  std::optional<std::filesystem::path> results;
};

struct ServeArguments {
  std::filesystem::path file;
  ModelArguments model;
  host::device::BackendOptions backend;
  std::string host = "127.0.0.1";
  int port = 8080;
  /// To read, to write and for admins.
  std::array<std::optional<std::string>, 3> passwords;
  f64 session_seconds = 3600;
  std::optional<f64> request_seconds;
  std::optional<std::filesystem::path> log;
  std::optional<f64> rate;
  std::optional<std::filesystem::path> save;
  u64 save_every = 0;
  f64 save_seconds = 30;
  std::optional<u64> most_body;
  std::optional<u64> most_program;
  std::optional<u64> most_steps;
  std::optional<u64> most_hexes;
  /// In MiB.
  u64 history = 0;
  std::vector<std::string> origins;
};

struct CampaignArguments {
  ModelArguments model;
  host::device::BackendOptions backend;
  std::optional<u64> seeds;
  std::optional<u64> steps;
  std::optional<std::filesystem::path> out;
  bool restart = false;
  bool json = false;
};

/// What a sweep and a search both take.
struct ManyRunsArguments : CampaignArguments {
  std::filesystem::path file;
  std::vector<u64> listed_seeds;
  std::optional<u64> every;
  std::optional<u64> average_from;
  std::optional<std::filesystem::path> plot;
};

struct SweepArguments : ManyRunsArguments {
  std::optional<std::filesystem::path> series;
  std::optional<std::filesystem::path> summary;
  /// Only its outputs are given. They have {run} in their names.
  RunArguments each_run;
};

struct SearchArguments : ManyRunsArguments {
  std::vector<std::string> ranges;
  std::optional<std::string> maximised;
  std::optional<std::string> minimised;
  std::vector<std::string> axes;
  std::optional<u64> evaluations;
};

struct TournamentArguments : CampaignArguments {
  std::vector<std::filesystem::path> files;
  std::optional<std::string> events;
  std::optional<std::filesystem::path> matches;
  std::optional<u64> replay;
  std::optional<std::filesystem::path> save;
};

struct CheckArguments {
  std::vector<std::filesystem::path> files;
  ModelArguments model;
  bool json = false;
};

struct EmitArguments {
  std::filesystem::path file;
  ModelArguments model;
  std::string target = "cpu";
  int vector_bits = 0;
  std::optional<int> architecture;
};

struct DoctorArguments {
  bool verify = false;
  host::device::BackendOptions backend;
};

struct BenchArguments {
  f64 seconds = 60;
  bool json = false;
  host::device::BackendOptions backend;
};

/// The program is in `file` or `hex`, and its language in the file, `task` or the next three.
struct EvoluArguments {
  std::filesystem::path file;
  std::optional<std::string> hex;
  std::optional<std::filesystem::path> task;
  std::optional<std::string> language;
  std::optional<std::string> inputs;
  std::optional<std::string> outputs;
  std::string signals;
  bool strip = false;
  std::optional<std::filesystem::path> out;
  host::device::BackendOptions backend;
};

/// It does not come back if the command is one that another program carries out: see cli/hand_over.
void hand_over_if_live(std::string_view command, char** argv);

int run_command(const RunArguments& arguments);
int view_command(const ViewArguments& arguments);
int serve_command(const ServeArguments& arguments);
int sweep_command(const SweepArguments& arguments);
int search_command(const SearchArguments& arguments);
int tournament_command(const TournamentArguments& arguments);
int check_command(const CheckArguments& arguments);
int emit_command(const EmitArguments& arguments);
int doctor_command(const DoctorArguments& arguments);
int bench_command(const BenchArguments& arguments);
int examples_command(const std::filesystem::path& folder);
int evolu_trace_command(const EvoluArguments& arguments);
int evolu_show_command(const EvoluArguments& arguments);
int evolu_assemble_command(const EvoluArguments& arguments);
int evolu_evaluate_command(const EvoluArguments& arguments);

}  // namespace biota::cli

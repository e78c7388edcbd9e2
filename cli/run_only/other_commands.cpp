// In the small executables that a first `./dev run` builds, these stand for all commands but `run` and `check`.
#include "cli/commands.hpp"

namespace biota::cli {
namespace {

[[noreturn]] void refuse() { throw Error("this build can only run and check models. ./dev build makes all of Biota"); }

}  // namespace

void hand_over_if_live(std::string_view /*command*/, char** /*argv*/) {}
int view_command(const ViewArguments& /*arguments*/) { refuse(); }
int serve_command(const ServeArguments& /*arguments*/) { refuse(); }
int sweep_command(const SweepArguments& /*arguments*/) { refuse(); }
int search_command(const SearchArguments& /*arguments*/) { refuse(); }
int tournament_command(const TournamentArguments& /*arguments*/) { refuse(); }
int emit_command(const EmitArguments& /*arguments*/) { refuse(); }
int doctor_command(const DoctorArguments& /*arguments*/) { refuse(); }
int bench_command(const BenchArguments& /*arguments*/) { refuse(); }
int examples_command(const std::filesystem::path& /*folder*/) { refuse(); }
int evolu_trace_command(const EvoluArguments& /*arguments*/) { refuse(); }
int evolu_show_command(const EvoluArguments& /*arguments*/) { refuse(); }
int evolu_assemble_command(const EvoluArguments& /*arguments*/) { refuse(); }
int evolu_evaluate_command(const EvoluArguments& /*arguments*/) { refuse(); }

}  // namespace biota::cli

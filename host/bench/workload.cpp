#include "host/bench/workload.hpp"

#include "host/model/arguments.hpp"

namespace biota::host::bench {

std::vector<Workload> read_workloads(const std::filesystem::path& examples) {
  const Source list = Source::read(examples / "bench.json");
  std::vector<Workload> workloads;
  try {
    for (const model::Json& entry : model::Json::parse(list.text())) {
      Workload& workload = workloads.emplace_back(
          Workload{examples / entry.at("file").get<std::string>(), entry.at("unit"), entry.at("steps")});
      for (const model::Json& size : entry.at("sizes")) {
        model::Request request{size.value("set", Settings())};
        for (const auto& [name, value] : size.value("options", Settings())) {
          // A value that names a file does so from the folder of the examples.
          const bool names_file = value.find('/') != std::string::npos;
          request.options.emplace(name, names_file ? (examples / value).string() : value);
        }
        workload.sizes.push_back({size.at("count"), std::move(request)});
      }
      if (workload.sizes.empty()) throw Error("{}: {} has no size", list.name(), workload.file.string());
    }
  } catch (const model::Json::exception& error) {
    throw Error("{} is damaged: {}", list.name(), error.what());
  }
  return workloads;
}

}  // namespace biota::host::bench

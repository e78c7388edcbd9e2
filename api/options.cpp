#include "api/options.hpp"

namespace biota {

host::device::BackendOptions backend_options_of(const Options& options) {
  host::model::read_choice("backend", options.backend, {"auto", "reference", "cpu", "cuda"});
  if (options.threads < 0 || options.threads > 1024)
    throw UsageError("threads must be from 0 to 1024, not {}", options.threads);
  host::device::BackendOptions backend{options.backend, {}, options.device};
  if (options.threads > 0) backend.cpu.threads = options.threads;
  return backend;
}

host::model::Request request_of(const Options& options) {
  host::model::Request request{{options.settings.begin(), options.settings.end()},
                               options.seed,
                               {options.options.begin(), options.options.end()},
                               options.warn};
  if (options.print) request.print = [print = options.print](std::string_view text) { print(std::string(text)); };
  return request;
}

}  // namespace biota

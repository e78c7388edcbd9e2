// biota emit
#include "base/error.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "host/device/cuda_device.hpp"
#include "host/languages/languages.hpp"
#include "kernels/embedded.hpp"

namespace biota::cli {
namespace {

std::shared_ptr<host::device::Device> host_if_any() {
  try {
    return host::device::open_cpu({}, report);
  } catch (const Error&) {
    return nullptr;
  }
}

}  // namespace

int emit_command(const EmitArguments& arguments) {
  const host::languages::ModelFile file(arguments.file, arguments.model.language);
  const host::model::Language& language = file.language();
  const host::model::Request& request = arguments.model.request;
  arguments.model.check_against(language);
  const bool cuda = arguments.target == "cuda" || arguments.target == "ptx";
  const Target target = cuda ? Target::cuda() : host::device::cpu_target(arguments.vector_bits);
  const std::shared_ptr<host::device::Device> host = host_if_any();

  if (arguments.target == "ir") {
    print(language.explain(file.source(), request, target, host.get()));
    return success;
  }
  const std::string source = language.emit(file.source(), request, target, host.get());
  print(arguments.target == "ptx" ? host::device::compile_cuda(source, arguments.architecture, report).ptx
                                  : kernels::expand_includes(source));
  return success;
}

}  // namespace biota::cli

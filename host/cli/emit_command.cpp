// biota emit
#include "dsl/common/error.hpp"
#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/device/cuda_device.hpp"
#include "host/languages/languages.hpp"
#include "kernels/embedded.hpp"

namespace biota::host::cli {
namespace {

std::shared_ptr<device::Device> host_if_any() {
  try {
    return device::open_cpu({}, report);
  } catch (const Error&) {
    return nullptr;
  }
}

}  // namespace

int emit_command(const EmitArguments& arguments) {
  const languages::ModelFile file(arguments.file, arguments.model.language);
  const model::Language& language = file.language();
  const model::Request& request = arguments.model.request;
  arguments.model.check_against(language);
  const bool cuda = arguments.target == "cuda" || arguments.target == "ptx";
  const dsl::Target target = cuda ? dsl::Target::cuda() : device::cpu_target(arguments.vector_bits);
  const std::shared_ptr<device::Device> host = host_if_any();

  if (arguments.target == "ir") {
    print(language.explain(file.source(), request, target, host.get()));
    return success;
  }
  const std::string source = language.emit(file.source(), request, target, host.get());
  print(arguments.target == "ptx" ? device::compile_cuda(source, arguments.architecture, report).ptx
                                  : kernels::expand_includes(source));
  return success;
}

}  // namespace biota::host::cli

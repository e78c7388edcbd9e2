#include "host/automata/first_cells.hpp"

#include <algorithm>
#include <set>

#include "dsl/common/code_writer.hpp"
#include "host/device/kernels.hpp"
#include "kernels/automata/value_search.hpp"

namespace biota::host::automata {
namespace {

using dsl::cell::Range;

BIOTA_ENTRY_POINT(search_values, kernels::ValueSearchParams);
BIOTA_ENTRY_POINT(encode_rows, kernels::EncodeParams);

/// They are the same for every program.
template <class Params>
device::Kernels loading_kernel(device::Device& device, const EntryPoint<Params>& entry) {
  constexpr int block_threads = 128;
  dsl::CodeWriter out;
  out.include("automata/value_search.hpp");
  out.open("namespace biota::kernels");
  out.line("{}", entry.definition(block_threads, entry.name));
  out.close();
  return {device, out.text(), block_threads};
}

/// One round. With no device, the host does it.
std::vector<kernels::ValueFinding> search_once(device::Device* device, kernels::ValueSearchParams params, i64 rows) {
  const u64 teams = rows * kernels::ceil_divide(params.values, kernels::searched_values);
  if (device == nullptr) {
    std::vector<kernels::ValueFinding> findings(teams);
    params.findings = findings.data();
    for (u64 index = 0; index < teams; ++index) kernels::search_values(params, index);
    return findings;
  }
  const device::Buffer findings = device->allocate(teams * sizeof(kernels::ValueFinding));
  params.findings = findings.as<kernels::ValueFinding>();
  const auto cost =
      static_cast<double>(std::min(params.values, kernels::searched_values) * (1 + params.known_count)) / 8;
  device::Kernels searcher = loading_kernel(*device, search_values);
  searcher.launch(search_values, {teams * device::team_size(*device), cost}, params);
  return device->fetch(params.findings, teams);
}

Range range_of_field(device::Device* device, const kernels::HostField& field, Type type, i64 columns, i64 rows) {
  if (type == Type::boolean) return Range::any(type);
  kernels::ValueSearchParams params{field, source_kind(type, field.narrow), columns};
  for (std::set<Value> known;;) {
    i64 lowest = INT32_MAX;
    i64 highest = INT32_MIN;
    for (const kernels::ValueFinding& found : search_once(device, params, rows)) {
      lowest = std::min<i64>(lowest, found.lowest);
      highest = std::max<i64>(highest, found.highest);
      if (found.has_stranger && std::ssize(known) <= kernels::largest_codebook) known.insert({found.stranger});
    }
    if (std::ssize(known) > kernels::largest_codebook)
      return type == Type::real ? Range::any(type) : Range::between(lowest, highest);
    const bool has_every_int = type == Type::integer && std::ssize(known) == highest - lowest + 1;
    if (has_every_int || std::ssize(known) == params.known_count) return Range::of(type, {known.begin(), known.end()});
    params.known_count = 0;
    for (const Value value : known) params.known[params.known_count++] = value.bits;
  }
}

}  // namespace

bool FirstCells::is_blank() const {
  return is_untouched_ &&
         std::ranges::all_of(shape().fields, [](const dsl::cell::Field& field) { return field.initial == Value{}; });
}

void FirstCells::leave_gpu() {
  buffers_.clear();
  gpu_fields_.clear();
  gpu_.reset();
}

Grid& FirstCells::on_host() {
  for (int field = 0; field < std::ssize(buffers_); ++field)
    gpu_->download(grid_.fields()[field].rows, buffers_[field].as(), bytes_of_field(field));
  leave_gpu();
  is_untouched_ = false;
  return grid_;
}

const std::vector<kernels::HostField>& FirstCells::fields_on(const std::shared_ptr<device::Device>& device) {
  if (!device || !device->target().is_cuda()) return on_host().fields();
  if (device == gpu_) return gpu_fields_;
  const bool was_untouched = is_untouched_;
  std::vector<kernels::HostField> fields = on_host().fields();
  std::vector<device::Buffer> buffers;
  for (int field = 0; field < shape().field_count(); ++field) {
    device->require_memory(static_cast<double>(bytes_of_field(field)), describe_grid(shape()));
    u8* rows = buffers.emplace_back(device->allocate(bytes_of_field(field))).as();
    if (!was_untouched || shape().fields[field].initial != Value{})
      device->upload(rows, fields[field].rows, bytes_of_field(field));
    fields[field].rows = rows;
  }
  gpu_ = device;
  buffers_ = std::move(buffers);
  return gpu_fields_ = std::move(fields);
}

void FirstCells::start_again() {
  leave_gpu();
  grid_.reset_to_defaults();
  is_untouched_ = true;
}

void FirstCells::start_again_with_wide(int field) {
  grid_.widen(field);
  start_again();
}

bool FirstCells::suits_kernels(const device::Backend& backend) const {
  return gpu_ || (backend.device && shape().x.with_rim() * held().count >= backend.tuning.least_cells_set_up_on_device);
}

std::vector<Range> FirstCells::ranges(const device::Backend& backend) {
  device::Device* device = gpu_ ? gpu_.get() : suits_kernels(backend) ? backend.host.get() : nullptr;
  std::vector<Range> found;
  for (const kernels::HostField& field : gpu_ ? gpu_fields_ : grid_.fields())
    found.push_back(
        range_of_field(device, field, shape().fields[found.size()].type, shape().x.with_rim(), held().count));
  return found;
}

void FirstCells::encode(const std::shared_ptr<device::Device>& device, const RowCodec& codec, i64 first, i64 count,
                        u8* rows, i64 row_bytes) {
  device::Kernels encoder = loading_kernel(*device, encode_rows);
  int field = 0;
  for (kernels::HostField from : fields_on(device)) {
    from.rows += (first - held().first) * from.row_bytes;
    const kernels::FieldEncoding encoding = codec.encoding_of(field++, from.narrow);
    const i64 units = encoding.columns / 32;
    const u64 teams = count * kernels::ceil_divide(units, kernels::units_in_share);
    const auto cost =
        static_cast<double>(std::min(units, kernels::units_in_share) * 4 * (encoding.phases > 0 ? encoding.bits : 1));
    encoder.launch(encode_rows, {teams * device::team_size(*device), cost}, {encoding, from, rows, row_bytes});
  }
  device->synchronise();
}

}  // namespace biota::host::automata

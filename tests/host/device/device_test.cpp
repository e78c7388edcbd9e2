// The Device interface, the kernel cache and the choice of a compiler.
#include <algorithm>
#include <numeric>
#include <random>
#include <thread>

#include "host/device/kernel_cache.hpp"
#include "host/device/kernels.hpp"
#include "host/device/scratch.hpp"
#include "tests/support/hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using namespace host::device;

class AnyDevice : public BackendTest {
 protected:
  template <class T>
  Buffer upload(const std::vector<T>& values) {
    Buffer buffer = device_->allocate(sizeof(T) * values.size());
    device_->upload(buffer.as(), values.data(), buffer.bytes());
    return buffer;
  }

  template <class T>
  std::vector<T> download(const Buffer& buffer, std::size_t count) {
    std::vector<T> values(count);
    device_->download(values.data(), buffer.as(), sizeof(T) * count);
    return values;
  }

  std::shared_ptr<Device> device_ = GetParam().open().device;
};

std::vector<BackendCase> each_device() {
  std::vector<BackendCase> cases = each_backend();
  cases.erase(cases.begin());
  return cases;
}
INSTANTIATE_TEST_SUITE_P(On, AnyDevice, ::testing::ValuesIn(each_device()), ::testing::PrintToStringParamName());

TEST_P(AnyDevice, RunsEachIndexOnceFromAnyThreadHoweverTheLaunchIsSplit) {
  const EntryPoint<u32*> count{"count", "Counts"};
  host::device::Kernels kernels(*device_, R"(#include "kernels/platform.hpp"
    namespace biota { BIOTA_INLINE void body(u32* counts, u64 index) { counts[index] += index + 1; }
    using Counts = u32*;
    )" + count.definition(64, "body") + "}",
                                64);
  const Buffer counts = device_->allocate(u64{4} * 10'001);
  std::thread([&] { kernels.launch(count, {10'000, 1e9}, counts.as<u32>()); }).join();
  std::vector<u32> expected(10'001);
  std::iota(expected.begin(), expected.end() - 1, 1);
  EXPECT_EQ(download<u32>(counts, expected.size()), expected);
}

TEST_P(AnyDevice, SortsStablyScansCompactsAndSums) {
  for (const u32 count : {0U, 1U, 200'003U}) {
    std::mt19937_64 random(count);
    std::vector<u64> keys(count);
    std::vector<u8> flags(count);
    std::vector<u32> order(count);
    std::vector<u32> flagged;
    for (u32 i = 0; i < count; ++i) {
      keys[i] = random() % 50 << 40;
      flags[i] = random() % 3;
      order[i] = i;
      if (flags[i] != 0) flagged.push_back(i);
    }
    const Buffer key_buffer = upload(keys);
    const Buffer values = upload(order);
    const Buffer results = device_->allocate(u64{4} * count);
    Primitives& primitives = device_->primitives();

    EXPECT_EQ(primitives.sum(key_buffer.as<i64>(), count),
              static_cast<i64>(std::accumulate(keys.begin(), keys.end(), u64{0})));
    EXPECT_EQ(primitives.compact(upload(flags).as(), results.as<u32>(), count), flagged.size());
    EXPECT_EQ(download<u32>(results, flagged.size()), flagged);

    std::vector<u32> sums(count);
    std::exclusive_scan(order.begin(), order.end(), sums.begin(), 0U);
    EXPECT_EQ(primitives.exclusive_scan(values.as<u32>(), results.as<u32>(), count),
              std::accumulate(order.begin(), order.end(), 0U));
    EXPECT_EQ(download<u32>(results, count), sums);

    primitives.sort_by_key(key_buffer.as<u64>(), values.as<u32>(), count);
    std::stable_sort(order.begin(), order.end(), [&](u32 a, u32 b) { return keys[a] < keys[b]; });
    EXPECT_EQ(download<u32>(values, count), order);
  }
}

TEST_P(AnyDevice, ScratchLendsABlockAgainOnceItIsReturned) {
  host::device::Scratch scratch(*device_);
  char* const first = scratch.allocate(1000);
  char* const second = scratch.allocate(0);
  EXPECT_NE(first, second);
  scratch.deallocate(first, 1000);
  EXPECT_EQ(scratch.allocate(900), first);
  scratch.deallocate(second, 0);

  const std::vector<char> text(100'000, 'a');
  char* const larger = scratch.allocate(std::ssize(text));
  device_->upload(larger, text.data(), text.size());
  EXPECT_NE(larger, first);
  EXPECT_EQ(device_->fetch(larger, text.size()), text);
}

TEST_P(AnyDevice, ReportsWhatTheCompilerSaid) {
  EXPECT_TRUE(contains(error_of([&] { device_->compile("int x = no_such_name;"); }), "no_such_name"));
}

class Cache : public ::testing::Test {
 protected:
  std::string get(std::string_view key, const fs::path& folder = "home/biota/kernels") {
    KernelCache cache(folder, [&](const std::string& text) { warnings_ += text; });
    return cache.get({key}, [&] { return fmt::format("{} {}", key, ++builds_); });
  }

  ScratchFolder scratch_;
  int builds_ = 0;
  std::string warnings_;
};

TEST_F(Cache, BuildsEachKeyOnceAndIsPrivate) {
  EXPECT_EQ(get("a"), "a 1");
  EXPECT_EQ(get("b"), "b 2");
  EXPECT_EQ(get("a"), "a 1");
  EXPECT_EQ(fs::status("home/biota/kernels").permissions(), fs::perms::owner_all);
  EXPECT_EQ(warnings_, "");
}

TEST_F(Cache, RebuildsADamagedEntry) {
  get("a");
  const fs::path entry = files_in("home/biota/kernels")[0];
  write_file(entry, "x" + read_file(entry).substr(1));
  EXPECT_EQ(get("a"), "a 2");
  write_file(entry, "");
  EXPECT_EQ(get("a"), "a 3");
  EXPECT_EQ(get("a"), "a 3");
}

TEST_F(Cache, IsNotTrustedIfOthersCanWriteToIt) {
  get("a");
  fs::permissions("home/biota/kernels", fs::perms::all);
  EXPECT_EQ(get("a"), "a 2");
  EXPECT_TRUE(contains(warnings_, "other users can write"));
}

TEST_F(Cache, ThatCannotBeMadeCostsOnlyAWarning) {
  write_file("file", "");
  EXPECT_EQ(get("a", "file/biota/kernels"), "a 1");
  EXPECT_TRUE(contains(warnings_, "kernels are not cached"));
}

TEST(HostCompiler, MayBeClang) {
  const ScopedVariable compiler("BIOTA_CXX", "clang++");
  const host::model::Language& hipster = host::automata::hipster_language();
  for (const Source& source : hipster.self_tests()) {
    const auto compiled = hipster.start(source, {}, cpu_backend().open());
    const auto interpreted = hipster.start(source, {}, {});
    compiled->advance(9);
    interpreted->advance(9);
    EXPECT_EQ(fingerprint(*compiled), fingerprint(*interpreted)) << source.name();
  }
}

}  // namespace
}  // namespace biota::tests

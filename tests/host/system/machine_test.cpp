// What the process learns from its launcher and its control groups.
#include "host/system/control_groups.hpp"
#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

class Launchers : public CommandTest {
 protected:
  const std::string job = "run xs4_33 --backend reference --steps 1";
};

TEST_F(Launchers, ThatCannotBeJoinedAreAnErrorThatNamesTheWayOut) {
  for (const std::string variable : {"PMI_SIZE", "SLURM_STEP_NUM_TASKS", "MV2_COMM_WORLD_SIZE"}) {
    const ScopedVariable two(variable, "2");
    EXPECT_TRUE(fails(job, 1, variable + "=2"));
    EXPECT_TRUE(fails("sweep xs4_33 --backend reference", 1, "BIOTA_INDEPENDENT=1"));
    const ScopedVariable farm("BIOTA_INDEPENDENT", "1");
    EXPECT_TRUE(succeeds(job));
  }
  const ScopedVariable unclear("BIOTA_INDEPENDENT", "maybe");
  EXPECT_TRUE(fails(job, 1, "must be 1 or 0"));
}

TEST_F(Launchers, OfOneProcessAndBatchScriptsAreNone) {
  const ScopedVariable allocation("SLURM_NTASKS", "8");
  EXPECT_TRUE(succeeds(job));
  const ScopedVariable step("SLURM_STEP_NUM_TASKS", "4");
  const ScopedVariable inner("PMI_SIZE", "1");
  EXPECT_TRUE(succeeds(job));
}

/// The working folder stands for the root of the file system.
class ControlGroups : public CommandTest {
 protected:
  static void put(const fs::path& file, const std::string& text) {
    fs::create_directories(file.parent_path());
    write_file(file, text);
  }
};

TEST_F(ControlGroups, OfVersion1AreTheProcessesOwnAndThoseAbove) {
  put("proc/self/cgroup", "5:cpu,cpuacct:/slurm/job_1\n4:memory:/slurm/job_1/step_0\n0::/\n");
  put("proc/self/mountinfo",
      "30 25 0:26 / /sys/fs/cgroup/cpu,cpuacct rw shared:9 - cgroup cgroup rw,cpu,cpuacct\n"
      "31 25 0:27 / /cgroup\\040v1/memory rw - cgroup cgroup rw,memory\n");
  const fs::path memory = "cgroup v1/memory";
  put(memory / "memory.limit_in_bytes", "9223372036854771712\n");
  put(memory / "slurm/job_2/memory.limit_in_bytes", "1\n");
  put(memory / "slurm/job_1/step_0/memory.limit_in_bytes", "5000\n");
  put(memory / "slurm/job_1/step_0/memory.stat", "rss 7\ntotal_cache 900\ntotal_rss 100\n");
  EXPECT_EQ(host::system::memory_left_in_group("."), 4900);
  put(memory / "slurm/job_1/memory.limit_in_bytes", "3000\n");
  EXPECT_EQ(host::system::memory_left_in_group("."), 3000);

  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(host::system::cores_of_group("."), std::nullopt);
  put("sys/fs/cgroup/cpu,cpuacct/slurm/job_1/cpu.cfs_quota_us", "250000\n");
  put("sys/fs/cgroup/cpu,cpuacct/slurm/job_1/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(host::system::cores_of_group("."), 3);
}

TEST_F(ControlGroups, InAContainerAreMountedFromItsOwn) {
  put("proc/self/cgroup", "4:memory:/docker/abc/inner\n");
  put("proc/self/mountinfo", "31 25 0:27 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "800\n");
  EXPECT_EQ(host::system::memory_left_in_group("."), 800);
  put("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "600\n");
  EXPECT_EQ(host::system::memory_left_in_group("."), 600);
}

TEST_F(ControlGroups, OfVersion2HaveOneHierarchy) {
  EXPECT_EQ(host::system::memory_left_in_group("."), std::nullopt);
  put("proc/self/cgroup", "0::/user/job\n");
  put("proc/self/mountinfo", "31 25 0:27 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw,nsdelegate\n");
  put("sys/fs/cgroup/user/job/memory.max", "max\n");
  put("sys/fs/cgroup/user/memory.max", "2000\n");
  put("sys/fs/cgroup/user/memory.stat", "anon 500\nfile 900\n");
  put("sys/fs/cgroup/user/job/cpu.max", "200000 100000\n");
  EXPECT_EQ(host::system::memory_left_in_group("."), 1500);
  EXPECT_EQ(host::system::cores_of_group("."), 2);
}

}  // namespace
}  // namespace biota::tests

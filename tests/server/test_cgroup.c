/* Limits are found wherever a container, systemd or a batch system puts them. The kernel's files are laid out in a
 * folder, with mount points relative to it. */
#include "server/base/cgroup.h"
#include "tests/server/scratch.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define OTHER_MOUNT "22 1 8:1 / . rw,relatime shared:1 - ext4 /dev/sda1 rw\n"
#define VERSION_2 OTHER_MOUNT "35 24 0:30 / groups rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n"

static void put(const char *path, const char *text) {
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        char folder[256];
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0700);
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void expect_limits(double cores, double memory_bytes) {
    const CgroupLimits limits = cgroup_limits("self");
    if (limits.cores != cores || limits.memory_bytes != memory_bytes)
        fail_msg("%g cores and %g bytes, not %g and %g", limits.cores, limits.memory_bytes, cores, memory_bytes);
}

static void a_unit_has_the_tightest_limits_above_it(void **folder) {
    (void)folder;
    expect_limits(INFINITY, INFINITY);
    put("self/mountinfo", VERSION_2);
    put("self/cgroup", "0::/system.slice/a:b.service\n");
    put("groups/system.slice/a:b.service/memory.max", "max\n");
    put("groups/system.slice/a:b.service/cpu.max", "max 100000\n");
    put("groups/system.slice/other.service/memory.max", "1000\n");
    expect_limits(INFINITY, INFINITY);
    put("groups/system.slice/a:b.service/memory.max", "8000000\n");
    put("groups/system.slice/a:b.service/cpu.max", "150000 100000\n");
    put("groups/system.slice/cpu.max", "400000 100000\n");
    expect_limits(1.5, 8e6);
    put("groups/system.slice/memory.high", "6000000\n");
    expect_limits(1.5, 6e6);
}

static void a_container_has_its_limits_at_the_root(void **folder) {
    (void)folder;
    put("self/mountinfo", VERSION_2);
    put("self/cgroup", "0::/\n");
    put("groups/memory.max", "5000000\n");
    put("groups/cpu.max", "50000 25000\n");
    expect_limits(2, 5e6);
}

static void version_1_has_a_tree_for_each_controller(void **folder) {
    (void)folder;
    put("self/mountinfo", OTHER_MOUNT "30 25 0:26 / v1/cpuset rw - cgroup cgroup rw,cpuset\n"
                                      "31 25 0:27 / v1/cpu,cpuacct rw shared:4 - cgroup cgroup rw,cpu,cpuacct\n"
                                      "32 25 0:28 / v1/my\\040memory rw - cgroup cgroup rw,memory\n"
                                      "33 25 0:29 / v1/unified rw - cgroup2 cgroup2 rw\n");
    put("self/cgroup", "5:cpuset:/other\n4:memory:/slurm/job_7/step_0\n3:cpu,cpuacct:/slurm\n0::/\n");
    put("v1/my memory/slurm/job_7/step_0/memory.limit_in_bytes", "9223372036854771712\n");
    put("v1/my memory/slurm/job_7/memory.limit_in_bytes", "3000000\n");
    put("v1/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    put("v1/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    put("v1/cpu,cpuacct/other/cpu.cfs_quota_us", "100000\n");
    put("v1/cpu,cpuacct/other/cpu.cfs_period_us", "100000\n");
    expect_limits(INFINITY, 3e6);
    put("v1/cpu,cpuacct/slurm/cpu.cfs_quota_us", "300000\n");
    put("v1/cpu,cpuacct/slurm/cpu.cfs_period_us", "100000\n");
    expect_limits(3, 3e6);
}

static void a_mount_may_show_only_a_branch(void **folder) {
    (void)folder;
    put("self/mountinfo", "32 25 0:28 /docker/1f memory ro - cgroup cgroup rw,memory\n");
    put("memory/memory.limit_in_bytes", "4000000\n");
    put("self/cgroup", "4:memory:/docker/1f\n");
    expect_limits(INFINITY, 4e6);
    put("self/cgroup", "4:memory:/docker/1f2\n");
    expect_limits(INFINITY, INFINITY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_unit_has_the_tightest_limits_above_it), scratch_test(a_container_has_its_limits_at_the_root),
        scratch_test(version_1_has_a_tree_for_each_controller), scratch_test(a_mount_may_show_only_a_branch)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

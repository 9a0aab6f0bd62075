/* The limits that control groups put on this process: a container's, a systemd unit's or a batch job's. */
#ifndef BOLTZ_SERVER_CGROUP_H
#define BOLTZ_SERVER_CGROUP_H

/* Infinite where there is no limit. */
typedef struct {
    double cores, memory_bytes;
} CgroupLimits;

/* The tightest of the process's own groups and all above them, in version 1 and 2. `process` is a folder such as
 * /proc/self. */
CgroupLimits cgroup_limits(const char *process);

#endif

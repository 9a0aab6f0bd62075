#include "server/base/system.h"

#include <fcntl.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

/* The first two numbers of a kernel file; zero for what is missing or a word. */
static void read_numbers(const char *path, double numbers[2]) {
    char text[128] = "", *rest;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file >= 0) {
        if (read(file, text, sizeof text - 1) < 0)
            text[0] = '\0';
        close(file);
    }
    numbers[0] = strtod(text, &rest);
    numbers[1] = strtod(rest, NULL);
}

int system_cores(void) {
    cpu_set_t allowed;
    const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
    const int cores = known ? CPU_COUNT(&allowed) : (int)sysconf(_SC_NPROCESSORS_ONLN);
    double quota[2];
    read_numbers("/sys/fs/cgroup/cpu.max", quota);
    return quota[1] > 0 ? (int)fmin(cores, ceil(quota[0] / quota[1])) : cores;
}

double system_memory_bytes(void) {
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double limit[2];
    read_numbers("/sys/fs/cgroup/memory.max", limit);
    return limit[0] > 0 ? fmin(installed, limit[0]) : installed;
}

double system_resident_bytes(void) {
    double pages[2];
    read_numbers("/proc/self/statm", pages);
    return pages[1] * (double)sysconf(_SC_PAGESIZE);
}

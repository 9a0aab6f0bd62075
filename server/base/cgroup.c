#include "server/base/cgroup.h"

#include "server/base/file.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A host with thousands of containers has a long list of mounts. */
enum { LARGEST_KERNEL_FILE = 16 << 20 };

/* NULL if it cannot be read; else free it. */
static char *read_text(const char *folder, const char *name) {
    char path[PATH_MAX];
    BoltzBuffer text = {0};
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= PATH_MAX || !file_read(path, LARGEST_KERNEL_FILE, &text))
        boltz_buffer_release(&text);
    return text.data;
}

/* The file's first or second number. NaN, which fmin ignores, if it is missing or means no limit: "max" or -1. */
static double read_limit(const char *folder, const char *name, bool second) {
    char *text = read_text(folder, name);
    const char *word = text && second ? strchr(text, ' ') : text;
    const double number = word ? strtod(word, NULL) : 0;
    free(text);
    return number > 0 ? number : NAN;
}

/* Past memory.high a process is not killed, but slowed to a crawl. */
static void apply_group(const char *folder, CgroupLimits *limits) {
    static const char *const memory_files[] = {"memory.max", "memory.high", "memory.limit_in_bytes"};
    for (size_t i = 0; i < sizeof memory_files / sizeof *memory_files; i++)
        limits->memory_bytes = fmin(limits->memory_bytes, read_limit(folder, memory_files[i], false));
    limits->cores = fmin(limits->cores, read_limit(folder, "cpu.max", false) / read_limit(folder, "cpu.max", true));
    limits->cores = fmin(limits->cores, read_limit(folder, "cpu.cfs_quota_us", false) /
                                            read_limit(folder, "cpu.cfs_period_us", false));
}

/* A mount shows the groups from `root` down. A container without a namespace for them sees its own as the root. */
static void apply_mount(const char *mount_point, const char *root, const char *group, CgroupLimits *limits) {
    const size_t root_length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    const char *below = group + root_length;
    if (strncmp(group, root, root_length) != 0 || (*below && *below != '/') || strncmp(below, "/..", 3) == 0)
        return;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s", mount_point, below);
    apply_group(folder, limits);
    for (char *slash; (slash = strrchr(folder + strlen(mount_point), '/'));) {
        *slash = '\0';
        apply_group(folder, limits);
    }
}

static bool list_has(const char *list, const char *word) {
    for (; *list; list += strspn(list, ",")) {
        const size_t length = strcspn(list, ",");
        if (length == strlen(word) && strncmp(list, word, length) == 0)
            return true;
        list += length;
    }
    return false;
}

/* The list of mounts writes a space or a backslash as a backslash and three octal digits. */
static void unescape(char *path) {
    for (char *mark = path; (mark = strchr(mark, '\\')) && strspn(mark + 1, "01234567") >= 3; mark++) {
        *mark = (char)((mark[1] - '0') << 6 | (mark[2] - '0') << 3 | (mark[3] - '0'));
        memmove(mark + 1, mark + 4, strlen(mark + 4) + 1);
    }
}

/* `controller` is NULL for version 2, which has one tree for all. A line of `mounts` is
 * "ID PARENT DEVICE ROOT MOUNT_POINT ... - TYPE SOURCE OPTIONS". */
static void apply_tree(const char *mounts, const char *controller, const char *group, CgroupLimits *limits) {
    for (const char *line = mounts; *line; line += strcspn(line, "\n"), line += *line == '\n') {
        char root[1024], mount_point[1024], type[16], options[256];
        const char *tail = strstr(line, " - ");
        if (!tail || sscanf(line, "%*s %*s %*s %1023s %1023s", root, mount_point) != 2 ||
            sscanf(tail, " - %15s %*s %255s", type, options) != 2 ||
            strcmp(type, controller ? "cgroup" : "cgroup2") != 0 || (controller && !list_has(options, controller)))
            continue;
        unescape(root);
        unescape(mount_point);
        apply_mount(mount_point, root, group, limits);
    }
}

/* A line of the process's groups is "ID:CONTROLLERS:GROUP". */
CgroupLimits cgroup_limits(const char *process) {
    CgroupLimits limits = {INFINITY, INFINITY};
    char *groups = read_text(process, "cgroup"), *mounts = read_text(process, "mountinfo");
    for (char *rest = groups, *group; mounts && (group = strsep(&rest, "\n"));) {
        strsep(&group, ":");
        const char *controllers = strsep(&group, ":");
        if (!group)
            continue;
        if (!*controllers)
            apply_tree(mounts, NULL, group, &limits);
        if (list_has(controllers, "memory"))
            apply_tree(mounts, "memory", group, &limits);
        if (list_has(controllers, "cpu"))
            apply_tree(mounts, "cpu", group, &limits);
    }
    free(groups);
    free(mounts);
    return limits;
}

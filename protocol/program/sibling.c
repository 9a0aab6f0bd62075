#include "protocol/program/sibling.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Not realpath, which fails once an upgrade has replaced the running program. */
bool find_sibling(const char *name, char path[PATH_MAX]) {
    const ssize_t length = readlink("/proc/self/exe", path, PATH_MAX);
    char *slash = length > 0 ? memrchr(path, '/', length) : NULL;
    const int room = slash ? (int)(path + PATH_MAX - slash) : 0;
    return slash && snprintf(slash, room, "/%s", name) < room && access(path, X_OK) == 0;
}

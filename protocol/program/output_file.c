#include "protocol/program/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_standard_stream(const char *path) {
    return !path || strcmp(path, "-") == 0;
}

bool output_is_writable(const char *path) {
    struct stat status;
    if (is_standard_stream(path))
        return true;
    if (lstat(path, &status) != 0) {
        const int probe = open(path, O_WRONLY | O_CREAT | O_EXCL, 0600);
        return probe >= 0 && close(probe) == 0 && unlink(path) == 0;
    }
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
        return access(path, W_OK) == 0;
    errno = EISDIR;
    return false;
}

void scratch_folder(const char *path, char folder[PATH_MAX]) {
    struct stat status;
    if (!is_standard_stream(path) && (lstat(path, &status) != 0 || S_ISREG(status.st_mode))) {
        char copy[PATH_MAX];
        snprintf(copy, sizeof copy, "%s", path);
        snprintf(folder, PATH_MAX, "%s", dirname(copy));
        if (access(folder, W_OK) == 0)
            return;
    }
    const char *chosen = getenv("TMPDIR");
    snprintf(folder, PATH_MAX, "%s", chosen && access(chosen, W_OK) == 0 ? chosen : "/tmp");
}

int scratch_open(const char *path) {
    char folder[PATH_MAX], name[PATH_MAX + 16];
    scratch_folder(path, folder);
    int scratch = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    /* Network file systems have no files without a name, and a container may have no folder to write in. */
    snprintf(name, sizeof name, "%s/.boltz-XXXXXX", folder);
    if (scratch < 0 && (scratch = mkostemp(name, O_CLOEXEC)) >= 0)
        unlink(name);
    return scratch >= 0 ? scratch : memfd_create("boltz", MFD_CLOEXEC);
}

bool write_all(int descriptor, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(descriptor, (const char *)bytes + done, size - done);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? count : 0;
    }
    return true;
}

bool copy_all(int source, int target) {
    char block[1 << 16];
    ssize_t count;
    for (off_t done = 0; (count = pread(source, block, sizeof block, done)) > 0; done += count)
        if (!write_all(target, block, count))
            return false;
    return count == 0;
}

/* Gives `scratch` the name in one step, unless that would cut a link or change a file's owner. */
static bool rename_into_place(int scratch, const char *path) {
    char source[32], interim[PATH_MAX + 32];
    struct stat old;
    snprintf(source, sizeof source, "/proc/self/fd/%d", scratch);
    if (lstat(path, &old) != 0)
        return linkat(AT_FDCWD, source, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
    snprintf(interim, sizeof interim, "%s.%ld", path, (long)getpid());
    if (!S_ISREG(old.st_mode) || old.st_nlink != 1 || fchown(scratch, old.st_uid, old.st_gid) != 0 ||
        fchmod(scratch, old.st_mode & 0777) != 0 || linkat(AT_FDCWD, source, AT_FDCWD, interim, AT_SYMLINK_FOLLOW) != 0)
        return false;
    if (rename(interim, path) == 0)
        return true;
    unlink(interim);
    return false;
}

bool output_commit(int scratch, const char *path) {
    if (is_standard_stream(path))
        return fflush(stdout) == 0 && copy_all(scratch, STDOUT_FILENO);
    if (rename_into_place(scratch, path))
        return true;
    const int target = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (target < 0)
        return false;
    const bool copied = copy_all(scratch, target);
    return close(target) == 0 && copied;
}

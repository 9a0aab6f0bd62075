#include "server/http/access.h"

#include "server/base/file.h"
#include "server/base/log.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static bool take_tokens(AccessRules *rules, const char *path, const BoltzBuffer *file) {
    if (strlen(file->data) != file->size)
        return LOG_FAILURE("%s is not plain text; save it as ASCII or UTF-8", path);
    const char *line = file->data + (strncmp(file->data, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
    for (line += strspn(line, " \t\r\n"); *line; line += strspn(line, " \t\r\n")) {
        size_t length = 0;
        while (isgraph((unsigned char)line[length]))
            length++;
        const size_t whole = strcspn(line, "\r\n");
        if (*line != '#' && length + strspn(line + length, " \t") != whole)
            return LOG_FAILURE("a line of %s is not one token of visible ASCII characters", path);
        if (*line != '#')
            boltz_buffer_printf(&rules->tokens, "%.*s\n", (int)length, line);
        line += whole;
    }
    return (rules->tokens.size > 0 && !rules->tokens.failed) || LOG_FAILURE("%s holds no token", path);
}

bool access_load(AccessRules *rules, const Options *options) {
    *rules = (AccessRules){.options = options};
    gethostname(rules->machine_name, sizeof rules->machine_name - 1);
    const char *path = options->token_file;
    if (!path)
        return true;
    struct stat status;
    if (stat(path, &status) == 0 && (status.st_mode & S_IROTH))
        log_line(LOG_WARNING, NULL, "every user can read %s", path);
    BoltzBuffer file = {0};
    const bool loaded = file_read(path, 1 << 20, &file) ? take_tokens(rules, path, &file)
                                                        : LOG_FAILURE("cannot read %s: %s", path, strerror(errno));
    boltz_buffer_release(&file);
    return loaded;
}

void access_release(AccessRules *rules) {
    boltz_buffer_release(&rules->tokens);
}

/* The length of "name" in "name:port", without a final dot. */
static size_t name_length(const char *host) {
    const size_t length = *host == '[' ? strcspn(host, "]") : strcspn(host, ":");
    return length - (length > 0 && host[length - 1] == '.');
}

static bool same_name(const char *host, const char *other) {
    return name_length(host) == name_length(other) && strncasecmp(host, other, name_length(host)) == 0;
}

static bool is_address(const char *host) {
    const bool bracketed = *host == '[';
    char text[64];
    struct in6_addr address;
    snprintf(text, sizeof text, "%.*s", (int)name_length(host) - bracketed, host + bracketed);
    return inet_pton(bracketed ? AF_INET6 : AF_INET, text, &address) == 1;
}

bool access_knows_host(const AccessRules *rules, const char *host) {
    if (!host) /* no browser leaves it out */
        return true;
    const TextList *allowed = &rules->options->allow_host;
    for (int i = 0; i < allowed->count; i++)
        if (same_name(host, allowed->items[i]))
            return true;
    return is_address(host) || same_name(host, "localhost") || same_name(host, rules->machine_name) ||
           same_name(host, rules->options->listen);
}

bool access_lists_origin(const AccessRules *rules, const char *origin) {
    const TextList *allowed = &rules->options->allow_origin;
    for (int i = 0; origin && i < allowed->count; i++) {
        /* A browser leaves out the scheme's usual port. */
        const char *usual_port = strncasecmp(origin, "https:", 6) == 0 ? ":443" : ":80";
        const size_t length = strlen(origin);
        if (strncasecmp(origin, allowed->items[i], length) == 0 &&
            (!allowed->items[i][length] || strcmp(allowed->items[i] + length, usual_port) == 0))
            return true;
    }
    return false;
}

bool access_accepts_origin(const AccessRules *rules, const char *origin, const char *host) {
    if (!origin || access_lists_origin(rules, origin))
        return true;
    const char *site = strncmp(origin, "http://", 7) == 0    ? origin + 7
                       : strncmp(origin, "https://", 8) == 0 ? origin + 8
                                                             : NULL;
    return site && host && strcasecmp(site, host) == 0;
}

/* The time taken depends on the length of what was offered, and not on how much of it is right. */
static bool same_secret(const char *offered, size_t offered_length, const char *secret, size_t secret_length) {
    volatile unsigned char difference = offered_length != secret_length;
    for (size_t i = 0; i < offered_length; i++)
        difference |= offered[i] ^ secret[i % secret_length];
    return difference == 0;
}

bool access_accepts_credentials(const AccessRules *rules, const char *authorization) {
    if (!rules->options->token_file)
        return true;
    if (!authorization || strncasecmp(authorization, "Bearer ", 7) != 0)
        return false;
    const char *offered = authorization + 7 + strspn(authorization + 7, " ");
    size_t offered_length = strlen(offered);
    while (offered_length > 0 && isspace((unsigned char)offered[offered_length - 1]))
        offered_length--;
    bool known = false;
    for (const char *token = rules->tokens.data; *token; token += strcspn(token, "\n") + 1)
        known |= same_secret(offered, offered_length, token, strcspn(token, "\n"));
    return known;
}

#include "client/cli/loopback.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A connection to the address of all zeros, which a daemon prints when it listens everywhere, stays here too. */
static bool is_loopback_4(const void *address) {
    return *(const unsigned char *)address == IN_LOOPBACKNET || memcmp(address, "\0\0\0", 4) == 0;
}

static bool is_loopback_6(const struct in6_addr *address) {
    return IN6_IS_ADDR_LOOPBACK(address) || IN6_IS_ADDR_UNSPECIFIED(address) ||
           (IN6_IS_ADDR_V4MAPPED(address) && is_loopback_4(address->s6_addr + 12));
}

static bool has_name(const struct hostent *entry, const char *name) {
    bool found = strcasecmp(entry->h_name, name) == 0;
    for (char **alias = entry->h_aliases; *alias; alias++)
        found |= strcasecmp(*alias, name) == 0;
    return found;
}

/* Debian gives the machine's own name the address 127.0.1.1 there. */
static bool is_loopback_in_hosts_file(const char *name) {
    const struct hostent *entry;
    while ((entry = gethostent()) && !has_name(entry, name))
        continue;
    const bool found = entry && entry->h_addrtype == AF_INET && is_loopback_4(entry->h_addr_list[0]);
    endhostent();
    return found;
}

bool is_loopback(const char *host) {
    char name[NI_MAXHOST];
    struct in_addr four;
    struct in6_addr six;
    host += *host == '[';
    size_t length = strcspn(host, "]%");
    length -= length > 0 && host[length - 1] == '.';
    snprintf(name, sizeof name, "%.*s", (int)length, host);
    if (inet_aton(name, &four))
        return is_loopback_4(&four);
    if (inet_pton(AF_INET6, name, &six) == 1)
        return is_loopback_6(&six);
    const char *dot = strrchr(name, '.');
    return strcasecmp(dot ? dot + 1 : name, "localhost") == 0 || is_loopback_in_hosts_file(name);
}

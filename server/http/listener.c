#include "server/http/listener.h"

#include "server/base/log.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_loopback(const struct sockaddr *address) {
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
}

static bool bind_to(Listener *listener, const struct addrinfo *address, const Options *options) {
    if (!is_loopback(address->ai_addr) && !options->token_file && !options->open)
        return LOG_FAILURE("other machines can reach %s: give --token-file, or --open to let everyone in",
                           options->listen);
    listener->socket = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    char port[8];
    if (listener->socket < 0 || setsockopt(listener->socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(listener->socket, address->ai_addr, address->ai_addrlen) != 0 ||
        listen(listener->socket, SOMAXCONN) != 0 ||
        getsockname(listener->socket, (struct sockaddr *)&bound, &size) != 0 ||
        getnameinfo((struct sockaddr *)&bound, size, NULL, 0, port, sizeof port, NI_NUMERICSERV) != 0)
        return LOG_FAILURE("cannot listen on %s: %s", options->listen, strerror(errno));
    snprintf(listener->url, sizeof listener->url, "http://%.*s:%s",
             (int)(strrchr(options->listen, ':') - options->listen), options->listen, port);
    return true;
}

bool listener_open(Listener *listener, const Options *options) {
    listener->socket = -1;
    const char *text = options->listen, *colon = strrchr(text, ':');
    char *rest = NULL;
    const long port = colon ? strtol(colon + 1, &rest, 10) : -1;
    if (port < 0 || port > 65535 || *rest || rest == colon + 1 || colon == text)
        return LOG_FAILURE("--listen takes HOST:PORT, such as 127.0.0.1:8642 or [::1]:8642, not '%s'", text);
    const bool bracketed = text[0] == '[' && colon[-1] == ']';
    char host[256];
    snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * bracketed, text + bracketed);

    struct addrinfo *addresses;
    const int failure = getaddrinfo(host, colon + 1, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &addresses);
    if (failure)
        return LOG_FAILURE("cannot listen on %s: %s", text, gai_strerror(failure));
    const struct addrinfo *chosen = addresses; /* IPv4 if the name has both: more clients try it */
    while (chosen->ai_family != AF_INET && chosen->ai_next)
        chosen = chosen->ai_next;
    const bool listening = bind_to(listener, chosen, options);
    freeaddrinfo(addresses);
    if (!listening && listener->socket >= 0)
        close(listener->socket);
    return listening;
}

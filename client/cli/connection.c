#include "client/cli/connection.h"

#include "client/cli/console.h"
#include "client/cli/files.h"
#include "client/cli/loopback.h"
#include "protocol/text/decode.h"

#include <stdlib.h>
#include <string.h>

static const char *setting(const Options *options, OptionId option, const char *variable) {
    const char *value = options->value[option] ? options->value[option] : getenv(variable);
    return value && *value ? value : NULL;
}

static bool set_url(Connection *connection, const char *given) {
    CURLU *url = curl_url();
    char *host = NULL;
    CURLUcode code = url ? curl_url_set(url, CURLUPART_URL, given, CURLU_GUESS_SCHEME) : CURLUE_OUT_OF_MEMORY;
    if (!code && !(code = curl_url_get(url, CURLUPART_HOST, &host, 0)))
        code = curl_url_get(url, CURLUPART_URL, &connection->url, 0);
    connection->is_local = host && is_loopback(host);
    curl_free(host);
    curl_url_cleanup(url);
    if (code)
        return FAIL_USAGE("'%s' is not a URL: %s", given, curl_url_strerror(code));
    /* An address copied from the dashboard may name a job after '#'. */
    size_t length = strcspn(connection->url, "?#");
    while (length > 0 && connection->url[length - 1] == '/')
        length--;
    connection->url[length] = '\0';
    return strncmp(connection->url, "http", 4) == 0 || FAIL_USAGE("'%s' is not an http or https URL", given);
}

/* Takes the first line that holds a token, so that the daemon's own file serves. */
static bool set_token(Connection *connection, char *lines) {
    const char *space = " \t\r\n";
    char *token = lines + strspn(lines, space);
    while (*token == '#') {
        token += strcspn(token, "\n");
        token += strspn(token, space);
    }
    size_t length = strcspn(token, "\r\n");
    while (length > 0 && strchr(space, token[length - 1]))
        length--;
    token[length] = '\0';
    curl_easy_setopt(connection->curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
    curl_easy_setopt(connection->curl, CURLOPT_XOAUTH2_BEARER, token);
    return length > 0 || FAIL_USAGE("the access token is empty");
}

static bool load_token(Connection *connection, const char *path) {
    const char *variable = getenv("BOLTZ_TOKEN");
    if (!path && (!variable || !*variable))
        return true;
    BoltzBuffer raw = {0}, text = {0};
    BoltzTextError error;
    if (!path)
        boltz_buffer_text(&raw, variable);
    const bool loaded = (!path || read_file(path, &raw)) &&
                        (boltz_text_decode(boltz_buffer_bytes(&raw), &text, &error) ||
                         FAIL_USAGE("cannot read the access token: %s", error.detail)) &&
                        set_token(connection, text.data);
    boltz_buffer_release(&raw);
    boltz_buffer_release(&text);
    return loaded;
}

CURL *connection_new_handle(const Connection *connection) {
    CURL *curl = curl_easy_init();
    if (!curl)
        return NULL;
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "boltz/" BOLTZ_VERSION);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, 10L);
    curl_easy_setopt(curl, CURLOPT_TCP_KEEPALIVE, 1L);
    if (connection->certificate)
        curl_easy_setopt(curl, CURLOPT_CAINFO, connection->certificate);
    /* A site's proxy cannot reach this machine's loopback, and has no need to see the token. */
    if (connection->is_local)
        curl_easy_setopt(curl, CURLOPT_PROXY, "");
    return curl;
}

bool connection_open(Connection *connection, const Options *options, long patience) {
    const char *url = setting(options, OPTION_URL, "BOLTZ_URL");
    connection->certificate = setting(options, OPTION_CACERT, "BOLTZ_CACERT");
    connection->patience = patience;
    if (!set_url(connection, url ? url : "http://127.0.0.1:8642"))
        return false;
    if (!(connection->curl = connection_new_handle(connection)))
        return FAIL("cannot start libcurl");
    curl_easy_setopt(connection->curl, CURLOPT_ERRORBUFFER, connection->error);
    return load_token(connection, options->value[OPTION_TOKEN_FILE]);
}

void connection_close(Connection *connection) {
    boltz_buffer_release(&connection->problem);
    curl_free(connection->url);
    curl_easy_cleanup(connection->curl);
}

/* The routes that need no token: health and the built-in files. */
#include "client/web/assets.h"
#include "protocol/text/json_write.h"
#include "server/http/routes.h"

#include <string.h>

extern const BoltzAsset boltz_api_assets[];

void handle_health(Request *request) {
    const Service *service = request->service;
    char solver_trouble[AILMENT_CAUSE_SIZE];
    const bool store_is_well = store_check(service->store) == STORE_OK;
    const bool healthy = store_is_well && fitness_is_good(service->fitness, solver_trouble);
    BoltzBuffer json = {0};
    boltz_json_open(&json, NULL, '{');
    boltz_json_string(&json, "status", healthy ? "ok" : "unavailable");
    if (!healthy)
        boltz_json_string(&json, "detail", store_is_well ? solver_trouble : store_error());
    boltz_json_string(&json, "version", BOLTZ_VERSION);
    boltz_json_string(&json, "store", store_name(service->store));
    boltz_json_number(&json, "workers", service->options->workers);
    boltz_json_number(&json, "busy", pool_busy(service->pool));
    boltz_json_bool(&json, "token_required", service->options->token_file != NULL);
    boltz_json_close(&json, '}');
    reply_json(request, healthy ? MHD_HTTP_OK : MHD_HTTP_SERVICE_UNAVAILABLE, &json);
}

const BoltzAsset *find_asset(const char *path) {
    const BoltzAsset *const tables[] = {boltz_web_assets, boltz_api_assets};
    for (int i = 0; i < 2; i++)
        for (const BoltzAsset *asset = tables[i]; asset->path; asset++)
            if (strcmp(asset->path, path) == 0)
                return asset;
    return NULL;
}

void handle_asset(Request *request) {
    const BoltzAsset *asset = find_asset(request->path);
    const char *known = request_header(request, MHD_HTTP_HEADER_IF_NONE_MATCH);
    reply_with(request, known && strstr(known, asset->etag) ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK, asset->content_type,
               MHD_create_response_from_buffer(asset->size, (void *)asset->bytes, MHD_RESPMEM_PERSISTENT));
    reply_header(request, MHD_HTTP_HEADER_ETAG, asset->etag);
    reply_header(request, "Content-Security-Policy", BOLTZ_WEB_CONTENT_SECURITY_POLICY);
}

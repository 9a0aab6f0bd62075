#ifndef BOLTZ_SERVER_HTTP_ROUTES_H
#define BOLTZ_SERVER_HTTP_ROUTES_H

#include "client/web/embed/asset.h"
#include "server/http/request.h"

enum { ROUTE_COUNT = 18 };

extern const Route routes[ROUTE_COUNT];

/* From the headers alone: applies the access rules and sets the route, or replies. */
void route_request(Request *request);

/* The headers that every reply gets, refusals too. */
void route_decorate(Request *request);

/* NULL if no built-in file has the path. */
const BoltzAsset *find_asset(const char *path);

void handle_submit(Request *request);
void handle_estimate(Request *request);
void handle_preview(Request *request);
void handle_list(Request *request);
void handle_status(Request *request);
void handle_cancel(Request *request);
void handle_retry(Request *request);
void handle_delete(Request *request);
void handle_request(Request *request);
void handle_data(Request *request);
void handle_result(Request *request);
void handle_field(Request *request);
void handle_integral(Request *request);
void handle_dataset(Request *request);
void handle_events(Request *request);
void handle_health(Request *request);
void handle_metrics(Request *request);
void handle_asset(Request *request);

#endif

/* The dashboard's files. They hold no job data, so they are served without a token. */
#ifndef BOLTZ_CLIENT_WEB_ASSETS_H
#define BOLTZ_CLIENT_WEB_ASSETS_H

#include "client/web/embed/asset.h"

extern const BoltzAsset boltz_web_assets[];

/* The dashboard needs no more than this allows. */
#define BOLTZ_WEB_CONTENT_SECURITY_POLICY                                                                              \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "                    \
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

#endif

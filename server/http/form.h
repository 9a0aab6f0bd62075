/* multipart/form-data (RFC 7578), from a body that has arrived whole.
 *
 * libmicrohttpd has a reader, but it refuses valid forms: it wants quotes around a part's name, and takes all that
 * follows "boundary=" for the boundary. */
#ifndef BOLTZ_SERVER_HTTP_FORM_H
#define BOLTZ_SERVER_HTTP_FORM_H

#include "protocol/faults.h"

enum { FORM_MAX_PARTS = 16, FORM_NAME_SIZE = 256 };

typedef struct {
    char name[FORM_NAME_SIZE];
    BoltzBytes content; /* within the body */
} FormPart;

typedef struct {
    int count;
    FormPart parts[FORM_MAX_PARTS];
} Form;

/* `type` is the Content-Type, or NULL. A JSON object is no form, whatever its type claims. */
bool is_form(const char *type, BoltzBytes body);

/* Leaves out the part that a browser sends for a file input with no file chosen. */
bool form_read(const char *type, BoltzBytes body, Form *form, BoltzFaults *faults);

#endif

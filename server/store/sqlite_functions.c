#include "server/store/sqlite_functions.h"

#include "server/base/clock.h"

#include <math.h>
#include <string.h>

static void store_now(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count, (void)arguments;
    sqlite3_result_int64(context, clock_date());
}

/* SQLite's own is instr(). */
static void position(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    const char *bytes = sqlite3_value_blob(arguments[0]), *part = sqlite3_value_blob(arguments[1]);
    const char *found = bytes && part
                            ? memmem(bytes, sqlite3_value_bytes(arguments[0]), part, sqlite3_value_bytes(arguments[1]))
                            : NULL;
    sqlite3_result_int64(context, found ? found - bytes + 1 : 0);
}

/* part_slice(rowid, offset, most). substr() would load the whole part first. */
static void part_slice(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    sqlite3_blob *content = NULL;
    int code = sqlite3_blob_open(sqlite3_context_db_handle(context), "main", "parts", "content",
                                 sqlite3_value_int64(arguments[0]), 0, &content);
    const int offset = sqlite3_value_int(arguments[1]);
    const int size =
        code == SQLITE_OK ? (int)fmin(sqlite3_blob_bytes(content) - offset, sqlite3_value_int(arguments[2])) : 0;
    void *slice = size > 0 ? sqlite3_malloc(size) : NULL;
    if (size > 0)
        code = slice ? sqlite3_blob_read(content, slice, size, offset) : SQLITE_NOMEM;
    sqlite3_blob_close(content);
    if (slice)
        sqlite3_result_blob(context, slice, size, sqlite3_free);
    if (code != SQLITE_OK) {
        sqlite3_result_error(context, sqlite3_errstr(code), -1);
        sqlite3_result_error_code(context, code);
    }
}

int sqlite_add_functions(sqlite3 *handle) {
    static const struct {
        const char *name;
        int arguments;
        void (*call)(sqlite3_context *, int, sqlite3_value **);
    } functions[] = {{"store_now", 0, store_now}, {"position", 2, position}, {"part_slice", 3, part_slice}};
    int code = SQLITE_OK;
    for (size_t i = 0; code == SQLITE_OK && i < sizeof functions / sizeof *functions; i++)
        code = sqlite3_create_function(handle, functions[i].name, functions[i].arguments, SQLITE_UTF8, NULL,
                                       functions[i].call, NULL, NULL);
    return code;
}

/* A transaction on a borrowed connection. After its first failure every statement is skipped and the end rolls back,
 * so callers check once. */
#ifndef BOLTZ_SERVER_STORE_TRANSACTION_H
#define BOLTZ_SERVER_STORE_TRANSACTION_H

#include "server/store/engine.h"

#include <string.h>

typedef struct {
    Store *store;
    void *connection;
    Access access;
    StoreStatus status;
    const char *changed_job;
    Change change;
} Transaction;

/* Reads see one snapshot. */
Transaction transaction_begin(Store *store, Access access);

/* Returns the number of rows returned or changed: 0 after a failure. `reader` may be NULL. */
long transaction_run(Transaction *transaction, const char *sql, Values values, RowReader reader, void *context);

/* Several statements without values. `sql` may be NULL. */
void transaction_run_script(Transaction *transaction, const char *sql);

/* Fails the transaction, unless it has failed already. */
void transaction_refuse(Transaction *transaction, StoreStatus status);

/* Fails the transaction if the buffer ran out of memory. */
void transaction_check_memory(Transaction *transaction, const BoltzBuffer *buffer);

/* Announces the change if the transaction commits. `job` must last until then. */
void transaction_announce(Transaction *transaction, const char *job, Change change);

StoreStatus transaction_end(Transaction *transaction);

/* Reads the first column into an int64_t. */
void read_integer(void *integer, Values row);

#define VALUES(...) ((Values){(const Value[]){__VA_ARGS__}, sizeof((const Value[]){__VA_ARGS__}) / sizeof(Value)})
#define NO_VALUES ((Values){NULL, 0})

static inline Value integer_value(int64_t integer) {
    return (Value){VALUE_INTEGER, .integer = integer};
}

static inline Value real_value(double real) {
    return (Value){VALUE_REAL, .real = real};
}

static inline Value duration_value(double seconds) {
    return integer_value((int64_t)(1e6 * seconds));
}

/* In these three, NULL gives SQL's NULL. */
static inline Value blob_value(BoltzBytes bytes) {
    return (Value){bytes.data ? VALUE_BLOB : VALUE_NULL, .bytes = bytes};
}

static inline Value text_value(const char *text) {
    return (Value){text ? VALUE_TEXT : VALUE_NULL, .bytes = {text, text ? strlen(text) : 0}};
}

static inline Value user_text_value(const char *text) {
    return blob_value(text_value(text).bytes);
}

#endif

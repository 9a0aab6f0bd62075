/* What a database provides, so that the store's logic is written once.
 *
 * Statements are in the SQL that SQLite and PostgreSQL share, with parameters $1, $2 and so on, and two functions:
 * store_now() for the database's clock in microseconds, and "position"(bytes, part) for where the part starts, from 1,
 * or 0. A statement may end in a FOR UPDATE clause, which an engine with a single writer drops. */
#ifndef BOLTZ_SERVER_STORE_ENGINE_H
#define BOLTZ_SERVER_STORE_ENGINE_H

#include "server/base/watch.h"
#include "server/store/store.h"

typedef enum { VALUE_NULL, VALUE_INTEGER, VALUE_REAL, VALUE_TEXT, VALUE_BLOB } ValueType;

/* The members that the type does not use are zero. Text that a query returns ends in a NUL. */
typedef struct {
    ValueType type;
    int64_t integer;
    double real;
    BoltzBytes bytes;
} Value;

enum { MAX_VALUES = 20, MAX_STATEMENTS = 64 };

typedef struct {
    const Value *items;
    int count;
} Values;

/* The row lasts only for the call. */
typedef void (*RowReader)(void *context, Values row);

typedef enum {
    ACCESS_READ,
    ACCESS_WRITE, /* small, and allowed on a full disk: how an operator gets out of one */
    ACCESS_GROW,
    ACCESS_UPGRADE /* may drop a table without touching the rows that refer to it */
} Access;

typedef struct {
    const char *name;
    int readers, writers; /* connections at most */

    /* One script per format, each upgrading from the one before; then NULL. */
    const char *const *migrations;
    const char *read_format;  /* a query, run in the transaction that upgrades */
    const char *write_format; /* a statement that lacks only the number */

    /* A query for $4 bytes from offset $3 of job $1's part $2, and the whole size. It must not load the rest. */
    const char *read_slice;

    StoreStatus (*connect)(void *database, bool for_writing, void **connection);
    void (*disconnect)(void *connection);
    bool (*is_usable)(void *connection); /* if not, it is replaced */
    StoreStatus (*begin)(void *connection, Access access);
    bool (*roll_back)(void *connection, StoreStatus cause); /* false if the database no longer answers */
    StoreStatus (*run_script)(void *connection, const char *sql);

    /* `sql` is a constant: its address names the prepared statement. Counts the rows returned, or else changed. */
    StoreStatus (*run)(void *connection, const char *sql, Values values, RowReader reader, void *context, long *rows);
    void (*close)(void *database);

    /* These may be NULL. */
    const char *lock_format; /* a script that keeps other nodes from upgrading at the same time */
    const char *notify;      /* a statement of a change ($1) and a job id ($2) that tells the other nodes */
    StoreStatus (*check_space)(void *database);
    StoreStatus (*claim_space)(void *connection); /* just before new data commits */
    void (*tidy)(void *connection);
} Engine;

/* SQLite's database is a Directory. */
extern const Engine sqlite_engine;

/* Takes over `database`, also on failure. */
Store *store_create(const Engine *engine, void *database);

const Engine *store_engine(const Store *store);

/* Sets store_error() and returns the status. */
StoreStatus store_fail(StoreStatus status, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif

/* Opening a store, and lending its connections to transactions. */
#include "server/base/ailment.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/store/transaction.h"
#include "server/store/upgrade.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_CONNECTIONS = 8, PATIENCE_SECONDS = 30 };

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t returned;
    void *idle[MAX_CONNECTIONS];
    int idle_count, lent, limit;
} Connections;

struct Store {
    const Engine *engine;
    void *database;
    Connections readers, writers; /* apart, so that no read waits for a write to reach the disk */
    bool is_open;
    Ailment ailment;
};

static _Thread_local char last_error[AILMENT_CAUSE_SIZE];

const char *store_error(void) {
    return last_error;
}

StoreStatus store_fail(StoreStatus status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(last_error, sizeof last_error, format, arguments);
    va_end(arguments);
    return status;
}

static Connections *connections_for(const Transaction *transaction) {
    return transaction->access == ACCESS_READ ? &transaction->store->readers : &transaction->store->writers;
}

/* `connection` is NULL if the borrower could not make one. */
static void give_back(Connections *connections, void *connection) {
    pthread_mutex_lock(&connections->lock);
    if (connection)
        connections->idle[connections->idle_count++] = connection;
    connections->lent--;
    pthread_cond_signal(&connections->returned);
    pthread_mutex_unlock(&connections->lock);
}

/* Waits for a turn. `connection` stays NULL if the borrower has to make one. */
static bool take_turn(Connections *connections, void **connection) {
    struct timespec deadline;
    timespec_get(&deadline, TIME_UTC);
    deadline.tv_sec += PATIENCE_SECONDS;
    pthread_mutex_lock(&connections->lock);
    while (connections->lent == connections->limit &&
           pthread_cond_timedwait(&connections->returned, &connections->lock, &deadline) == 0)
        continue;
    const bool granted = connections->lent < connections->limit;
    connections->lent += granted;
    if (granted && connections->idle_count > 0)
        *connection = connections->idle[--connections->idle_count];
    pthread_mutex_unlock(&connections->lock);
    return granted;
}

static StoreStatus borrow(Transaction *transaction) {
    const Store *store = transaction->store;
    void *connection = NULL;
    if (!take_turn(connections_for(transaction), &connection))
        return store_fail(STORE_UNAVAILABLE, "every connection has been busy for %d seconds", PATIENCE_SECONDS);
    if (connection && !store->engine->is_usable(connection)) {
        store->engine->disconnect(connection);
        connection = NULL;
    }
    const bool for_writing = transaction->access != ACCESS_READ;
    const StoreStatus status =
        connection ? STORE_OK : store->engine->connect(store->database, for_writing, &connection);
    if (status == STORE_OK)
        transaction->connection = connection;
    else
        give_back(connections_for(transaction), NULL);
    return status;
}

static StoreStatus check_space(const Store *store) {
    return store->engine->check_space ? store->engine->check_space(store->database) : STORE_OK;
}

Transaction transaction_begin(Store *store, Access access) {
    Transaction transaction = {.store = store, .access = access};
    const StoreStatus space = access == ACCESS_READ ? STORE_OK : check_space(store);
    transaction.status = access == ACCESS_GROW && space != STORE_OK ? space : borrow(&transaction);
    if (transaction.status == STORE_OK)
        transaction.status = store->engine->begin(transaction.connection, access);
    return transaction;
}

long transaction_run(Transaction *transaction, const char *sql, Values values, RowReader reader, void *context) {
    long rows = 0;
    if (transaction->status == STORE_OK)
        transaction->status =
            transaction->store->engine->run(transaction->connection, sql, values, reader, context, &rows);
    return transaction->status == STORE_OK ? rows : 0;
}

void transaction_run_script(Transaction *transaction, const char *sql) {
    if (transaction->status == STORE_OK && sql)
        transaction->status = transaction->store->engine->run_script(transaction->connection, sql);
}

void transaction_refuse(Transaction *transaction, StoreStatus status) {
    if (transaction->status == STORE_OK)
        transaction->status = status;
}

void transaction_check_memory(Transaction *transaction, const BoltzBuffer *buffer) {
    if (buffer->failed)
        transaction_refuse(transaction, store_fail(STORE_UNAVAILABLE, "out of memory"));
}

void transaction_announce(Transaction *transaction, const char *job, Change change) {
    transaction->changed_job = job;
    transaction->change = change;
    const char *notify = transaction->store->engine->notify;
    if (notify)
        transaction_run(transaction, notify, VALUES(integer_value(change), text_value(job)), NULL, NULL);
}

/* Workers and housekeeping have no client to tell, and try again often. */
static void log_failure_now_and_then(void) {
    static _Atomic int64_t last_period;
    const int64_t period = 1 + (int64_t)(boltz_clock() / 10);
    if (atomic_exchange(&last_period, period) != period)
        log_line(LOG_ERROR, NULL, "the store failed: %s", last_error);
}

/* A database that is away shows in every check. One that answers and refuses would look well, so that is noted. */
static void abandon(const Transaction *transaction) {
    Store *store = transaction->store;
    const bool answers = store->engine->roll_back(transaction->connection, transaction->status);
    if (!store->is_open || !store_is_at_fault(transaction->status))
        return;
    if (answers && transaction->access != ACCESS_READ)
        ailment_report(&store->ailment, transaction->status, last_error);
    else if (transaction->status == STORE_FAILED)
        log_failure_now_and_then();
}

StoreStatus transaction_end(Transaction *transaction) {
    if (!transaction->connection)
        return transaction->status;
    const Engine *engine = transaction->store->engine;
    if (transaction->status == STORE_OK && transaction->access == ACCESS_GROW && engine->claim_space)
        transaction->status = engine->claim_space(transaction->connection);
    transaction_run(transaction, "COMMIT", NO_VALUES, NULL, NULL);
    if (transaction->status != STORE_OK)
        abandon(transaction);
    const bool worth_keeping = engine->is_usable(transaction->connection);
    if (!worth_keeping)
        engine->disconnect(transaction->connection);
    give_back(connections_for(transaction), worth_keeping ? transaction->connection : NULL);
    if (transaction->status == STORE_OK && transaction->change)
        watch_announce(transaction->changed_job, transaction->change);
    return transaction->status;
}

void read_integer(void *integer, Values row) {
    *(int64_t *)integer = row.items[0].integer;
}

Store *store_create(const Engine *engine, void *database) {
    Store *store = malloc(sizeof *store);
    if (!store) {
        engine->close(database);
        store_fail(STORE_UNAVAILABLE, "out of memory");
        return NULL;
    }
    *store = (Store){engine, database,
                     .readers = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, .limit = engine->readers},
                     .writers = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, .limit = engine->writers},
                     .ailment = NO_AILMENT("the store")};
    store->is_open = store_upgrade(store) == STORE_OK;
    if (store->is_open)
        return store;
    store_close(store);
    return NULL;
}

void store_close(Store *store) {
    if (!store)
        return;
    for (int i = 0; i < store->readers.idle_count; i++)
        store->engine->disconnect(store->readers.idle[i]);
    for (int i = 0; i < store->writers.idle_count; i++)
        store->engine->disconnect(store->writers.idle[i]);
    store->engine->close(store->database);
    free(store);
}

const Engine *store_engine(const Store *store) {
    return store->engine;
}

const char *store_name(const Store *store) {
    return store->engine->name;
}

bool store_is_shared(const Store *store) {
    return store->engine->notify != NULL;
}

StoreStatus store_check(Store *store) {
    Transaction transaction = transaction_begin(store, ACCESS_READ);
    transaction_run(&transaction, "SELECT max(sequence) FROM jobs", NO_VALUES, NULL, NULL);
    StoreStatus status = transaction_end(&transaction);
    if (status == STORE_OK)
        status = check_space(store);
    return status == STORE_OK ? store_ailment(store) : status;
}

StoreStatus store_ailment(Store *store) {
    return (StoreStatus)ailment_read(&store->ailment, last_error);
}

void store_recover(Store *store) {
    if (ailment_is_due(&store->ailment) && store_try_writing(store) == STORE_OK)
        ailment_clear(&store->ailment);
}

void store_tidy(Store *store) {
    Transaction turn = {.store = store, .access = ACCESS_WRITE};
    if (!store->engine->tidy || borrow(&turn) != STORE_OK)
        return;
    store->engine->tidy(turn.connection);
    give_back(&store->writers, turn.connection);
}

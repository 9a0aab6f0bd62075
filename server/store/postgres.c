/* The engine that many nodes share. Values travel in binary, and a thread relays the other nodes' announcements. */
#include "server/base/stop.h"
#include "server/store/postgres_link.h"
#include "server/store/schema.h"
#include "server/store/transaction.h"

#include <endian.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#define CHANNEL "boltz_jobs"

/* The server counts a transaction as idle while a statement is still on its way, and while an answer is. So a large
 * statement gets the time that it needs on a link of half a megabit a second. A reader locks no job, and gets plenty.
 */
enum { LARGE_STATEMENT_BYTES = 128 << 10, SLOWEST_BYTES_PER_SECOND = 64 << 10, READER_IDLE_SECONDS = 600 };

/* libpq's buffers never shrink, so a link that has carried this much at once is replaced. */
enum { BLOATING_BYTES = 4 << 20 };

enum { BYTEA_OID = 17, INT8_OID = 20, FLOAT8_OID = 701 };

typedef struct {
    char *url;
    pthread_t listener;
    atomic_bool closing;
} Database;

typedef struct {
    PGconn *link;
    const char *prepared[MAX_STATEMENTS]; /* the index is the statement's name */
    bool is_spent;
} Connection;

static StoreStatus run_script(void *opaque, const char *sql) {
    const Connection *connection = opaque;
    return postgres_await(connection->link, PQsendQuery(connection->link, sql), NULL);
}

static StoreStatus prepare(Connection *connection, const char *sql, char name[16]) {
    int slot = 0;
    while (slot < MAX_STATEMENTS && connection->prepared[slot] && connection->prepared[slot] != sql)
        slot++;
    if (slot == MAX_STATEMENTS)
        return store_fail(STORE_FAILED, "too many prepared statements");
    snprintf(name, 16, "s%d", slot);
    if (connection->prepared[slot])
        return STORE_OK;
    const StoreStatus status =
        postgres_await(connection->link, PQsendPrepare(connection->link, name, sql, 0, NULL), NULL);
    if (status == STORE_OK)
        connection->prepared[slot] = sql;
    return status;
}

static int send_values(PGconn *link, const char *name, Values values) {
    uint64_t numbers[MAX_VALUES];
    const char *data[MAX_VALUES];
    int sizes[MAX_VALUES], binary[MAX_VALUES];
    for (int i = 0; i < values.count; i++) {
        const Value *value = &values.items[i];
        const bool is_number = value->type == VALUE_INTEGER || value->type == VALUE_REAL;
        memcpy(&numbers[i], value->type == VALUE_REAL ? (const void *)&value->real : &value->integer, sizeof *numbers);
        numbers[i] = htobe64(numbers[i]);
        data[i] = is_number ? (const void *)&numbers[i] : value->bytes.data;
        sizes[i] = (int)(is_number ? sizeof *numbers : value->bytes.size);
        binary[i] = true;
    }
    return PQsendQueryPrepared(link, name, values.count, data, sizes, binary, true);
}

static Value read_value(const PGresult *result, int row, int column) {
    if (PQgetisnull(result, row, column))
        return (Value){VALUE_NULL};
    const BoltzBytes bytes = {PQgetvalue(result, row, column), PQgetlength(result, row, column)};
    const Oid type = PQftype(result, column);
    if (type != INT8_OID && type != FLOAT8_OID)
        return (Value){type == BYTEA_OID ? VALUE_BLOB : VALUE_TEXT, .bytes = bytes};
    union {
        uint64_t bits;
        int64_t integer;
        double real;
    } number;
    memcpy(&number, bytes.data, sizeof number);
    number.bits = be64toh(number.bits);
    return type == INT8_OID ? integer_value(number.integer) : real_value(number.real);
}

/* Until the transaction ends. */
static StoreStatus allow_idling(Connection *connection, const char *first_statement, size_t seconds) {
    char script[160];
    snprintf(script, sizeof script, "%s; SET LOCAL idle_in_transaction_session_timeout = '%zus'", first_statement,
             seconds);
    return run_script(connection, script);
}

static StoreStatus execute(Connection *connection, const char *name, Values values, PGresult **result) {
    size_t size = 0;
    for (int i = 0; i < values.count; i++)
        size += values.items[i].bytes.size;
    const bool is_large = size > LARGE_STATEMENT_BYTES;
    StoreStatus status =
        is_large ? allow_idling(connection, "", POSTGRES_IDLE_SECONDS + size / SLOWEST_BYTES_PER_SECOND) : STORE_OK;
    if (status == STORE_OK)
        status = postgres_await(connection->link, send_values(connection->link, name, values), result);
    connection->is_spent |= size > BLOATING_BYTES;
    return status == STORE_OK && is_large ? allow_idling(connection, "", POSTGRES_IDLE_SECONDS) : status;
}

static StoreStatus run(void *opaque, const char *sql, Values values, RowReader reader, void *context, long *rows) {
    Connection *connection = opaque;
    char name[16];
    PGresult *result = NULL;
    StoreStatus status = prepare(connection, sql, name);
    if (status == STORE_OK)
        status = execute(connection, name, values, &result);
    for (int i = 0; status == STORE_OK && reader && i < PQntuples(result); i++) {
        Value row[MAX_VALUES];
        for (int column = 0; column < PQnfields(result); column++) {
            row[column] = read_value(result, i, column);
            connection->is_spent |= row[column].bytes.size > BLOATING_BYTES;
        }
        reader(context, (Values){row, PQnfields(result)});
    }
    *rows = strtol(PQcmdTuples(result), NULL, 10);
    PQclear(result);
    return status;
}

static StoreStatus begin(void *connection, Access access) {
    return access == ACCESS_READ
               ? allow_idling(connection, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", READER_IDLE_SECONDS)
               : run_script(connection, "BEGIN");
}

/* A session that was read-only from its start stays so after the cure, and one on a standby never finds the new
 * primary. So a link that has met a fault is replaced. */
static bool roll_back(void *opaque, StoreStatus cause) {
    Connection *connection = opaque;
    connection->is_spent |= store_is_at_fault(cause);
    const PGTransactionStatusType state = PQtransactionStatus(connection->link);
    if (state == PQTRANS_INTRANS || state == PQTRANS_INERROR)
        return run_script(connection, "ROLLBACK") == STORE_OK;
    return state == PQTRANS_IDLE;
}

static StoreStatus connect_to_server(void *database, bool for_writing, void **opened) {
    (void)for_writing;
    Connection *connection = calloc(1, sizeof *connection);
    if (!connection)
        return store_fail(STORE_UNAVAILABLE, "out of memory");
    const StoreStatus status = postgres_connect(((Database *)database)->url, &connection->link);
    if (status == STORE_OK)
        *opened = connection;
    else
        free(connection);
    return status;
}

static void disconnect(void *connection) {
    PQfinish(((Connection *)connection)->link);
    free(connection);
}

static bool is_usable(void *opaque) {
    const Connection *connection = opaque;
    return !connection->is_spent && postgres_is_idle(connection->link);
}

static void relay_announcements(Database *database, PGconn *link) {
    watch_announce(NULL, CHANGE_ANY); /* for what was missed while there was no link */
    while (!database->closing && !stop_requested() && PQconsumeInput(link)) {
        for (PGnotify *notice; (notice = PQnotifies(link)); PQfreemem(notice)) {
            char *space;
            const long change = strtol(notice->extra, &space, 10);
            if (*space == ' ')
                watch_announce(space + 1, (Change)(change & CHANGE_ANY));
        }
        poll((struct pollfd[]){{PQsocket(link), POLLIN, 0}, {stop_descriptor(), POLLIN, 0}}, 2, 200);
    }
}

static void *listen_to_nodes(void *opaque) {
    Database *database = opaque;
    do {
        PGconn *link;
        if (postgres_connect(database->url, &link) == STORE_OK &&
            postgres_await(link, PQsendQuery(link, "LISTEN " CHANNEL), NULL) == STORE_OK)
            relay_announcements(database, link);
        PQfinish(link);
    } while (!database->closing && stop_or_sleep(0.25));
    return NULL;
}

static void close_database(void *opaque) {
    Database *database = opaque;
    database->closing = true;
    pthread_join(database->listener, NULL);
    free(database->url);
    free(database);
}

/* Coefficients do not compress, so the server is told not to try. */
static const char *const migrations[] = {
    SCHEMA_1("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "TEXT COLLATE \"C\"", "BYTEA") //
    "ALTER TABLE parts ALTER content SET STORAGE EXTERNAL; ALTER TABLE outputs ALTER frame SET STORAGE EXTERNAL;"
    "CREATE FUNCTION store_now() RETURNS BIGINT LANGUAGE SQL STABLE "
    "AS 'SELECT (extract(epoch FROM statement_timestamp()) * 1000000)::BIGINT'",
    NULL};

static const Engine postgres_engine = {
    .name = "postgresql",
    .readers = 4,
    .writers = 4,
    .migrations = migrations,
    .lock_format = "SELECT pg_advisory_xact_lock(8642);"
                   "DO 'BEGIN IF to_regnamespace(''boltz'') IS NULL THEN CREATE SCHEMA boltz; END IF; END';"
                   "CREATE TABLE IF NOT EXISTS store_format (version BIGINT NOT NULL)",
    .read_format = "SELECT max(version) FROM store_format",
    .write_format = "INSERT INTO store_format SELECT ",
    .read_slice = "SELECT substr(content, $3::BIGINT::INT + 1, $4::BIGINT::INT), length(content)::BIGINT FROM parts "
                  "WHERE job = $1 AND part = $2",
    .notify = "SELECT pg_notify('" CHANNEL "', $1::BIGINT || ' ' || $2::TEXT)",
    .connect = connect_to_server,
    .disconnect = disconnect,
    .is_usable = is_usable,
    .begin = begin,
    .roll_back = roll_back,
    .run_script = run_script,
    .run = run,
    .close = close_database};

Store *store_open_postgres(const char *url) {
    if (postgres_check_url(url) != STORE_OK)
        return NULL;
    Database *database = calloc(1, sizeof *database);
    char *copy = strdup(url);
    if (database && copy) {
        database->url = copy;
        if (pthread_create(&database->listener, NULL, listen_to_nodes, database) == 0)
            return store_create(&postgres_engine, database);
    }
    free(copy);
    free(database);
    store_fail(STORE_UNAVAILABLE, "out of memory");
    return NULL;
}

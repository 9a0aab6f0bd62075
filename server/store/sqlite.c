/* The embedded engine: one writing connection and several reading ones on a write-ahead log. */
#include "server/base/clock.h"
#include "server/store/directory.h"
#include "server/store/schema.h"
#include "server/store/sqlite_functions.h"
#include "server/store/transaction.h"

#include <errno.h>
#include <math.h>
#include <sqlite3.h>
#include <stdlib.h>

enum { BUSY_MILLISECONDS = 2000 };

/* Each checkpoint of a job frees the pages of the one before, so some unused pages are kept for the next: an eighth of
 * the file, within about 256K and 4M. */
enum { LEAST_SPARE_PAGES = 64, MOST_SPARE_PAGES = 1024 };

typedef struct {
    sqlite3 *handle;
    Directory *directory;
    bool enforces_keys, file_has_slack;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[MAX_STATEMENTS];
} Connection;

static StoreStatus status_of(const Connection *connection, int code) {
    if (code == SQLITE_OK || code == SQLITE_DONE)
        return STORE_OK;
    /* SQLite does not keep the cause of a failed commit, but errno still has it. */
    const int cause = code == SQLITE_IOERR ? errno : 0;
    if (code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
        return directory_report_full();
    const bool passing = code == SQLITE_BUSY || code == SQLITE_NOMEM || code == SQLITE_CANTOPEN;
    return store_fail(passing ? STORE_UNAVAILABLE : STORE_FAILED, "SQLite: %s", sqlite3_errmsg(connection->handle));
}

static StoreStatus run_script(void *opaque, const char *sql) {
    const Connection *connection = opaque;
    errno = 0;
    return status_of(connection, sqlite3_exec(connection->handle, sql, NULL, NULL, NULL));
}

static StoreStatus prepare(Connection *connection, const char *sql, sqlite3_stmt **statement) {
    int slot = 0;
    while (slot < MAX_STATEMENTS && connection->prepared[slot].sql && connection->prepared[slot].sql != sql)
        slot++;
    if (slot == MAX_STATEMENTS)
        return store_fail(STORE_FAILED, "too many prepared statements");
    if (!connection->prepared[slot].sql) {
        const char *locking = strstr(sql, " FOR UPDATE");
        const int code = sqlite3_prepare_v3(connection->handle, sql, locking ? (int)(locking - sql) : -1,
                                            SQLITE_PREPARE_PERSISTENT, &connection->prepared[slot].statement, NULL);
        if (code != SQLITE_OK)
            return status_of(connection, code);
        connection->prepared[slot].sql = sql;
    }
    *statement = connection->prepared[slot].statement;
    return STORE_OK;
}

/* To SQLite "$2" is a name, and `position` counts names in order of appearance. */
static int bind_value(sqlite3_stmt *statement, int position, Values values) {
    const long number = strtol(sqlite3_bind_parameter_name(statement, position) + 1, NULL, 10);
    if (number < 1 || number > values.count)
        return SQLITE_RANGE;
    const Value value = values.items[number - 1];
    switch (value.type) {
    case VALUE_INTEGER:
        return sqlite3_bind_int64(statement, position, value.integer);
    case VALUE_REAL:
        return sqlite3_bind_double(statement, position, value.real);
    case VALUE_TEXT:
        return sqlite3_bind_text64(statement, position, value.bytes.data, value.bytes.size, SQLITE_STATIC, SQLITE_UTF8);
    case VALUE_BLOB:
        return sqlite3_bind_blob64(statement, position, value.bytes.data, value.bytes.size, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, position);
    }
}

/* False if memory ran out. */
static bool read_value(sqlite3_stmt *statement, int column, Value *value) {
    const int type = sqlite3_column_type(statement, column);
    if (type == SQLITE_TEXT || type == SQLITE_BLOB) {
        const void *data =
            type == SQLITE_TEXT ? sqlite3_column_text(statement, column) : sqlite3_column_blob(statement, column);
        const size_t size = sqlite3_column_bytes(statement, column);
        *value = (Value){type == SQLITE_TEXT ? VALUE_TEXT : VALUE_BLOB, .bytes = {data ? data : "", size}};
        return data || sqlite3_errcode(sqlite3_db_handle(statement)) != SQLITE_NOMEM;
    }
    *value = type == SQLITE_INTEGER ? integer_value(sqlite3_column_int64(statement, column))
             : type == SQLITE_FLOAT ? real_value(sqlite3_column_double(statement, column))
                                    : (Value){VALUE_NULL};
    return true;
}

static int read_rows(sqlite3_stmt *statement, RowReader reader, void *context, long *rows) {
    const int columns = sqlite3_column_count(statement);
    int code;
    for (*rows = 0; (code = sqlite3_step(statement)) == SQLITE_ROW; ++*rows) {
        Value row[MAX_VALUES];
        for (int i = 0; i < columns; i++)
            if (!read_value(statement, i, &row[i]))
                return SQLITE_NOMEM;
        if (reader)
            reader(context, (Values){row, columns});
    }
    if (columns == 0)
        *rows = sqlite3_changes(sqlite3_db_handle(statement));
    return code;
}

static StoreStatus run(void *connection, const char *sql, Values values, RowReader reader, void *context, long *rows) {
    sqlite3_stmt *statement = NULL;
    errno = 0;
    StoreStatus status = prepare(connection, sql, &statement);
    if (status != STORE_OK)
        return status;
    int code = SQLITE_OK;
    for (int i = 1; code == SQLITE_OK && i <= sqlite3_bind_parameter_count(statement); i++)
        code = bind_value(statement, i, values);
    status = status_of(connection, code == SQLITE_OK ? read_rows(statement, reader, context, rows) : code);
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    return status;
}

static bool empty_log(const Connection *connection) {
    return sqlite3_wal_checkpoint_v2(connection->handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL) == SQLITE_OK;
}

static StoreStatus begin(void *opaque, Access access) {
    Connection *connection = opaque;
    if (access == ACCESS_WRITE && directory_check_space(connection->directory) != STORE_OK)
        empty_log(connection);
    /* With foreign keys on, dropping a table deletes what refers to it. They can only change between transactions. */
    const bool enforces_keys = access != ACCESS_UPGRADE;
    if (enforces_keys != connection->enforces_keys) {
        const StoreStatus status =
            run_script(connection, enforces_keys ? "PRAGMA foreign_keys = ON" : "PRAGMA foreign_keys = OFF");
        if (status != STORE_OK)
            return status;
        connection->enforces_keys = enforces_keys;
    }
    long rows;
    return run(connection, access == ACCESS_READ ? "BEGIN" : "BEGIN IMMEDIATE", NO_VALUES, NULL, NULL, &rows);
}

/* New pages go to the log first and to the database later. If there were no room for them by then, the log could
 * never be emptied, and not even a delete could be written. */
static StoreStatus claim_space(void *opaque) {
    Connection *connection = opaque;
    int64_t bytes = 0;
    long rows;
    const StoreStatus status = run(connection, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
                                   NO_VALUES, read_integer, &bytes, &rows);
    return status == STORE_OK ? directory_claim_space(connection->directory, bytes) : status;
}

static bool roll_back(void *opaque, StoreStatus cause) {
    const Connection *connection = opaque;
    if (!sqlite3_get_autocommit(connection->handle))
        sqlite3_exec(connection->handle, "ROLLBACK", NULL, NULL, NULL);
    if (cause == STORE_DISK_FULL) { /* the failed write has filled the disk with log */
        directory_check_space(connection->directory);
        empty_log(connection);
    }
    return true;
}

static int64_t count_pages(Connection *connection, const char *pragma) {
    int64_t pages = 0;
    long rows;
    run(connection, pragma, NO_VALUES, read_integer, &pages, &rows);
    return pages;
}

/* The file shrinks only when the log is copied into it. That is left for later if a reader is in the way. */
static bool shrink_file(const Connection *connection) {
    sqlite3_busy_timeout(connection->handle, 0);
    const bool shrunk = empty_log(connection);
    sqlite3_busy_timeout(connection->handle, BUSY_MILLISECONDS);
    return shrunk;
}

/* In small steps, so that other writers barely wait and a nearly full disk can take each one. */
static void tidy(void *opaque) {
    Connection *connection = opaque;
    const bool full = directory_check_space(connection->directory) != STORE_OK;
    const int64_t spared =
        full ? 0
             : (int64_t)fmin(MOST_SPARE_PAGES,
                             LEAST_SPARE_PAGES + (double)count_pages(connection, "PRAGMA page_count") / 8);
    const double deadline = boltz_clock() + 0.05;
    for (int64_t before = INT64_MAX; boltz_clock() < deadline;) {
        const int64_t unused = count_pages(connection, "PRAGMA freelist_count");
        if (full)
            empty_log(connection);
        if (unused <= spared || unused >= before || run_script(connection, "PRAGMA incremental_vacuum(64)") != STORE_OK)
            break;
        before = unused;
        connection->file_has_slack = true;
    }
    if (connection->file_has_slack)
        connection->file_has_slack = !shrink_file(connection);
}

static void disconnect(void *opaque) {
    Connection *connection = opaque;
    for (int i = 0; i < MAX_STATEMENTS; i++)
        sqlite3_finalize(connection->prepared[i].statement);
    sqlite3_close(connection->handle);
    free(connection);
}

static StoreStatus connect_to_file(void *directory, bool for_writing, void **opened) {
    Connection *connection = calloc(1, sizeof *connection);
    if (!connection)
        return store_fail(STORE_UNAVAILABLE, "out of memory");
    connection->directory = directory;
    int code = sqlite3_open_v2(directory_database_path(directory), &connection->handle,
                               SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_busy_timeout(connection->handle, BUSY_MILLISECONDS);
    if (code == SQLITE_OK)
        code = sqlite_add_functions(connection->handle);
    StoreStatus status = status_of(connection, code);
    if (status == STORE_OK)
        status = run_script(connection, for_writing ? "PRAGMA auto_vacuum = INCREMENTAL;"
                                                      "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 8388608;"
                                                      "PRAGMA synchronous = FULL; PRAGMA foreign_keys = OFF;"
                                                      "PRAGMA secure_delete = FAST; PRAGMA temp_store = MEMORY"
                                                    : "PRAGMA query_only = ON;"
                                                      "PRAGMA cache_size = -512; PRAGMA temp_store = MEMORY");
    if (status == STORE_OK)
        *opened = connection;
    else
        disconnect(connection);
    return status;
}

static bool is_usable(void *connection) {
    return sqlite3_get_autocommit(((Connection *)connection)->handle);
}

static StoreStatus check_space(void *directory) {
    return directory_check_space(directory);
}

static void close_directory(void *directory) {
    directory_close(directory);
}

static const char *const migrations[] = {SCHEMA_1("INTEGER PRIMARY KEY AUTOINCREMENT", "TEXT", "BLOB"), NULL};

const Engine sqlite_engine = {
    .name = "sqlite",
    .readers = 8,
    .writers = 1,
    .migrations = migrations,
    .read_format = "PRAGMA user_version",
    .write_format = "PRAGMA user_version = ",
    .read_slice = "SELECT part_slice(rowid, $3, $4), length(content) FROM parts WHERE job = $1 AND part = $2",
    .connect = connect_to_file,
    .disconnect = disconnect,
    .is_usable = is_usable,
    .begin = begin,
    .roll_back = roll_back,
    .run_script = run_script,
    .run = run,
    .close = close_directory,
    .check_space = check_space,
    .claim_space = claim_space,
    .tidy = tidy};

Store *store_open_sqlite(const char *path) {
    Directory *directory = directory_open(path);
    return directory ? store_create(&sqlite_engine, directory) : NULL;
}

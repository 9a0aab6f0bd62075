/* What a future migration can and cannot do to a store. */
#include "server/store/directory.h"
#include "server/store/transaction.h"
#include "tests/server/scratch.h"

/* How SQLite's manual says to change a column. */
#define REBUILD_JOBS(sequence)                                                                                         \
    "CREATE TABLE rebuilt (sequence INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, state TEXT);"          \
    "INSERT INTO rebuilt SELECT " sequence                                                                             \
    ", id, state FROM jobs; DROP TABLE jobs; ALTER TABLE rebuilt RENAME TO jobs;"                                      \
    "ALTER TABLE jobs ADD lease_until BIGINT"

static void store_a_finished_job(void) {
    Store *store = store_open_sqlite("data");
    assert_non_null(store);
    JobRecord job;
    NewOutput output = {0};
    bool replayed;
    boltz_buffer_text(&output.frame, "frame");
    output.moments = output.frame;
    assert_int_equal(store_submit(store, &(Submission){.request = {"{}", 2}}, 1, &job, &replayed), STORE_OK);
    assert_int_equal(store_claim(store, 30, &job), STORE_OK);
    assert_int_equal(store_update(store, &job, &(JobUpdate){JOB_SUCCEEDED, .outputs = &output, .output_count = 1}),
                     STORE_OK);
    boltz_buffer_release(&output.frame);
    store_close(store);
}

static Store *open_with_migration(const char *script) {
    static const char *migrations[32];
    static Engine engine;
    int count = 0;
    for (; sqlite_engine.migrations[count]; count++)
        migrations[count] = sqlite_engine.migrations[count];
    migrations[count] = script;
    engine = sqlite_engine;
    engine.migrations = migrations;
    return store_create(&engine, directory_open("data"));
}

static int64_t count_contents(Store *store) {
    int64_t count = -1;
    Transaction transaction = transaction_begin(store, ACCESS_READ);
    transaction_run(&transaction, "SELECT (SELECT count(*) FROM parts) + (SELECT count(*) FROM outputs)", NO_VALUES,
                    read_integer, &count);
    assert_int_equal(transaction_end(&transaction), STORE_OK);
    return count;
}

static void rebuilding_the_jobs_keeps_what_they_hold(void **folder) {
    (void)folder;
    store_a_finished_job();
    Store *store = open_with_migration(REBUILD_JOBS("sequence"));
    assert_non_null(store);
    assert_int_equal(count_contents(store), 2);

    /* Afterwards, deleting a job deletes its contents again. */
    Transaction transaction = transaction_begin(store, ACCESS_WRITE);
    transaction_run_script(&transaction, "DELETE FROM jobs");
    assert_int_equal(transaction_end(&transaction), STORE_OK);
    assert_int_equal(count_contents(store), 0);
    store_close(store);
}

static void a_migration_that_loses_rows_changes_nothing(void **folder) {
    (void)folder;
    static const char *const cases[][2] = {{"DELETE FROM jobs", "0 of 1 jobs"},
                                           {"DELETE FROM outputs", "0 of 1 outputs"},
                                           {REBUILD_JOBS("sequence + 1"), "0 of 1 parts"}};
    store_a_finished_job();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(open_with_migration(cases[i][0]));
        assert_non_null(strstr(store_error(), cases[i][1]));
        Store *store = store_open_sqlite("data");
        assert_non_null(store);
        assert_int_equal(count_contents(store), 2);
        store_close(store);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {scratch_test(rebuilding_the_jobs_keeps_what_they_hold),
                                       scratch_test(a_migration_that_loses_rows_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

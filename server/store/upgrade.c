#include "server/store/upgrade.h"

#include "server/store/transaction.h"

#include <stdio.h>

enum { TABLES = 3 };

typedef struct {
    int64_t rows[TABLES];
} Census;

static void read_census(void *census, Values row) {
    for (int i = 0; i < TABLES; i++)
        ((Census *)census)->rows[i] = row.items[i].integer;
}

/* A part or an output that no longer leads to its job is as good as lost, so it does not count. */
static Census take_census(Transaction *transaction) {
    Census census = {0};
    transaction_run(transaction,
                    "SELECT (SELECT count(*) FROM jobs), (SELECT count(*) FROM parts JOIN jobs ON job = sequence), "
                    "(SELECT count(*) FROM outputs JOIN jobs ON job = sequence)",
                    NO_VALUES, read_census, &census);
    return census;
}

static void migrate(Transaction *transaction, const Engine *engine, int format) {
    static const char *const tables[TABLES] = {"jobs", "parts", "outputs"};
    const Census before = format > 0 ? take_census(transaction) : (Census){0};
    transaction_run_script(transaction, engine->migrations[format]);
    const Census after = take_census(transaction);
    for (int i = 0; transaction->status == STORE_OK && i < TABLES; i++)
        if (after.rows[i] < before.rows[i])
            transaction->status = store_fail(
                STORE_FAILED, "the upgrade to format %d would keep only %lld of %lld %s, so nothing was changed",
                format + 1, (long long)after.rows[i], (long long)before.rows[i], tables[i]);
    char stamp[128];
    snprintf(stamp, sizeof stamp, "%s%d", engine->write_format, format + 1);
    transaction_run_script(transaction, stamp);
}

StoreStatus store_upgrade(Store *store) {
    const Engine *engine = store_engine(store);
    int newest = 0;
    while (engine->migrations[newest])
        newest++;
    Transaction transaction = transaction_begin(store, ACCESS_UPGRADE);
    transaction_run_script(&transaction, engine->lock_format);
    int64_t format = 0;
    transaction_run(&transaction, engine->read_format, NO_VALUES, read_integer, &format);
    if (format < 0 || format > newest)
        transaction.status = store_fail(
            STORE_FAILED, "it has format %lld, from a newer version of boltzd; this one reads up to format %d",
            (long long)format, newest);
    for (; transaction.status == STORE_OK && format < newest; format++)
        migrate(&transaction, engine, (int)format);
    /* No other process can be running the jobs of a store that is not shared. */
    if (!store_is_shared(store))
        transaction_run_script(&transaction, "UPDATE jobs SET lease_until = 0 WHERE state = 'running'");
    return transaction_end(&transaction);
}

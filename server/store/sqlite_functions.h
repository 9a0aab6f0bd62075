/* The SQL functions that the store's statements need and SQLite lacks. */
#ifndef BOLTZ_SERVER_STORE_SQLITE_FUNCTIONS_H
#define BOLTZ_SERVER_STORE_SQLITE_FUNCTIONS_H

#include <sqlite3.h>

/* Gives SQLite's result code. */
int sqlite_add_functions(sqlite3 *handle);

#endif

/* The tables. To change them, add a SCHEMA_n that upgrades from the one before, and append it to each engine's
 * migrations. Never edit a released one. On SQLite a migration runs with foreign keys off, so it may rebuild a table.
 */
#ifndef BOLTZ_SERVER_STORE_SCHEMA_H
#define BOLTZ_SERVER_STORE_SCHEMA_H

/* Users' text is kept as bytes, so that a database's encoding can neither refuse nor alter it. Large values stay out
 * of `jobs`, which is rewritten at each step of progress. */
#define SCHEMA_1(SERIAL_KEY, ASCII, BYTES)                                                                             \
    "CREATE TABLE jobs ("                                                                                              \
    "  sequence " SERIAL_KEY ", id " ASCII " NOT NULL UNIQUE, name " BYTES ", state " ASCII " NOT NULL,"               \
    "  created_at BIGINT NOT NULL, started_at BIGINT, finished_at BIGINT,"                                             \
    "  attempts BIGINT NOT NULL DEFAULT 0, setbacks BIGINT NOT NULL DEFAULT 0,"                                        \
    "  fraction DOUBLE PRECISION NOT NULL DEFAULT 0, time DOUBLE PRECISION NOT NULL DEFAULT 0,"                        \
    "  run_seconds DOUBLE PRECISION NOT NULL DEFAULT 0, error_kind " ASCII ", error_detail " BYTES ","                 \
    "  lease_until BIGINT NOT NULL DEFAULT 0, idempotency_key " ASCII ");"                                             \
    "CREATE INDEX jobs_by_state ON jobs (state, sequence);"                                                            \
    "CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;"                                    \
    "CREATE UNIQUE INDEX jobs_by_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;"                     \
    "CREATE TABLE parts ("                                                                                             \
    "  job BIGINT NOT NULL REFERENCES jobs ON DELETE CASCADE, part " ASCII " NOT NULL, content " BYTES " NOT NULL,"    \
    "  PRIMARY KEY (job, part));"                                                                                      \
    "CREATE TABLE outputs ("                                                                                           \
    "  job BIGINT NOT NULL REFERENCES jobs ON DELETE CASCADE, number BIGINT NOT NULL,"                                 \
    "  time DOUBLE PRECISION NOT NULL, moments " BYTES " NOT NULL, frame " BYTES " NOT NULL,"                          \
    "  PRIMARY KEY (job, number));"

#endif

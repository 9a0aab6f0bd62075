/* What this process may use of its machine, and what it does use. */
#ifndef BOLTZ_SERVER_SYSTEM_H
#define BOLTZ_SERVER_SYSTEM_H

/* Both respect the limits of control groups; cores also those of a batch scheduler's binding. */
int system_cores(void);
double system_memory_bytes(void);

double system_resident_bytes(void);

#endif

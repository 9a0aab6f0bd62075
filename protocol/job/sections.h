/* The readers of a job's sections. Each reports its faults through its node and fills in what it can. */
#ifndef BOLTZ_JOB_SECTIONS_H
#define BOLTZ_JOB_SECTIONS_H

#include "protocol/job/reader.h"

void job_read_gas(JobReader *reader, const Node *gas); /* before the initial data, whose units it sets */
void job_read_kernel(JobReader *reader, const Node *kernel);
void job_read_initial(JobReader *reader, const Node *initial);
void job_read_grid(JobReader *reader, const Node *initial);
void job_read_schedule(JobReader *reader, const Node *time);
void job_read_solver(JobReader *reader, const Node *solver);

#endif

/* What the readers of a job's sections share. */
#ifndef BOLTZ_JOB_READER_H
#define BOLTZ_JOB_READER_H

#include "core/numerics/formula/formula.h"
#include "protocol/job.h"
#include "protocol/job/node.h"
#include "protocol/program/bundle.h"
#include "protocol/table/table.h"

/* `job->problem.dimension` is 0 if it is itself at fault. */
typedef struct {
    BoltzJob *job;
    BoltzBytes file; /* of the initial data that is being read */
    const BoltzLimits *limits;
    BoltzFaults *faults;
    int species; /* whose that is */
    BoltzBundle files;
    bool taken[BOLTZ_MAX_PARTS];
} JobReader;

/* Memory that lasts as long as the job; NULL with a fault if there is none. */
void *job_allocate(JobReader *reader, size_t count, size_t size);
const char *job_keep_text(JobReader *reader, const char *text);

const char *job_read_formula(JobReader *reader, const Node *node, BoltzFormulaKind kind);

/* For reading the job's file. */
BoltzTableRequest job_table_request(JobReader *reader);

/* `min` and `max` of `parent`, both required. */
bool job_read_box(const Node *parent, int dimension, double min[3], double max[3]);

/* If `node` names a model such as "hard_sphere", reports what to write for it and returns true. */
bool job_refuse_named_kernel(const Node *node);

#endif

/* The readers of a job's sections. Each reports its faults through its node and fills in what it can. */
#ifndef BOLTZ_JOB_SECTIONS_H
#define BOLTZ_JOB_SECTIONS_H

#include "protocol/job/reader.h"

typedef struct {
    double mass; /* 0 for a pair's */
    BoltzInteraction interaction;
    const char *place; /* of its potential, if the job spells one out */
} JobGas;

/* The `gas` of a job or a species; or of a pair, which has no mass. */
bool job_read_gas(JobReader *reader, const Node *node, bool of_pair, JobGas *gas);
void job_read_kernel(JobReader *reader, const Node *node, BoltzKernelModel *kernel);
bool job_read_potential(JobReader *reader, const Node *node, bool in_si, BoltzPotentialModel *potential,
                        const char **place);
/* All that says how particles collide. It goes before the initial data, whose units it sets. */
void job_read_collisions(JobReader *reader, const Node *root);
/* Writes 1 less the restitution, unless the node is absent. */
void job_read_restitution(const JobReader *reader, const Node *node, double *inelasticity);
/* That of the job and of each species, which are known by then. */
void job_read_driving(JobReader *reader, const Node *root);
void job_read_transport(JobReader *reader, const Node *root);
void job_refuse_transport_keys(const Node *root);
/* That of the job, or of each species. */
void job_read_initials(JobReader *reader, const Node *root);
void job_read_initial(JobReader *reader, const Node *initial);
/* Sets the reader's file, for a type that takes one. */
bool job_choose_file(JobReader *reader, const Node *initial);
void job_read_grid(JobReader *reader, const Node *initial);
void job_read_particles(JobReader *reader, const Node *initial);
void job_read_density(JobReader *reader, const Node *initial);
void job_read_schedule(JobReader *reader, const Node *time);
void job_read_solver(JobReader *reader, const Node *solver);

#endif

/* The input is a job, and after the first byte 0x1E, if there is one, its file. */
#include "protocol/job.h"
#include "protocol/result.h"
#include "protocol/text/json_file.h"
#include "tests/fuzz/target.h"

#include <math.h>

static void check_transport(const BoltzProblem *problem) {
    const BoltzMixture *mixture = &problem->mixture;
    double total = 0;
    fuzz_require(problem->conditions.temperature_count > 0 && problem->conditions.temperatures[0] > 0);
    for (int a = 0; a < mixture->count; a++) {
        total += mixture->species[a].fraction;
        fuzz_require(isnormal(mixture->species[a].mass));
        for (int b = 0; b < mixture->count; b++) {
            const BoltzKernelModel *kernel = boltz_pair_kernel(problem, a, b);
            fuzz_require(kernel->type != BOLTZ_KERNEL_POTENTIAL || kernel->potential.formula ||
                         kernel->potential.sigma > 0);
        }
    }
    fuzz_require(fabs(total - 1) < 1e-9);
}

static void check_problem(const BoltzProblem *problem) {
    const BoltzSamples *grid = &problem->initial.grid;
    fuzz_require((problem->dimension == 2 || problem->dimension == 3) && problem->time.output_count > 0);
    for (int i = 1; i < problem->time.output_count; i++)
        fuzz_require(problem->time.outputs[i] > problem->time.outputs[i - 1] && isfinite(problem->time.outputs[i]));
    if (problem->initial.type != BOLTZ_INITIAL_GRID)
        return;
    size_t count = 1;
    for (int axis = 0; axis < (grid->about_x ? 2 : problem->dimension); axis++) {
        count *= grid->points[axis];
        for (int i = 1; i < grid->points[axis]; i++)
            fuzz_require(grid->axes[axis][i] > grid->axes[axis][i - 1]);
    }
    fuzz_require(isfinite(grid->values[count - 1]));
}

static void check_echo(BoltzBytes text) {
    BoltzBuffer echo = {0};
    BoltzTextError error;
    json_object *job;
    boltz_write_job_echo(&echo, text);
    fuzz_require(boltz_json_read(boltz_buffer_bytes(&echo), BOLTZ_NO_LIMITS.json, &job, &error));
    json_object_put(job);
    boltz_buffer_release(&echo);
}

/* A job that is strict already keeps its bytes. */
static void check_job_file(BoltzBytes json, bool is_strict) {
    BoltzBuffer file = {0};
    boltz_buffer_append(&file, json.data, json.size);
    fuzz_require(boltz_json_make_strict(&file));
    fuzz_require(!is_strict || (file.size == json.size && memcmp(file.data, json.data, json.size) == 0));
    boltz_buffer_release(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *separator = memchr(data, 0x1E, size);
    const BoltzBytes json = {data, separator ? (size_t)(separator - data) : size};
    const BoltzBytes file = separator ? (BoltzBytes){separator + 1, size - json.size - 1} : (BoltzBytes){0};
    BoltzJob job, again;
    BoltzFaults faults;
    const bool accepted = boltz_job_read(json, file, &BOLTZ_DEFAULT_LIMITS, &job, &faults);
    check_job_file(json, accepted);
    if (!accepted) {
        fuzz_check_faults(&faults);
        return 0;
    }
    (job.problem.task == BOLTZ_TRANSPORT ? check_transport : check_problem)(&job.problem);
    check_echo(job.text);
    /* The solver reads the stored text. */
    fuzz_require(boltz_job_read(job.text, file, &BOLTZ_NO_LIMITS, &again, &faults));
    boltz_job_release(&job);
    boltz_job_release(&again);
    return 0;
}

#include "client/cli/local.h"

#include "client/cli/console.h"
#include "client/cli/files.h"
#include "client/cli/job_file.h"
#include "client/cli/reports.h"
#include "protocol/limits.h"
#include "protocol/program/progress.h"
#include "protocol/program/sibling.h"
#include "protocol/text/document.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define SOLVER "boltz-solve"

typedef struct {
    BoltzBuffer words[2 * OPTION_COUNT];
    int count;
} CommandLine;

static BoltzBuffer *new_word(CommandLine *line) {
    return &line->words[line->count++];
}

/* The job may have been edited, and either file may have been standard input. The solver inherits the descriptor. */
static bool pass_in_memory(CommandLine *line, const char *option, const BoltzBuffer *contents) {
    const int file = memfd_create("boltz", 0);
    boltz_buffer_printf(new_word(line), "%s/dev/fd/%d", option, file);
    return (file >= 0 && write_all(file, contents->data, contents->size)) ||
           FAIL("cannot hand the job to " SOLVER ": %s", strerror(errno));
}

static bool describe_job(CommandLine *line, const Options *options) {
    JobFile file = {0};
    const char *data = options->value[OPTION_DATA];
    const bool described = job_file_load(&file, options) && (file.text.size > 0 || FAIL("%s is empty", file.path)) &&
                           (!data || file.data.size > 0 || FAIL("%s is empty", data)) &&
                           pass_in_memory(line, "", &file.text) &&
                           (!data || pass_in_memory(line, "--data=", &file.data));
    job_file_release(&file);
    return described;
}

/* Returns the stream of events, or NULL. */
static FILE *start_solver(const CommandLine *line, pid_t *process) {
    char program[PATH_MAX], *words[2 * OPTION_COUNT + 2] = {SOLVER};
    int ends[2], failure = 0;
    for (int i = 0; i < line->count; i++)
        if (!(words[i + 1] = line->words[i].failed ? NULL : line->words[i].data))
            failure = ENOMEM;
    if (failure || pipe2(ends, O_CLOEXEC) != 0) {
        errno = failure ? failure : errno;
        return NULL;
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (!(failure = posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO)))
        failure =
            posix_spawnp(process, find_sibling(SOLVER, program) ? program : SOLVER, &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    FILE *events = failure ? NULL : fdopen(ends[0], "r");
    if (!events) {
        close(ends[0]);
        errno = failure ? failure : ENOMEM;
    }
    return events;
}

/* Shows an event, but keeps a result. Any other line is the solver's own complaint. */
static void take_event(char *line, Progress *progress, json_object **result) {
    json_object *event;
    BoltzTextError error;
    line[strcspn(line, "\n")] = '\0';
    boltz_json_read((BoltzBytes){line, strlen(line)}, BOLTZ_NO_LIMITS.json, &event, &error);
    json_object *failure = member(event, "failure");
    if (member(event, "progress")) {
        progress_show(progress, "running", number_at(member(event, "progress"), "fraction"));
    } else if (member(event, "result") && !*result) {
        show_status_line("");
        *result = json_object_get(member(event, "result"));
    } else if (failure && *result) {
        say("boltz: %s", text_at(failure, "detail"));
    } else if (failure) {
        say("boltz: the job failed (%s): %s", text_at(failure, "kind"), text_at(failure, "detail"));
    } else if (!print_faults("the solver", member(event, "refusal"))) {
        say("%s", line);
    }
    json_object_put(event);
}

/* `*result` is set if the job succeeded, even if its output could not be written. */
static bool follow_solver(const CommandLine *command, const Options *options, json_object **result) {
    pid_t process;
    FILE *events = start_solver(command, &process);
    if (!events)
        return FAIL("cannot start " SOLVER ", which belongs beside boltz or on the PATH: %s", strerror(errno));
    on_interrupt("\nThe job was stopped.\n");
    Progress progress = progress_start(options->value[OPTION_QUIET], 1);
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, events) > 0;)
        take_event(line, &progress, result);
    free(line);
    fclose(events);
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR)
        continue;
    if (WIFSIGNALED(status))
        return FAIL(SOLVER " was ended by a signal: %s", strsignal(WTERMSIG(status)));
    return status == 0 && *result;
}

bool run_locally(const Options *options, Format format) {
    const bool to_file = !is_standard_stream(options->value[OPTION_OUTPUT]);
    const bool solver_writes = to_file || format > FORMAT_JSON;
    CommandLine line = {0};
    boltz_buffer_text(new_word(&line), "--events");
    if (solver_writes)
        boltz_buffer_printf(new_word(&line), "--format=%s", format_name(format));
    for (int id = 0; id < OPTION_COUNT; id++)
        if (options->value[id] && (GRID_OPTIONS & ONLY(id) || (id == OPTION_OUTPUT && to_file)))
            boltz_buffer_printf(new_word(&line), "--%s=%s", option_name(id), options->value[id]);

    json_object *result = NULL;
    const bool succeeded = describe_job(&line, options) && follow_solver(&line, options, &result);
    /* A local job is stored nowhere, so if its file could not be written the table is all that is left of it. */
    if (result && !solver_writes)
        (format == FORMAT_JSON ? print_json : print_result)(result);
    else if (result && to_file && (format >= FORMAT_NPY || !succeeded))
        print_result(result);
    print_warnings(result);
    json_object_put(result);
    for (int i = 0; i < line.count; i++)
        boltz_buffer_release(&line.words[i]);
    return succeeded;
}

/* The words of the wire, and help with the ones that people misspell. Every list ends with NULL. */
#ifndef BOLTZ_PROTOCOL_NAMES_H
#define BOLTZ_PROTOCOL_NAMES_H

/* In the order of their enumerations. */
extern const char *const boltz_task_names[], *const boltz_axis_names[];

/* The index of `name`, or -1. */
int boltz_name_index(const char *name, const char *const *names);

/* The same for a value that is one of a few words, where letter case does not matter. */
int boltz_choice_index(const char *choice, const char *const *names);

typedef struct {
    char text[320];
} BoltzHint;

/* `did you mean "x"?` if one of the names is near; else the list of them. */
BoltzHint boltz_name_hint(const char *name, const char *const *names);

#endif

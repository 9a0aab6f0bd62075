/* The search for a scheme in one model's axes: a first guess, then trials against the reference. */
#ifndef BOLTZ_ACCURACY_SEARCH_H
#define BOLTZ_ACCURACY_SEARCH_H

#include "core/accuracy/candidate.h"
#include "core/accuracy/choose.h"

typedef struct {
    BoltzScheme *scheme;
    const BoltzModel *model;
    BoltzEffort effort;
    BoltzErrorTable table;
    BoltzArena arena;
    BoltzCandidate guess; /* it lacks an algorithm */
} BoltzSearch;

/* Makes the table and the guess of a search that has its first three members. `periodic` says what it is for. Release
 * the search even if this fails. */
BoltzStatus boltz_search_guess(BoltzSearch *search, bool periodic, BoltzError *error);

void boltz_search_release(BoltzSearch *search);

/* Whether a whole run of this candidate is within the time for which its algorithm is the default. */
bool boltz_search_affords(const BoltzSearch *search, const BoltzCandidate *candidate);

/* Leaves the last candidate in the scheme. With `optional`, gives up on one that is too dear or converges too slowly,
 * and `accepted` says whether it met the accuracy. */
BoltzStatus boltz_search_settle(BoltzSearch *search, BoltzCandidate *candidate, bool optional, bool *accepted,
                                BoltzError *error);

#endif

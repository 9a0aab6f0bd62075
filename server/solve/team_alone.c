#include "server/solve/team.h"

BoltzTeam team_join(void) {
    return (BoltzTeam){.size = 1};
}

void team_share(BoltzBuffer *buffer) {
    (void)buffer;
}

void team_leave(void) {}

void team_abandon(void) {}

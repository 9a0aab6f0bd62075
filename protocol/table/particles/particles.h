/* The ways in which a file holds particles. */
#ifndef BOLTZ_TABLE_PARTICLES_H
#define BOLTZ_TABLE_PARTICLES_H

#include "protocol/table/sheet.h"

/* One particle a row. */
bool particles_from_sheet(const Sheet *sheet, const BoltzTableRequest *request, BoltzParticles *particles);

/* The text dump of LAMMPS or SPARTA. */
bool dump_has_signature(BoltzBytes file);
bool particles_from_dump(BoltzBytes file, const BoltzDumpChoice *choice, const BoltzTableRequest *request,
                         BoltzParticles *particles);

#endif

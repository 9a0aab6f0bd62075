/* The keys of a job's `solver`. One row serves reading a job, echoing the choices, storing them and checking the
 * schema. A new key is a member of BoltzSettings, a row at the end of the table, and its entry in openapi.json. */
#ifndef BOLTZ_PROTOCOL_SETTINGS_H
#define BOLTZ_PROTOCOL_SETTINGS_H

#include "core/problem.h"

typedef enum {
    BOLTZ_SETTING_NUMBER,  /* a double; 0 is absent */
    BOLTZ_SETTING_INTEGER, /* an int; 0 is absent */
    BOLTZ_SETTING_CHOICE,  /* an enumeration */
    BOLTZ_SETTING_SWITCH,  /* a BoltzSwitch */
    BOLTZ_SETTING_POINT    /* a BoltzOptionalPoint */
} BoltzSettingType;

typedef struct {
    const char *name;
    size_t offset;
    BoltzSettingType type;
    double least, most;                           /* of a number, an integer or a choice's values */
    const char *meaning;                          /* of a number: completes "must be ..." */
    const char *(*word)(int value);               /* of a choice */
    bool (*is_echoed)(const BoltzSettings *made); /* NULL: whenever it is present */
} BoltzSetting;

/* Ended by a row without a name. Frames store the settings in this order. */
extern const BoltzSetting boltz_settings[];

static inline void *boltz_setting_in(const BoltzSetting *setting, const BoltzSettings *settings) {
    return (char *)settings + setting->offset;
}

/* Whether the settings name an algorithm with a periodic box in place of a mapping. */
bool boltz_settings_are_periodic(const BoltzSettings *settings);

#endif

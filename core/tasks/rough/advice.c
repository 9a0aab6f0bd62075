#include "core/tasks/rough/advice.h"

#include "core/tasks/mixture/mixture.h"

/* What smoothing does to the field of another species was 2 to 100 times the doubt of the smoothed one, times its share
 * of the particles. It is resolved to this many times that, and at least to the second. */
static const double PASSED_DOUBT = 10, MOST_PASSED_DOUBT = 1e-2;

/* Ripples far out hold energy that no collision passes on. A stress or a heat flux shows them, but isotropic species
 * have neither, so their fields are held this much tighter. With that the energy erred by less than its estimate. */
static const double ISOTROPIC_TIGHTER = 0.02;

/* A cold beam's frame may shrink at this rate, per lifetime of a stress. A cold target with the second share of the
 * particles decides where the others end. */
static const double WARMING = 0.3, TARGET_SHARE = 0.25;

void boltz_share_doubt(const BoltzSmoothing *smoothing, BoltzOpenData *data) {
    double density = 0, doubt = 0;
    for (int b = 0; b < smoothing->list->count; b++) {
        const BoltzDistributionTraits *traits = boltz_distribution_traits(data[b].distribution);
        density += traits->density;
        doubt += smoothing->species[b].rough ? traits->density * traits->data_error : 0;
    }
    for (int a = 0; a < smoothing->list->count; a++)
        data[a].field_doubt = smoothing->species[a].rough || smoothing->original->mixture.species[a].fixed
                                  ? 0
                                  : fmin(PASSED_DOUBT * doubt / density, MOST_PASSED_DOUBT);
}

/* A cold beam keeps its frame until it has had time to warm up to it. A cold target stays as wide for good, and so does
 * a species that collides mostly with it. */
static void hold_frames(const BoltzSmoothing *smoothing, BoltzOpenData *data) {
    const BoltzSpeciesList *list = smoothing->list;
    double density = 0;
    for (int a = 0; a < list->count; a++) {
        density += boltz_distribution_traits(data[a].distribution)->density;
        data[a].least_speed = smoothing->species[a].rough ? list->at[a].least_speed : 0;
        data[a].fading = data[a].least_speed > 0 ? WARMING / smoothing->look.lifetimes[a] : 0;
    }
    for (int b = 0; b < list->count; b++) {
        const bool is_target = smoothing->species[b].rough && list->problem->mixture.species[b].fixed &&
                               boltz_distribution_traits(data[b].distribution)->density > TARGET_SHARE * density;
        for (int a = 0; is_target && a < list->count; a++)
            if (data[a].least_speed == 0)
                data[a].least_speed = list->at[b].least_speed;
    }
}

void boltz_advise(const BoltzSmoothing *smoothing, double slack, BoltzOpenData *data) {
    const bool is_blind = smoothing->look.rank == 1 && boltz_is_mixture(smoothing->original);
    for (int a = 0; a < smoothing->list->count; a++)
        if (smoothing->species[a].rough)
            boltz_distribution_loosen(data[a].distribution, is_blind ? ISOTROPIC_TIGHTER * slack : slack);
    boltz_share_doubt(smoothing, data);
    hold_frames(smoothing, data);
}

/* An axis, or the normal of a mirror, is a principal axis of the stress, and lies along or across the heat flux. That
 * gives a few candidates. Each is tried on the moments, and then on the values of the whole survey. */
#include "core/initial/symmetry.h"

#include "core/numerics/matrix.h"

#include <math.h>
#include <string.h>

/* With no symmetry, a 3D space is turned only if its principal temperatures differ by this factor. Below it, the modes
 * that are saved do not repay the slower fields of turned axes. */
static const double WORTH_TURNING = 3;

/* Any numbers will do that no data is likely to be tuned to: the weights of the heat flux, a drift and a pull beside
 * the stress, that of a species beside the one before, and an angle to turn points by. */
static const double HEAT_FLUX_WEIGHT = 0.377, DRIFT_WEIGHT = 0.719, PULL_WEIGHT = 1.31, MEMBER_WEIGHT = 0.863,
                    ODD_ANGLE = 2.2;

/* A pull acts for all time, so it must lie along the axis but for rounding. */
static const double ALIGNED = 1e-11;

typedef struct {
    BoltzDistribution *distribution;
    const BoltzDistributionTraits *data;
    const BoltzSymmetryNeeds *needs;
    const double *survey;
    size_t size;
    const double *drift, (*pulls)[3];
    int dimension;
    int count; /* of the searches in its array, which goes on after the first */
} Search;

void boltz_survey_point(const BoltzDistributionTraits *data, int dimension, size_t index, double *point) {
    point[2] = 0;
    for (int axis = dimension - 1; axis >= 0; index /= data->survey_points[axis--])
        point[axis] = data->survey[axis][index % data->survey_points[axis]];
}

/* The radial axis that a coordinate belongs to, or -1. */
static int radial_axis_of(const BoltzSymmetry *symmetry, int coordinate) {
    for (int axis = 0; axis <= coordinate; axis++)
        if (axis + symmetry->radial[axis] > coordinate)
            return axis;
    return -1;
}

/* Writes the part of a vector that lies along radial axes, in the turned ones, and returns its size. */
static double across_symmetry(const BoltzSymmetry *symmetry, const double *vector, double *part) {
    boltz_rotate(&symmetry->rotation, false, memcpy(part, vector, 3 * sizeof *part));
    for (int i = 0; i < 3; i++)
        part[i] *= radial_axis_of(symmetry, i) >= 0;
    return boltz_largest(part, 3);
}

static bool keeps_moments(const Search *search, BoltzSymmetry *symmetry) {
    const BoltzIntegrals all = boltz_integrals_rotated(&search->data->integrals, &symmetry->rotation, false);
    BoltzIntegrals *kept = &symmetry->integrals;
    *kept = (BoltzIntegrals){.mass = 1};
    for (int i = 0; i < search->dimension; i++) {
        const int axis = radial_axis_of(symmetry, i);
        kept->third[i] = axis < 0 ? all.third[i] : 0;
        for (int j = 0; j < search->dimension; j++)
            if (axis < 0 && radial_axis_of(symmetry, j) < 0)
                kept->second[i][j] = all.second[i][j];
            else if (axis >= 0 && radial_axis_of(symmetry, j) == axis)
                kept->second[i][i] += all.second[j][j] / symmetry->radial[axis];
    }
    symmetry->dropped = boltz_integrals_add(&all, -1, kept);
    bool close = across_symmetry(symmetry, search->drift, symmetry->dropped.first) <= search->needs->stress &&
                 boltz_largest(symmetry->dropped.third, 3) / 2 <= search->needs->heat_flux;
    for (int i = 0; i < 2; i++)
        close = close && across_symmetry(symmetry, search->pulls[i], (double[3]){0}) <= ALIGNED;
    for (int i = 0; i < 3; i++)
        close = close && boltz_largest(symmetry->dropped.second[i], 3) <= search->needs->stress;
    return close;
}

/* Moves a point to the half line or half plane where a space takes its values, or with `odd` to some other image. */
static void move_to_image(const BoltzSymmetry *symmetry, bool odd, double *point) {
    boltz_rotate(&symmetry->rotation, false, point);
    for (int axis = 0; axis < 3; axis++) {
        const int span = symmetry->radial[axis];
        double *part = point + axis;
        const double distance = span ? sqrt(boltz_dot(part, part, span)) : 0, angle = odd ? ODD_ANGLE : 0;
        const double direction[3] = {span == 1 ? 1 - 2 * odd : cos(angle),
                                     sin(angle) * (span == 3 ? cos(2 * angle) : 1), sin(angle) * sin(2 * angle)};
        for (int i = 0; i < span && axis + i < 3; i++)
            part[i] = distance * direction[i];
    }
    boltz_rotate(&symmetry->rotation, true, point);
}

/* Sets the symmetry's error, or stops once that is too large. */
static BoltzStatus compare_images(const Search *search, BoltzSymmetry *symmetry, BoltzError *error) {
    enum { BATCH = 256 };
    double points[BATCH][3], expected[BATCH], values[BATCH];
    symmetry->error = 0;
    for (size_t index = 0; index < search->size && symmetry->error <= search->needs->field;) {
        int count = 0;
        for (; index < search->size && count < BATCH; index++)
            for (int odd = 0; odd < 2 && fabs(search->survey[index]) > search->needs->field / 4; odd++) {
                boltz_survey_point(search->data, search->dimension, index, points[count]);
                move_to_image(symmetry, odd, points[count]);
                expected[count++] = search->survey[index];
            }
        BOLTZ_TRY(boltz_distribution_sample_at(search->distribution, count, (const double(*)[3])points, values, error));
        for (int i = 0; i < count; i++)
            symmetry->error = fmax(symmetry->error, fabs(values[i] - expected[i]));
    }
    return BOLTZ_OK;
}

/* The frame with its axes cycled, so that `first` leads. */
static BoltzRotation cycled(const BoltzRotation *frame, int dimension, int first) {
    BoltzRotation rotation = *frame;
    rotation.turned = frame->turned || first > 0;
    for (int axis = 0; axis < dimension; axis++)
        memcpy(rotation.axes[axis], frame->axes[(axis + first) % dimension], sizeof rotation.axes[axis]);
    return rotation;
}

static BoltzStatus try_shape(const Search *search, const BoltzRotation *frames, int frame_count, int turns,
                             const int *radial, BoltzSymmetry *symmetry, bool *found, BoltzError *error) {
    for (int i = 0; !*found && i < frame_count * turns; i++) {
        *found = true;
        for (int member = 0; *found && member < search->count; member++) {
            symmetry[member] = (BoltzSymmetry){cycled(&frames[i / turns], search->dimension, i % turns),
                                               .radial = {radial[0], radial[1], radial[2]}};
            *found = keeps_moments(&search[member], &symmetry[member]);
        }
        for (int member = 0; *found && member < search->count; member++) {
            BOLTZ_TRY(compare_images(&search[member], &symmetry[member], error));
            *found = symmetry[member].error <= search[member].needs->field;
        }
    }
    return BOLTZ_OK;
}

static BoltzRotation principal_frame(const Search *search, double tensor[3][3]) {
    BoltzRotation frame = {0};
    frame.turned = boltz_principal_axes(search->dimension, tensor, frame.axes);
    return frame;
}

static void add_moments(const Search *search, double weight, double tensor[3][3]) {
    const BoltzIntegrals *integrals = &search->data->integrals;
    const double heat_flux = sqrt(boltz_dot(integrals->third, integrals->third, 3));
    const double drift = 1 + boltz_dot(search->drift, search->drift, 3);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            tensor[i][j] +=
                weight * (integrals->second[i][j] + DRIFT_WEIGHT * search->drift[i] * search->drift[j] / drift);
            for (int pull = 0; pull < 2; pull++)
                tensor[i][j] += weight * PULL_WEIGHT * search->pulls[pull][i] * search->pulls[pull][j];
            if (heat_flux > search->needs->heat_flux)
                tensor[i][j] += weight * HEAT_FLUX_WEIGHT * integrals->third[i] * integrals->third[j] / heat_flux;
        }
}

static BoltzRotation frame_of_moments(const Search *search) {
    double tensor[3][3] = {{0}};
    for (int member = 0; member < search->count; member++)
        add_moments(&search[member], pow(MEMBER_WEIGHT, member), tensor);
    return principal_frame(search, tensor);
}

/* Data may have an axis that its low moments do not show. Turning about it changes f nowhere, so v x grad f is across
 * it at every point, and it is a principal axis of the sum of their squares. */
static BoltzStatus frame_of_gradients(const Search *search, BoltzRotation *frame, BoltzError *error) {
    enum { POINTS = 40 };
    const double step = 1e-3, offsets[] = {-2, -1, 1, 2}, weights[] = {1, -8, 8, -1};
    double tensor[3][3] = {{0}};
    for (int point = 1; point <= POINTS * search->count; point++) {
        const double v[3] = {2 * sin(1.1 * point), 2 * sin(2.3 * point + 1), 2 * sin(3.7 * point + 2)};
        double around[12][3], values[12], slope[3] = {0};
        for (int i = 0; i < 12; i++)
            for (int axis = 0; axis < 3; axis++)
                around[i][axis] = v[axis] + (axis == i / 4 ? step * offsets[i % 4] : 0);
        BOLTZ_TRY(boltz_distribution_sample_at(search[point % search->count].distribution, 12,
                                               (const double(*)[3])around, values, error));
        for (int i = 0; i < 12; i++)
            slope[i / 4] += weights[i % 4] * values[i];
        const double torque[3] = {v[1] * slope[2] - v[2] * slope[1], v[2] * slope[0] - v[0] * slope[2],
                                  v[0] * slope[1] - v[1] * slope[0]};
        for (int i = 0; i < 9; i++)
            tensor[i / 3][i % 3] += torque[i / 3] * torque[i % 3];
    }
    *frame = principal_frame(search, tensor);
    return BOLTZ_OK;
}

static bool is_worth_turning(const Search *search, const BoltzRotation *frame) {
    const BoltzIntegrals turned = boltz_integrals_rotated(&search->data->integrals, frame, false);
    const double x = turned.second[0][0], y = turned.second[1][1], z = turned.second[2][2];
    return search->dimension == 2 || fmax(fmax(x, y), z) > WORTH_TURNING * fmin(fmin(x, y), z);
}

/* `frames` has room for a third. */
static BoltzStatus try_all_shapes(const Search *search, BoltzRotation *frames, BoltzSymmetry *symmetry, bool *found,
                                  BoltzError *error) {
    const int dimension = search->dimension;
    if (dimension == 3)
        BOLTZ_TRY(frame_of_gradients(search, &frames[2], error));
    BOLTZ_TRY(try_shape(search, frames, 1, 1, (int[]){dimension, 0, 0}, symmetry, found, error));
    BOLTZ_TRY(try_shape(search, frames, dimension, dimension, (int[]){0, dimension - 1, 0}, symmetry, found, error));
    if (dimension == 3 && search->needs->mirror_in_3d)
        BOLTZ_TRY(try_shape(search, frames, 2, 3, (int[]){1, 0, 0}, symmetry, found, error));
    return BOLTZ_OK;
}

BoltzStatus boltz_symmetry_find(const BoltzSymmetryData *members, int count, int dimension, BoltzSymmetry *symmetry,
                                BoltzError *error) {
    Search search[BOLTZ_MAX_SPECIES];
    bool sheared = false, found = false;
    for (int i = 0; i == 0 || i < count; i++) {
        const BoltzSymmetryData *own = &members[i];
        sheared = sheared || own->sheared;
        search[i] = (Search){own->distribution, boltz_distribution_traits(own->distribution),
                             &own->needs,       own->survey,
                             .size = 1,         own->drift,
                             own->pulls,        dimension,
                             .count = count - i};
        for (int axis = 0; axis < dimension; axis++)
            search[i].size *= search[i].data->survey_points[axis];
    }
    /* The user's own axes come first, since fields are quickest in them. */
    BoltzRotation frames[3] = {{false, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, frame_of_moments(search)};
    if (!sheared) {
        BOLTZ_TRY(try_all_shapes(search, frames, symmetry, &found, error));
    } else if (dimension == 3 && members->needs.mirror_in_3d) {
        const BoltzRotation from_z = cycled(frames, 3, 2);
        BOLTZ_TRY(try_shape(search, &from_z, 1, 1, (int[]){1, 0, 0}, symmetry, &found, error));
    }
    for (int i = 0; !found && i < count; i++) {
        symmetry[i] = (BoltzSymmetry){.rotation = frames[!sheared && is_worth_turning(search, &frames[1])]};
        keeps_moments(&search[i], &symmetry[i]);
    }
    return BOLTZ_OK;
}

#include "protocol/field/view.h"

#include "protocol/axis.h"
#include "protocol/names.h"

#include <math.h>

/* Odd, so that the middle of the box is a point. */
enum { DEFAULT_POINTS = 129, DEFAULT_VOLUME_POINTS = 49 };

#define REFUSE(faults, place, ...) boltz_fault(faults, BOLTZ_SENSELESS, place, __VA_ARGS__)

const char *field_axis_name(const FieldView *view, int index) {
    return view->by_speed ? "c" : boltz_axis_names[view->kept[index]];
}

static bool drop_directions(const BoltzFieldQuery *query, FieldView *view, BoltzFaults *faults) {
    static const double origin = 0;
    for (int axis = 0; axis < 3; axis++) {
        if (query->sliced[axis] || query->integrated[axis])
            return REFUSE(faults, "marginal",
                          "directions leaves only the speed c, so %s cannot be sliced or integrated out",
                          boltz_axis_names[axis]);
        view->axes[axis] = (BoltzFieldAxis){1, &origin, true};
    }
    view->by_speed = true;
    view->rank = 1;
    return true;
}

/* From the mean velocity to the farthest face of the state's box. */
static double top_speed(const BoltzOutput *output, int dimension) {
    const double *mean = boltz_output_velocity(output);
    double speed = 0;
    for (int axis = 0; axis < dimension; axis++)
        speed = fmax(speed, fmax(output->states->max[axis] - mean[axis], mean[axis] - output->states->min[axis]));
    return speed;
}

static bool drop_axes(const BoltzFieldQuery *query, FieldView *view, BoltzFaults *faults) {
    const int dimension = view->frame.subject.dimension;
    if (dimension == 2 && (query->sliced[2] || query->integrated[2]))
        return REFUSE(faults, query->sliced[2] ? "vz" : "marginal", "a 2D job has no axis vz");
    double *slice = boltz_arena_doubles(&view->frame.memory, 3);
    if (!slice)
        return boltz_fault_no_memory(faults);
    for (int axis = 0; axis < dimension; axis++) {
        if (query->sliced[axis] && query->integrated[axis])
            return REFUSE(faults, "marginal", "%s cannot be both sliced and integrated out", boltz_axis_names[axis]);
        slice[axis] = query->slice[axis];
        view->axes[axis] = (BoltzFieldAxis){1, &slice[axis], query->integrated[axis]};
        if (!query->sliced[axis] && !query->integrated[axis])
            view->kept[view->rank++] = axis;
    }
    return view->rank > 0 || REFUSE(faults, query->sliced[0] ? "vx" : "marginal",
                                    "no axis is left; for one point, give it as min and max, with points=1");
}

static bool check_count(const BoltzAxisNumbers *numbers, const char *name, const FieldView *view, BoltzFaults *faults) {
    return numbers->count <= 1 || numbers->count == view->rank ||
           (!view->by_speed && numbers->count == view->frame.subject.dimension) ||
           REFUSE(faults, name, "has %d numbers, but the field has %d ax%cs", numbers->count, view->rank,
                  view->rank == 1 ? 'i' : 'e');
}

/* For the kept axis `index`. */
static double pick(const BoltzAxisNumbers *numbers, const FieldView *view, int index, double otherwise) {
    if (numbers->count == 0)
        return otherwise;
    return numbers->values[numbers->count == 1 ? 0 : numbers->count == view->rank ? index : view->kept[index]];
}

static bool lay_out_axis(const BoltzFieldQuery *query, FieldView *view, int index, BoltzFaults *faults) {
    const int axis = view->kept[index];
    const BoltzState *state = view->frame.output.states;
    const double min = pick(&query->min, view, index, view->by_speed ? 0 : state->min[axis]);
    const double max = pick(&query->max, view, index,
                            view->by_speed ? top_speed(&view->frame.output, state->space.dimension) : state->max[axis]);
    const double usual = min == max ? 1 : view->rank == 3 ? DEFAULT_VOLUME_POINTS : DEFAULT_POINTS;
    const double points = pick(&query->points, view, index, usual);
    const char *name = field_axis_name(view, index), *end = query->max.count ? "max" : "min";
    if (points < 1 || points > BOLTZ_MAX_AXIS_POINTS || points != floor(points))
        return REFUSE(faults, "points", "must be a whole number from 1 to the limit of %d on one axis, not %g",
                      BOLTZ_MAX_AXIS_POINTS, points);
    if (!(fabs(min) <= 1e300 && fabs(max) <= 1e300))
        return REFUSE(faults, fabs(min) <= 1e300 ? "max" : "min", "must lie between -1e300 and 1e300");
    if (view->by_speed && min < 0)
        return REFUSE(faults, "min", "the speed c cannot be negative");
    if (points == 1 && min != max && view->by_speed)
        return REFUSE(faults, "points", "one point on c needs min equal to max");
    if (points == 1 && min != max)
        return REFUSE(faults, "points", "one point on %s needs min equal to max; or slice with %s=VALUE", name, name);

    double *coordinates = boltz_arena_doubles(&view->frame.memory, (size_t)points);
    if (!coordinates)
        return boltz_fault_no_memory(faults);
    if (!boltz_even_axis(min, max, (int)points, coordinates))
        return REFUSE(faults, end, "max must be above min, but %s runs from %.15g to %.15g", name, min, max);
    view->axes[axis] = (BoltzFieldAxis){(int)points, coordinates, false};
    view->count *= (size_t)points;
    return true;
}

bool field_choose_grid(const BoltzFieldQuery *query, const BoltzLimits *limits, FieldView *view, BoltzFaults *faults) {
    if (!(query->by_speed ? drop_directions : drop_axes)(query, view, faults) ||
        !check_count(&query->min, "min", view, faults) || !check_count(&query->max, "max", view, faults) ||
        !check_count(&query->points, "points", view, faults))
        return false;
    view->count = 1;
    for (int index = 0; index < view->rank; index++)
        if (!lay_out_axis(query, view, index, faults))
            return false;
    return view->count <= limits->field_points ||
           REFUSE(faults, "points", "%zu points in all are more than the limit of %zu", view->count,
                  limits->field_points);
}

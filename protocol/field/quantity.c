/* What a field's values are: f or Q, over velocities or over speeds, and as they are or over the Maxwellian. */
#include "core/numerics/quadrature/sphere.h"
#include "core/space/shells.h"
#include "core/space/trust.h"
#include "protocol/field/view.h"

#include <float.h>
#include <math.h>

bool field_choose_quantity(const BoltzFieldQuery *query, FieldView *view, BoltzFaults *faults) {
    double peak;
    if (!query->as_ratio)
        return true;
    if (view->frame.subject.task != BOLTZ_EVOLVE)
        return boltz_fault(faults, BOLTZ_SENSELESS, "quantity", "a ratio is for f, and this job's field is Q");
    if (boltz_state_peak(view->frame.output.states, &peak, NULL) != BOLTZ_OK)
        return boltz_fault_no_memory(faults);
    view->as_ratio = true;
    view->error = peak * fmax(query->error_estimate, DBL_EPSILON);
    return true;
}

static double squared_offset(const FieldView *view, const BoltzFieldAxis *axes, size_t position) {
    const double *mean = view->frame.output.moments.velocity;
    if (view->by_speed)
        return pow(axes->coordinates[position], 2);
    double sum = 0;
    for (int axis = view->frame.subject.dimension - 1; axis >= 0; position /= axes[axis--].points)
        if (!axes[axis].integrate)
            sum += pow(axes[axis].coordinates[position % axes[axis].points] - mean[axis], 2);
    return sum;
}

/* A marginal is divided by the Maxwellian's own. Its error is that of f over the Maxwellian's width. */
static void divide_by_maxwellian(const FieldView *view, const BoltzFieldAxis *axes, double *values) {
    const BoltzMoments *moments = &view->frame.output.moments;
    const double width = sqrt(2 * M_PI * moments->temperature);
    double peak = moments->density, error = view->error;
    size_t count = 1;
    for (int axis = 0; axis < view->frame.subject.dimension; axis++) {
        count *= axes[axis].points;
        if (axes[axis].integrate && !view->by_speed)
            error *= width;
        else
            peak /= width;
    }
    for (size_t i = 0; i < count; i++) {
        const double ratio = values[i] / peak * exp(squared_offset(view, axes, i) / (2 * moments->temperature));
        values[i] = values[i] >= error && isfinite(ratio) ? ratio : NAN;
    }
}

static void multiply_by_areas(int dimension, const BoltzFieldAxis *speeds, double *values) {
    for (int i = 0; i < speeds->points; i++)
        if (values[i] != 0) /* so far out that the area may overflow */
            values[i] *= boltz_sphere_measure(dimension) * pow(speeds->coordinates[i], dimension - 1);
}

bool field_evaluate(const FieldView *view, const BoltzFieldAxis *axes, double *values) {
    const BoltzOutput *output = &view->frame.output;
    const BoltzStatus status = view->by_speed ? boltz_state_shell_means(output->states, boltz_output_velocity(output),
                                                                        axes->points, axes->coordinates, values, NULL)
                                              : boltz_state_field(output->states, axes, values, NULL);
    if (status == BOLTZ_OK && view->as_ratio)
        divide_by_maxwellian(view, axes, values);
    else if (status == BOLTZ_OK && view->by_speed)
        multiply_by_areas(view->frame.subject.dimension, axes, values);
    return status == BOLTZ_OK;
}

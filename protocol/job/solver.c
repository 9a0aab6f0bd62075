#include "core/numerics/quadrature/sphere.h"
#include "protocol/job/sections.h"
#include "protocol/names.h"

static void read_modes(const Node *solver, int dimension, BoltzSettings *settings) {
    const Node modes = node_optional(solver, "modes");
    if (node_integer(&modes, BOLTZ_MIN_MODES, dimension == 3 ? BOLTZ_MAX_MODES_3D : BOLTZ_MAX_MODES_2D,
                     &settings->modes) &&
        settings->algorithm == BOLTZ_FOURIER && settings->modes % 2)
        node_fault(&modes, "\"fourier\" needs an even number of points, such as %d", settings->modes + 1);
}

static void read_mapping(const Node *solver, BoltzSettings *settings) {
    const Node mapping = node_optional(solver, "mapping"), scale = node_optional(solver, "scale");
    const Node half_width = node_optional(solver, "half_width");
    int index = BOLTZ_LOGARITHMIC;
    node_number(&half_width, POSITIVE, &settings->half_width);
    if (settings->algorithm == BOLTZ_FOURIER) {
        if (mapping.value)
            node_fault(&mapping, "\"fourier\" has no mapping; \"nufft\", \"polar\" and \"direct\" have");
        if (scale.value)
            node_fault(&scale, "\"fourier\" has no scale; set its box with \"half_width\"");
        return;
    }
    node_choice(&mapping, boltz_mapping_names, &index);
    settings->mapping = index;
    if (node_number(&scale, POSITIVE, &settings->scale) && half_width.value)
        node_fault(&half_width, "sets the scale, which \"scale\" already does; give one or the other");
}

static void refuse_lebedev_size(const Node *directions, int count) {
    BoltzBuffer sizes = {0};
    for (int size = 0; (size = boltz_sphere_rule_size(3, size + 1));)
        boltz_buffer_printf(&sizes, "%s%d", sizes.size ? ", " : "", size);
    node_fault(directions, "no Lebedev rule here has %d points; use one of %s", count,
               sizes.failed ? "them" : sizes.data);
    boltz_buffer_release(&sizes);
}

static void read_directions(const Node *solver, int dimension, BoltzSettings *settings) {
    const Node directions = node_optional(solver, "directions");
    /* `polar` has rules of its own, and takes the count as a wish. */
    const bool any_count = settings->algorithm == BOLTZ_POLAR || dimension == 0;
    const int most = dimension == 2 ? BOLTZ_MAX_DIRECTIONS_2D : 16 * BOLTZ_MAX_DIRECTIONS_2D;
    if (!node_integer(&directions, 4, most, &settings->directions) || any_count)
        return;
    const int size = boltz_sphere_rule_size(dimension, settings->directions);
    if (size == settings->directions)
        return;
    if (dimension == 3)
        refuse_lebedev_size(&directions, settings->directions);
    else
        node_fault(&directions, "must be a multiple of 4, such as %d or %d", size - 4, size);
}

static void read_threads(JobReader *reader, const Node *solver) {
    const Node threads = node_optional(solver, "threads");
    if (node_integer(&threads, 1, 4096, &reader->job->threads) && reader->job->threads > reader->limits->threads)
        node_fault(&threads, "is above the limit of %d for one job, which the daemon's --threads sets",
                   reader->limits->threads);
}

void job_read_solver(JobReader *reader, const Node *node) {
    BoltzSettings *settings = &reader->job->problem.solver;
    const int dimension = reader->job->problem.dimension;
    if (!node_object(node))
        return;
    node_known_keys(node, NAMES("algorithm", "accuracy", "modes", "mapping", "scale", "centre", "half_width",
                                "directions", "nufft_tolerance", "conserve", "threads"));
    const Node algorithm = node_optional(node, "algorithm"), accuracy = node_optional(node, "accuracy");
    const Node centre = node_optional(node, "centre"), tolerance = node_optional(node, "nufft_tolerance");
    const Node conserve = node_optional(node, "conserve");
    int index = 0;
    bool conserving = true;

    if (node_choice(&algorithm, boltz_algorithm_names, &index))
        settings->algorithm = BOLTZ_NUFFT + index;
    node_number(&accuracy, (Range){BOLTZ_FINEST_ACCURACY, BOLTZ_COARSEST_ACCURACY, "a number from 1e-13 to 0.1"},
                &settings->accuracy);
    read_modes(node, dimension, settings);
    read_mapping(node, settings);
    settings->has_centre = node_per_axis(&centre, dimension, ANY_NUMBER, settings->centre);
    read_directions(node, dimension, settings);
    node_number(&tolerance, (Range){1e-16, 0.1, "a number from 1e-16 to 0.1"}, &settings->nufft_tolerance);
    node_bool(&conserve, &conserving);
    settings->skip_conservation = !conserving;
    read_threads(reader, node);
}

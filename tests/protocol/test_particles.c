#include "protocol/job.h"
#include "tests/protocol/checks.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static BoltzJob job;
static BoltzFaults faults;

static bool read_job(int dimension, const char *keys, BoltzBytes file) {
    char text[400];
    const int size = snprintf(text, sizeof text,
                              "{\"task\": \"collide\", \"dimension\": %d, \"initial\": {\"type\": \"particles\"%s}}",
                              dimension, keys);
    boltz_job_release(&job);
    return boltz_job_read((BoltzBytes){text, size}, file, &BOLTZ_DEFAULT_LIMITS, &job, &faults);
}

static BoltzBytes text_file(const char *text) {
    return (BoltzBytes){text, text ? strlen(text) : 0};
}

static BoltzBytes npy_file(const char *shape, const double *values, size_t count) {
    static char bytes[400] = "\x93NUMPY\x01\x00\x76\x00";
    snprintf(bytes + 10, 119, "{'descr': '<f8', 'fortran_order': False, 'shape': %-66s}\n", shape);
    memcpy(bytes + 128, values, count * sizeof *values);
    return (BoltzBytes){bytes, 128 + count * sizeof *values};
}

/* Every form holds the particles (1.5, 2), (-3, 4.5), (5, -6) and (0.5, 7), perhaps with the weights 1 to 4. */
static void assert_particles(const char *keys, BoltzBytes file, bool weighted) {
    static const double velocities[] = {1.5, 2, -3, 4.5, 5, -6, 0.5, 7}, weights[] = {1, 2, 3, 4};
    if (!read_job(2, keys, file))
        fail_msg("%s: %s", faults.items->place, faults.items->detail);
    const BoltzParticles *particles = &job.problem.initial.particles;
    assert_int_equal(particles->count, 4);
    assert_memory_equal(particles->velocities, velocities, sizeof velocities);
    assert_int_equal(particles->weights != NULL, weighted);
    if (weighted)
        assert_memory_equal(particles->weights, weights, sizeof weights);
}

static void assert_refused(const char *keys, BoltzBytes file, const char *place, const char *words) {
    assert_false(read_job(2, keys, file));
    if (strcmp(faults.items->place, place) != 0 || !strstr(faults.items->detail, words))
        fail_msg("expected \"%s\", got %s: %s", words, faults.items->place, faults.items->detail);
}

#define SNAPSHOT(timestep, count, atoms)                                                                               \
    "ITEM: TIMESTEP\n" timestep "\nITEM: NUMBER OF ATOMS\n" count "\nITEM: BOX BOUNDS pp pp pp\n0 1\n0 1\n0 1\n"       \
    "ITEM: ATOMS id type x vy vx vz\n" atoms
#define ATOMS "1 1 0 2 1.5 0\n2 1 0 4.5 -3 0\n3 1 0 -6 5 0\n4 1 0 7 0.5 0\n"
#define TWO_SNAPSHOTS SNAPSHOT("0", "1", "1 1 0 9 9 9\n") SNAPSHOT("100", "5", "5 2 0 9 9 9\n" ATOMS)

static void every_form_gives_the_same_particles(void **state) {
    (void)state;
    assert_particles(", \"velocities\": [[1.5, 2], [-3, 4.5], [5, -6], [0.5, 7]], \"weights\": [1, 2, 3, 4]",
                     text_file(NULL), true);
    assert_particles("", text_file("1.5 2\n-3 4.5\n5 -6\n0.5 7\n"), false);
    assert_particles(", \"weights\": [1, 2, 3, 4]", text_file("1.5,2\n-3,4.5\n5,-6\n0.5,7"), true);
    assert_particles("", text_file("1,5;2;1\r\n-3;4,5;2\r\n5;-6;3\r\n0,5;7;4\r\n"), true);
    assert_particles("", text_file(",0,1\n0,1.5,2\n1,-3,4.5\n2,5,-6\n3,0.5,7\n"), false);
    assert_particles("", text_file("0,1\n1.5,2\n-3,4.5\n5,-6\n0.5,7\n"), false);
    assert_particles(
        "", text_file("x,y,weight,vy,vx,name\n0,0,1,2,1.5,a\n0,1,2,4.5,-3,b\n1,0,3,-6,5,c\n1,1,4,7,0.5,d\n"), true);
    assert_particles("", text_file("n/a,9\n1.5,2\n-3,4.5\n5,-6\n0.5,7\n"), false);
    assert_non_null(strstr(job.warnings.text[0], "line 1 of the table"));
    assert_particles("", npy_file("(4, 3)", (double[]){1.5, 2, 1, -3, 4.5, 2, 5, -6, 3, 0.5, 7, 4}, 12), true);
    assert_particles("", npy_file("(2, 4)", (double[]){1.5, -3, 5, 0.5, 2, 4.5, -6, 7}, 8), false);
    assert_particles("", text_file("\xEF\xBB\xBF" SNAPSHOT("0", "4", ATOMS)), false);
    assert_particles(", \"timestep\": 100, \"particle_type\": 1", text_file(TWO_SNAPSHOTS), false);
}

static void bad_particles_are_refused_with_the_cause(void **state) {
    (void)state;
    const char *file = "/initial/velocities";
    assert_refused(", \"velocities\": []", text_file(NULL), file, "no particles");
    assert_refused(", \"velocities\": [[1, 2], [3]]", text_file(NULL), "/initial/velocities/1", "");
    assert_refused(", \"velocities\": [[1, 2], [3, 4]], \"weights\": [1, -1]", text_file(NULL), "/initial/weights/1",
                   "negative");
    assert_refused(", \"velocities\": [[1, 2], [3, 4]], \"weights\": [1]", text_file(NULL), "/initial/weights",
                   "2 particles");
    assert_refused("", npy_file("(0, 2)", (double[]){0}, 0), file, "no particles");
    assert_refused("", npy_file("(3, 2)", (double[]){1, 2, 3, 4, 5, NAN}, 6), file, "row 2 of the array: vy is NaN");
    assert_refused("", npy_file("(2, 2, 2)", (double[8]){0}, 8), file, "N x 2");
    assert_refused("", text_file("vx,vy\n1,2\nnan,3\n"), file, "line 3");
    assert_refused("", text_file("vx,vy\n"), file, "no particles");
    assert_refused("", text_file("1.5 2 1\n3 4 -1\n"), file, "line 2 of the file has a negative weight");
    assert_refused("", text_file("1.5 2 1 7 7\n3 4 1 7 7\n"), file, "name the columns");
    assert_refused(", \"timestep\": 0", text_file("1.5 2\n3 4\n"), "/initial/timestep", "not one");
}

static void a_dump_says_what_it_holds(void **state) {
    (void)state;
    assert_refused("", text_file(TWO_SNAPSHOTS), "/initial/timestep", "2 snapshots, with the timesteps 0, 100");
    assert_refused(", \"timestep\": 5", text_file(TWO_SNAPSHOTS), "/initial/timestep", "0, 100");
    assert_refused(", \"timestep\": 100", text_file(TWO_SNAPSHOTS), "/initial/particle_type", "types 2, 1");
    assert_refused("", text_file(SNAPSHOT("0", "5", ATOMS)), "/initial/velocities", "cut short");
    assert_refused("", text_file(SNAPSHOT("0", "1", "1 1 0 nan 1 1\n")), "/initial/velocities",
                   "line 10 of the dump: vy");
    assert_refused("", text_file("ITEM: ATOMS id x y\n1 0 0\n"), "/initial/velocities", "no column vx");
    assert_refused("", text_file("ITEM: ATOMS element vx vy\nAr 0 0\nHe 1 1\n"), "/initial/particle_type", "Ar, He");
    assert_true(read_job(3, ", \"timestep\": 100, \"particle_type\": \"all\"", text_file(TWO_SNAPSHOTS)));
    assert_int_equal(job.problem.initial.particles.count, 5);
    boltz_job_release(&job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_particles),
        cmocka_unit_test(bad_particles_are_refused_with_the_cause),
        cmocka_unit_test(a_dump_says_what_it_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Jobs are written here with single quotes, for legibility. */
#include "protocol/job.h"
#include "tests/protocol/checks.h"

#include <math.h>

#define BKW "'initial':{'type':'bkw','time':2}"
#define WARM "'initial':{'type':'maxwellians','components':[{'density':1,'temperature':300}]}"
#define JOB(keys) "{'dimension':2,'time':{'end':1}," keys "}"
#define JOB_3D(keys) "{'dimension':3,'time':{'end':1}," keys "}"
#define TIMED(keys) "{'dimension':2," BKW ",'time':{" keys "}}"
#define SOLVED(keys) JOB(BKW ",'solver':{" keys "}")
#define GRID(keys) JOB("'initial':{'type':'grid'," keys "}")
#define NESTED "'values':[[0,1,2,3,4],[5,6,7,8,9],[10,11,12,13,14],[15,16,17,18,19]]"
#define FLAT "'values':[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19]"
#define RESTART "'initial':{'type':'job','id':'0F8FAD5B-D9CB-469F-A165-70867728950E','time':0.5}"

static BoltzJob job;
static BoltzFaults faults;

static bool read_job(const char *text) {
    BoltzBuffer json = {0};
    BoltzLimits limits = BOLTZ_DEFAULT_LIMITS;
    limits.threads = 2;
    for (; *text; text++)
        boltz_buffer_append(&json, *text == '\'' ? "\"" : text, 1);
    boltz_job_release(&job);
    const bool valid = boltz_job_read(boltz_buffer_bytes(&json), (BoltzBytes){0}, &limits, &job, &faults);
    boltz_buffer_release(&json);
    return valid;
}

static const BoltzProblem *accept(const char *text) {
    if (!read_job(text))
        fail_msg("%s: %s", faults.items[0].place, faults.items[0].detail);
    return &job.problem;
}

static void absent_keys_take_their_defaults(void **state) {
    (void)state;
    const BoltzProblem *problem = accept(JOB(WARM ",'name':null,'solver':{'modes':32.0,'conserve':false}"));
    assert_null(job.name);
    assert_int_equal(problem->solver.modes, 32);
    assert_int_equal(problem->solver.conserve, BOLTZ_OFF);
    assert_int_equal(problem->solver.algorithm, BOLTZ_ANY_ALGORITHM);
    assert_near(problem->initial.components[0].temperature[1], 300, 0);
    assert_int_equal(problem->time.output_count, 21);
    assert_near(problem->time.outputs[7], 0.35, 0);
    assert_near(problem->time.outputs[20], 1, 0);
    assert_int_equal(accept("{'task':'collide','dimension':2," BKW "}")->time.output_count, 1);
    assert_near(accept(TIMED("'outputs':[0.5,3]"))->time.outputs[1], 3, 0);
}

static void a_gas_sets_the_kernel_and_the_units(void **state) {
    (void)state;
    const BoltzProblem *problem =
        accept(JOB_3D(WARM ",'gas':{'mass':4e-26,'diameter':2e-10,'omega':0.5,'reference_temperature':273}"));
    assert_near(problem->kernel.exponent, 1, 0);
    assert_near(4 * M_PI * problem->kernel.strength, M_PI * 4e-20, 1e-34); /* the hard sphere's cross-section */
    assert_near(problem->initial.components[0].temperature[2], 1.380649e-23 * 300 / 4e-26, 1e-9);
    assert_near(accept(JOB_3D(WARM ",'gas':{'name':'argon'}"))->kernel.exponent, 0.38, 1e-15);
}

static void every_form_of_a_grid_gives_the_same_samples(void **state) {
    (void)state;
    static const char *const forms[] = {GRID(NESTED ",'min':[-3,0],'max':[3,2]"),
                                        GRID(FLAT ",'shape':[4,5],'min':[-3,0],'max':[3,2]"),
                                        GRID(FLAT ",'axes':[[-3,-1,1,3],[0,0.5,1,1.5,2]]")};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const BoltzSamples *grid = &accept(forms[i])->initial.grid;
        assert_int_equal(grid->points[0], 4);
        assert_int_equal(grid->points[1], 5);
        assert_near(grid->axes[0][1], -1, 0);
        assert_near(grid->axes[1][3], 1.5, 0);
        assert_near(grid->values[2 * 5 + 3], 13, 0);
    }
}

static void each_fault_has_its_place_and_cause(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"[]", "", "JSON object"},
        {JOB(BKW ",'sovler':{}"), "/sovler", "did you mean \"solver\""},
        {JOB(BKW ",'a/~':1"), "/a~1~0", "unknown key"},
        {JOB(BKW ",'task':'colide'"), "/task", "did you mean \"collide\""},
        {"{'dimension':2," BKW "}", "/time", "is required"},
        {SOLVED("'N':32"), "/solver/N", "did you mean \"modes\""},
        {SOLVED("'center':0"), "/solver/center", "did you mean \"centre\""},
        {SOLVED("'modes':'32'"), "/solver/modes", "without quotes"},
        {SOLVED("'modes':32.5"), "/solver/modes", "whole number"},
        {SOLVED("'modes':4294967328"), "/solver/modes", "to 256"},
        {SOLVED("'accuracy':0"), "/solver/accuracy", "1e-13"},
        {SOLVED("'conserve':1"), "/solver/conserve", "true or false"},
        {SOLVED("'threads':3"), "/solver/threads", "limit of 2"},
        {SOLVED("'directions':30"), "/solver/directions", "28 or 32"},
        {SOLVED("'scale':3,'half_width':9"), "/solver/half_width", "one or the other"},
        {SOLVED("'algorithm':'fourier','modes':31"), "/solver/modes", "even"},
        {SOLVED("'algorithm':'fourier','scale':3"), "/solver/scale", "half_width"},
        {JOB_3D(WARM ",'solver':{'directions':40}"), "/solver/directions", "26, 38, 50"},
        {TIMED("'end':-1"), "/time/end", "positive"},
        {TIMED("'end':1,'outputs':1"), "/time/outputs", "from 2 on"},
        {TIMED("'end':1,'outputs':1e12"), "/time/outputs", "limit of 10001"},
        {TIMED("'end':1,'outputs':[0,0.5,0.5]"), "/time/outputs/2", "must increase"},
        {TIMED("'end':1,'outputs':[0,2]"), "/time/outputs/1", "after \"end\""},
        {TIMED("'end':1,'step':1e-12"), "/time/step", "steps"},
        {JOB(BKW ",'kernel':{'exponent':2}"), "/kernel/exponent", "-1 to 1"},
        {JOB(BKW ",'kernel':{'type':'vss','alpha':1.4}"), "/kernel/type", "3D"},
        {JOB(BKW ",'kernel':{'b':'g'}"), "/kernel/type", "\"expression\""},
        {JOB(BKW ",'kernel':{'type':'expression','b':'g*'}"), "/kernel/b", ""},
        {JOB(WARM ",'gas':{'name':'argon'}"), "/gas", "\"dimension\": 3"},
        {JOB_3D(WARM ",'gas':{'name':'argon'},'kernel':{}"), "/kernel", "already sets"},
        {JOB_3D(WARM ",'gas':{'name':'argon','omega':1}"), "/gas/omega", "either"},
        {JOB_3D(WARM ",'gas':{'mass':39.9,'diameter':4e-10,'omega':0.8,'reference_temperature':273}"), "/gas/mass",
         "kg"},
        {JOB_3D(BKW ",'gas':{'name':'neon'}"), "/initial/type", "SI"},
        {JOB("'initial':{'type':'maxwellians','components':[]}"), "/initial/components", "from 1"},
        {JOB("'initial':{'type':'expression','f':'exp(-vz^2)'}"), "/initial/f", "vz"},
        {JOB("'initial':{'type':'job','id':'0f8fad5b'}"), "/initial/id", "whole UUID"},
        {GRID(NESTED), "/initial", "needs coordinates"},
        {GRID("'min':0,'max':1"), "/initial/values", "file"},
        {GRID(NESTED ",'min':1,'max':[2,1]"), "/initial/max", "vy runs from 1 to 1"},
        {GRID(FLAT ",'min':0,'max':1"), "/initial/values", "\"shape\""},
        {GRID(NESTED ",'shape':[5,4],'min':0,'max':1"), "/initial/shape", "5 x 4, but the values have the shape 4 x 5"},
        {GRID("'values':[[1,2],[3]],'min':0,'max':1"), "/initial/values/1", "wrong shape"},
        {GRID("'values':[[1,2],[3,null]],'min':0,'max':1"), "/initial/values/1/1", "NaN"},
        {GRID(NESTED ",'axes':[[0,1,2,3],[0,1,3,2,4]]"), "/initial/axes/1/3", "must increase"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (read_job(cases[i][0]) || faults.count != 1)
            fail_msg("%d faults in %s", faults.count, cases[i][0]);
        assert_int_equal(faults.status, BOLTZ_SENSELESS);
        assert_string_equal(faults.items[0].place, cases[i][1]);
        assert_contains(faults.items[0].detail, cases[i][2]);
    }
}

static void all_faults_come_in_one_answer(void **state) {
    (void)state;
    static const char *const places[] = {"/dimension",
                                         "/initial/components/0/density",
                                         "/initial/components/1/velocity/1",
                                         "/initial/components/1/temperature",
                                         "/time/end",
                                         "/solver/mapping"};
    assert_false(read_job("{'dimension':4,'time':{},'solver':{'mapping':'log'},'initial':{'type':'maxwellians',"
                          "'components':[{'density':0,'temperature':1},{'density':1,'velocity':[0,true]}]}}"));
    assert_int_equal(faults.count, COUNT_OF(places));
    for (size_t i = 0; i < COUNT_OF(places); i++)
        assert_string_equal(faults.items[i].place, places[i]);
}

static void size_and_syntax_have_their_own_status(void **state) {
    (void)state;
    const BoltzLimits tight = {12, {4, 5}, 2, 1, 1};
    assert_false(read_job("job.json"));
    assert_int_equal(faults.status, BOLTZ_MALFORMED);
    assert_contains(faults.items[0].detail, "put @ before");
    assert_false(boltz_job_read(sample_text("[1,2,3,4,5]"), (BoltzBytes){0}, &tight, &job, &faults));
    assert_int_equal(faults.status, BOLTZ_OVERSIZED);
    assert_false(boltz_job_read(sample_text("1"), sample_text("twelve bytes"), &tight, &job, &faults));
    assert_int_equal(faults.status, BOLTZ_OVERSIZED);
}

static bool set_source(BoltzSubject subject) {
    BoltzBuffer bytes = sample_bytes(BOLTZ_FRAME_OUTPUT, subject);
    const bool fits = boltz_job_set_source(&job, boltz_buffer_bytes(&bytes), &faults);
    boltz_buffer_release(&bytes);
    return fits;
}

static void a_source_must_be_a_like_distribution(void **state) {
    (void)state;
    accept(JOB(RESTART));
    assert_string_equal(job.sources->id, "0f8fad5b-d9cb-469f-a165-70867728950e");
    assert_true(job.sources->has_time);
    assert_false(set_source(SAMPLE_3D));
    assert_false(set_source((BoltzSubject){BOLTZ_COLLIDE, 2, .particle_mass = 0}));
    assert_false(set_source((BoltzSubject){BOLTZ_EVOLVE, 2, .particle_mass = 1e-26}));
    assert_true(set_source(SAMPLE_2D));
    assert_near(job.problem.initial.state->coefficients[1], 0.5, 0);
}

static void a_rounded_time_finds_its_output(void **state) {
    (void)state;
    const double times[] = {0, 1.0 / 3, 2.0 / 3, 1};
    faults = (BoltzFaults){0};
    assert_int_equal(boltz_find_output(times, 4, 0, "time", &faults), 0);
    assert_int_equal(boltz_find_output(times, 4, 0.333333, "time", &faults), 1);
    assert_int_equal(boltz_find_output(times, 4, 0.666667, "time", &faults), 2);
    assert_int_equal(boltz_find_output(times, 4, 0.7, "time", &faults), -1);
    assert_int_equal(boltz_find_output(times, 4, 2, "time", &faults), -1);
    assert_int_equal(boltz_find_output(times, 0, 0, "time", &faults), -1);
    assert_contains(faults.items[0].detail, "0.666666667 and 1");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(absent_keys_take_their_defaults),
                                       cmocka_unit_test(a_gas_sets_the_kernel_and_the_units),
                                       cmocka_unit_test(every_form_of_a_grid_gives_the_same_samples),
                                       cmocka_unit_test(each_fault_has_its_place_and_cause),
                                       cmocka_unit_test(all_faults_come_in_one_answer),
                                       cmocka_unit_test(size_and_syntax_have_their_own_status),
                                       cmocka_unit_test(a_source_must_be_a_like_distribution),
                                       cmocka_unit_test(a_rounded_time_finds_its_output)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

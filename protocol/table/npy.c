/* NumPy's NPY format, versions 1 to 3: a signature, a version, the length of a header, the header (a Python
 * dictionary), and the raw array. */
#include "protocol/table/npy.h"

#include <ctype.h>
#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIGNATURE_SIZE = 6, MAX_HEADER = 1 << 16 };

typedef struct {
    char kind; /* 'f', 'i' or 'u' */
    size_t size, count;
    bool big_endian, fortran_order;
} Layout;

static uint64_t load(const unsigned char *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    memcpy(&bits, bytes, size);
    return big_endian ? be64toh(bits) >> (64 - 8 * size) : le64toh(bits);
}

static const char *skip_spaces(const char *at) {
    return at + strspn(at, " \t\r\n");
}

/* Where the value of `key` starts, or "". */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    if (!at || !strspn(at += strlen(key), "'\""))
        return "";
    at = skip_spaces(at + 1);
    return *at == ':' ? skip_spaces(at + 1) : "";
}

static bool read_type(const char *header, Layout *layout, BoltzFaults *faults) {
    const char *type = value_of(header, "descr");
    if (*type == '[')
        return BOLTZ_TABLE_FAULT(faults, "the NPY file holds records; save a plain array of f");
    if (*type != '\'' && *type != '"')
        return BOLTZ_TABLE_FAULT(faults, "the NPY header is damaged: it has no 'descr'");
    const size_t length = strcspn(++type, "'\"");
    const char *code = type + (strspn(type, "<>|=") > 0);
    if (type + length == code + 2 && strchr(code[0] == 'f' ? "48" : strchr("iu", code[0]) ? "1248" : "", code[1])) {
        *layout = (Layout){.kind = code[0], .size = code[1] - '0', .big_endian = *type == '>'};
        return true;
    }
    const char *kind = *code == 'c' ? "complex numbers" : *code == 'O' ? "Python objects" : "values";
    return BOLTZ_TABLE_FAULT(faults, "the NPY file holds %s of type '%.*s'; save float64, float32 or integers", kind,
                             (int)(length < 16 ? length : 16), type);
}

static bool read_shape(const char *header, const BoltzTableRequest *request, Layout *layout, BoltzTable *table) {
    const char *at = value_of(header, "shape");
    const bool opened = *at == '(';
    double count = 1;
    for (at = skip_spaces(at + opened); opened && isdigit((unsigned char)*at);) {
        char *end;
        const size_t length = strtoul(at, &end, 10);
        at = skip_spaces(end + (*end == 'L')); /* as Python 2 wrote long integers */
        at = skip_spaces(at + (*at == ','));
        count *= (double)length;
        if (length != 1 && table->rank == 3)
            return BOLTZ_TABLE_FAULT(request->faults, "the NPY file has the wrong shape: more than 3 axes");
        if (length != 1)
            table->shape[table->rank++] = length;
    }
    if (!opened || *at != ')')
        return BOLTZ_TABLE_FAULT(request->faults, "the NPY header is damaged: its 'shape' is not a tuple of counts");
    if (count == 0 && request->of_particles)
        return BOLTZ_TABLE_FAULT(request->faults, "the NPY file is empty, so there are no particles");
    if (count == 0 || table->rank == 0)
        return BOLTZ_TABLE_FAULT(request->faults, "the NPY file has the wrong shape: it holds no array of samples");
    if ((count > (double)request->limits->field_points && !request->of_particles) || count > 0x1p50)
        return BOLTZ_TABLE_FAULT(request->faults, "the NPY file declares %.15g values, and the limit is %zu", count,
                                 request->limits->field_points);
    layout->count = (size_t)count;
    return true;
}

static bool read_header(const char *header, const BoltzTableRequest *request, Layout *layout, BoltzTable *table) {
    if (!read_type(header, layout, request->faults) || !read_shape(header, request, layout, table))
        return false;
    const char *order = value_of(header, "fortran_order");
    layout->fortran_order = strncmp(order, "True", 4) == 0;
    return layout->fortran_order || strncmp(order, "False", 5) == 0 ||
           BOLTZ_TABLE_FAULT(request->faults, "the NPY header is damaged: 'fortran_order' is not True or False");
}

static double decode(const unsigned char *bytes, const Layout *layout) {
    const union {
        uint64_t bits;
        double value;
    } wide = {load(bytes, layout->size, layout->big_endian)};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    const uint64_t sign = (uint64_t)1 << (8 * layout->size - 1);
    if (layout->kind == 'f')
        return layout->size == 8 ? wide.value : narrow.value;
    return layout->kind == 'i' ? (double)(int64_t)((wide.bits ^ sign) - sign) : (double)wide.bits;
}

static bool refuse_value(double value, const size_t *index, int rank, BoltzFaults *faults) {
    char place[80];
    for (int axis = 0, used = 0; axis < 3 && axis < rank; axis++)
        used += snprintf(place + used, sizeof place - used, "[%zu]", index[axis]);
    return BOLTZ_TABLE_FAULT(faults, "the NPY file holds %s at %s; every sample must be finite",
                             isnan(value) ? "NaN" : "Infinity", place);
}

static bool read_values(const unsigned char *bytes, const Layout *layout, const BoltzTableRequest *request,
                        BoltzTable *table) {
    const size_t nx = table->shape[0], ny = table->rank > 1 ? table->shape[1] : 1, nz = layout->count / nx / ny;
    size_t next = 0;
    for (size_t i = 0; i < nx; i++)
        for (size_t j = 0; j < ny; j++)
            for (size_t k = 0; k < nz; k++, next++) {
                const size_t stored = layout->fortran_order ? (k * ny + j) * nx + i : next;
                table->values[next] = decode(bytes + stored * layout->size, layout);
                if (!isfinite(table->values[next]) && !request->of_particles)
                    return refuse_value(table->values[next], (size_t[]){i, j, k}, table->rank, request->faults);
            }
    return true;
}

bool npy_read_array(BoltzBytes file, const BoltzTableRequest *request, BoltzTable *table) {
    const unsigned char *bytes = file.data;
    BoltzFaults *faults = request->faults;
    *table = (BoltzTable){0};
    if (file.size < SIGNATURE_SIZE + 6)
        return BOLTZ_TABLE_FAULT(faults, "the NPY file is truncated inside its header");
    const int version = bytes[SIGNATURE_SIZE];
    if (version < 1 || version > 3)
        return BOLTZ_TABLE_FAULT(faults, "the NPY file has version %d; versions 1 to 3 can be read", version);
    const size_t length_size = version == 1 ? 2 : 4, start = SIGNATURE_SIZE + 2 + length_size;
    const size_t length = load(bytes + start - length_size, length_size, false);
    if (length > file.size - start || length > MAX_HEADER)
        return BOLTZ_TABLE_FAULT(faults, "the NPY file is truncated or damaged: its header claims %zu bytes", length);

    char *header = boltz_arena_alloc(request->memory, length + 1, 1);
    Layout layout = {.size = 1};
    if (!header)
        return boltz_fault_no_memory(faults);
    if (!read_header(memcpy(header, bytes + start, length), request, &layout, table))
        return false;
    const size_t needed = layout.count * layout.size, present = file.size - start - length;
    if (present != needed)
        return BOLTZ_TABLE_FAULT(faults, "the NPY file %s: its shape needs %zu bytes of data, and it has %zu",
                                 present < needed ? "is truncated" : "holds more than one array", needed, present);
    table->values = boltz_arena_doubles(request->memory, layout.count);
    return table->values ? read_values(bytes + start + length, &layout, request, table) : boltz_fault_no_memory(faults);
}

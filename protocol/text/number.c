/* printf needs about a microsecond to find a short form that reads back, and a field has millions of numbers. Here a
 * double is scaled to 17 or 18 digits in 128-bit fixed point, together with the interval of reals that round to it.
 * Digits are then dropped while a whole number stays inside. The interval is first narrowed by far more than the
 * error of the scaling, so the result always reads back. */
#include "protocol/text/number.h"

#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 Wide;

enum { LEAST_POWER = -292, GREATEST_POWER = 340 };

/* mantissa * 2^exponent, with the mantissa's top bit set. */
typedef struct {
    Wide mantissa;
    int exponent;
} Power;

typedef struct {
    uint64_t digits;
    int exponent; /* of ten */
} Decimal;

static Power powers_of_ten[GREATEST_POWER - LEAST_POWER + 1];

static Power normalised(Wide mantissa, int exponent) {
    const int zeros = __builtin_clzll((uint64_t)(mantissa >> 64));
    return (Power){mantissa << zeros, exponent - zeros};
}

static void fill_powers(void) {
    Power *power = powers_of_ten - LEAST_POWER;
    power[0] = (Power){(Wide)1 << 127, -127};
    for (int k = 1; k <= GREATEST_POWER; k++)
        power[k] = normalised((power[k - 1].mantissa >> 4) * 10, power[k - 1].exponent + 4);
    for (int k = -1; k >= LEAST_POWER; k--)
        power[k] = normalised(power[k + 1].mantissa / 10, power[k + 1].exponent);
}

/* mantissa * 2^exponent * power, with 64 bits after the point. */
static Wide scale(uint64_t mantissa, int exponent, Power power) {
    const Wide product = (power.mantissa >> 64) * mantissa + ((Wide)(uint64_t)power.mantissa * mantissa >> 64);
    return product >> -(exponent + power.exponent + 128);
}

static Decimal shortest(double positive) {
    uint64_t bits;
    memcpy(&bits, &positive, sizeof bits);
    const uint64_t hidden_bit = (uint64_t)1 << 52, fraction = bits & (hidden_bit - 1);
    const int biased = (int)(bits >> 52);
    const int zeros = biased ? 11 : __builtin_clzll(fraction);
    const uint64_t mantissa = (biased ? fraction | hidden_bit : fraction) << zeros;
    const int exponent = (biased ? biased : 1) - 1075 - zeros;

    const int k = 16 - (int)floor((exponent + 63) * (M_LN2 / M_LN10));
    const Power power = powers_of_ten[k - LEAST_POWER];
    const Wide scaled = scale(mantissa, exponent, power), margin = (Wide)1 << 24;
    const Wide above = scale((uint64_t)1 << (zeros - 1), exponent, power);
    const Wide below = fraction == 0 && biased > 1 ? above / 2 : above;
    uint64_t low = (uint64_t)((scaled - below + margin) >> 64) + 1, high = (uint64_t)((scaled + above - margin) >> 64);

    uint64_t twice = (uint64_t)(scaled >> 63);
    int dropped = 0;
    for (; (low + 9) / 10 <= high / 10; dropped++) {
        low = (low + 9) / 10;
        high /= 10;
        twice /= 10;
    }
    const uint64_t nearest = (twice + 1) / 2;
    return (Decimal){nearest < low ? low : nearest > high ? high : nearest, dropped - k};
}

/* Writes backwards from `end` and returns the start. */
static char *write_digits(uint64_t number, char *end) {
    for (; number >= 100; number /= 100) {
        const unsigned pair = number % 100;
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    *--end = (char)('0' + number % 10);
    if (number >= 10)
        *--end = (char)('0' + number / 10);
    return end;
}

/* `point` of the digits come before the decimal point. */
static char *write_fixed(char *at, const char *digits, int count, int point) {
    if (point <= 0)
        return mempcpy(mempcpy(at, "0.0000", 2 - point), digits, count);
    if (point >= count)
        return mempcpy(mempcpy(at, digits, count), "000000000000000", point - count);
    at = mempcpy(at, digits, point);
    *at++ = '.';
    return mempcpy(at, digits + point, count - point);
}

size_t boltz_number_format(double value, char text[BOLTZ_NUMBER_SIZE]) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_powers);
    char *at = text, room[20], *const end = room + sizeof room;
    if (signbit(value))
        *at++ = '-';
    const Decimal decimal = value == 0 ? (Decimal){0, 0} : shortest(fabs(value));
    const char *digits = write_digits(decimal.digits, end);
    const int count = (int)(end - digits), point = count + decimal.exponent;
    const bool fixed = point > -4 && point <= 15;
    at = write_fixed(at, digits, count, fixed ? point : 1);
    if (!fixed) {
        at = mempcpy(at, "e-", point > 0 ? 1 : 2);
        digits = write_digits(abs(point - 1), end);
        at = mempcpy(at, digits, end - digits);
    }
    *at = '\0';
    return at - text;
}

void boltz_buffer_number(BoltzBuffer *buffer, double value, const char *absent) {
    char text[BOLTZ_NUMBER_SIZE];
    if (isfinite(value))
        boltz_buffer_append(buffer, text, boltz_number_format(value, text));
    else
        boltz_buffer_text(buffer, absent);
}

bool boltz_number_parse(const char *text, size_t length, double *value) {
    char copy[512], *end;
    if (length == 0 || length >= sizeof copy)
        return false;
    /* strtod would also take spaces, hexadecimal, "inf" and "nan". */
    for (size_t i = 0; i < length; i++) {
        const char c = copy[i] = text[i];
        if ((c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E')
            return false;
    }
    copy[length] = '\0';
    *value = strtod(copy, &end);
    return end == copy + length && isfinite(*value);
}

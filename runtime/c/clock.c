/* The clock, in local time. */

//: preamble
#include <time.h>

//: unix_seconds
static time_t unix_seconds(void) {
    const char *frozen = getenv("MOUSE_NOW");
    if (frozen && *frozen > ' ') {
        char *end;
        errno = 0;
        long long seconds = strtoll(frozen, &end, 10);
        if (!*end && !errno) return (time_t)seconds;
    }
    return time(NULL);
}

//: local_time needs unix_seconds
static struct tm local_time(void) {
    static struct tm unknown;
    time_t seconds = unix_seconds();
    const struct tm *calendar = localtime(&seconds);
    return calendar ? *calendar : unknown;
}

//: mouse_clock_time needs unix_seconds
double mouse_clock_time(void) {
    return (double)unix_seconds();
}

//: mouse_clock_year needs local_time
double mouse_clock_year(void) {
    return local_time().tm_year + 1900.0;
}

//: mouse_clock_month needs local_time
double mouse_clock_month(void) {
    return local_time().tm_mon + 1.0;
}

//: mouse_clock_day needs local_time
double mouse_clock_day(void) {
    return local_time().tm_mday;
}

//: mouse_clock_day_of_year needs local_time
double mouse_clock_day_of_year(void) {
    return local_time().tm_yday + 1.0;
}

//: mouse_clock_weekday needs local_time
double mouse_clock_weekday(void) {
    return local_time().tm_wday + 1.0;
}

//: mouse_clock_hour needs local_time
double mouse_clock_hour(void) {
    return local_time().tm_hour;
}

//: mouse_clock_minute needs local_time
double mouse_clock_minute(void) {
    return local_time().tm_min;
}

//: mouse_clock_second needs local_time
double mouse_clock_second(void) {
    return local_time().tm_sec;
}

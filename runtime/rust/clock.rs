//! The clock. Only the C library knows the local time zone, hence the one `unsafe` call.

//: each line
use std::ffi::c_int;
use std::time::SystemTime;

//: Clock
pub(crate) struct Clock {
    /// The time that `MOUSE_NOW` freezes it at.
    pub(crate) frozen: Option<i64>,
    /// Gives Unix seconds.
    pub(crate) now: fn() -> i64,
    /// Seconds ahead of UTC, where the system does not know.
    pub(crate) zone: i64,
}

//: Clock needs system_seconds
impl Default for Clock {
    fn default() -> Self {
        let frozen = std::env::var("MOUSE_NOW").ok().and_then(|seconds| seconds.parse().ok());
        Self { frozen, now: system_seconds, zone: 0 }
    }
}

//: system_seconds needs SystemTime
/// WebAssembly by itself has no clock, and asking for one would panic.
fn system_seconds() -> i64 {
    if std::cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return 0;
    }
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64)
}

//: unix_seconds needs Clock
fn unix_seconds(clock: &Clock) -> i64 {
    clock.frozen.unwrap_or_else(clock.now)
}

//: Calendar needs c_int
/// C's `struct tm`, with room for the members that some systems add.
#[derive(Default)]
#[repr(C)]
struct Calendar {
    second: c_int,
    minute: c_int,
    hour: c_int,
    day: c_int,
    month: c_int,
    year: c_int,
    weekday: c_int,
    day_of_year: c_int,
    spare: [u64; 8],
}

//: local_time needs Calendar unix_seconds
#[cfg(any(unix, windows))]
#[allow(unsafe_code)]
fn local_time(clock: &Clock) -> Calendar {
    let mut calendar = Calendar::default();
    #[cfg(unix)]
    let converted = {
        unsafe extern "C" {
            fn localtime_r(time: *const std::ffi::c_long, into: *mut Calendar) -> *mut Calendar;
        }
        // SAFETY: both pointers are valid for the call, and `Calendar` is larger than `struct tm`.
        unsafe { !localtime_r(&(unix_seconds(clock) as _), &mut calendar).is_null() }
    };
    #[cfg(windows)]
    let converted = {
        unsafe extern "C" {
            fn _localtime64_s(into: *mut Calendar, time: *const i64) -> c_int;
        }
        // SAFETY: as above.
        unsafe { _localtime64_s(&mut calendar, &unix_seconds(clock)) == 0 }
    };
    if converted { calendar } else { Calendar::default() }
}

//: local_time needs calendar_at unix_seconds
#[cfg(not(any(unix, windows)))]
fn local_time(clock: &Clock) -> Calendar {
    calendar_at(unix_seconds(clock).saturating_add(clock.zone))
}

//: calendar_at needs Calendar
/// For systems without time zones.
fn calendar_at(seconds: i64) -> Calendar {
    let (days, time) = (seconds.div_euclid(86_400), seconds.rem_euclid(86_400) as c_int);
    let is_leap = |year: i64| year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    // The calendar repeats after 400 years.
    let (mut year, mut day) =
        (1970 + 400 * days.div_euclid(146_097), days.rem_euclid(146_097) as c_int);
    while day >= 365 + c_int::from(is_leap(year)) {
        (day, year) = (day - 365 - c_int::from(is_leap(year)), year + 1);
    }
    let lengths = [31, 28 + c_int::from(is_leap(year)), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (day_of_year, mut month) = (day, 0);
    while day >= lengths[month] {
        (day, month) = (day - lengths[month], month + 1);
    }
    Calendar {
        second: time % 60,
        minute: time / 60 % 60,
        hour: time / 3600,
        day: day + 1,
        month: month as c_int,
        year: (year - 1900) as c_int,
        weekday: (days + 4).rem_euclid(7) as c_int,
        day_of_year,
        spare: [0; 8],
    }
}

//: clock_time needs unix_seconds
pub(crate) fn clock_time(clock: &Clock) -> f64 {
    unix_seconds(clock) as f64
}

//: clock_year needs local_time
pub(crate) fn clock_year(clock: &Clock) -> f64 {
    f64::from(local_time(clock).year) + 1900.0
}

//: clock_month needs local_time
pub(crate) fn clock_month(clock: &Clock) -> f64 {
    f64::from(local_time(clock).month) + 1.0
}

//: clock_day needs local_time
pub(crate) fn clock_day(clock: &Clock) -> f64 {
    f64::from(local_time(clock).day)
}

//: clock_day_of_year needs local_time
pub(crate) fn clock_day_of_year(clock: &Clock) -> f64 {
    f64::from(local_time(clock).day_of_year) + 1.0
}

//: clock_weekday needs local_time
pub(crate) fn clock_weekday(clock: &Clock) -> f64 {
    f64::from(local_time(clock).weekday) + 1.0
}

//: clock_hour needs local_time
pub(crate) fn clock_hour(clock: &Clock) -> f64 {
    f64::from(local_time(clock).hour)
}

//: clock_minute needs local_time
pub(crate) fn clock_minute(clock: &Clock) -> f64 {
    f64::from(local_time(clock).minute)
}

//: clock_second needs local_time
pub(crate) fn clock_second(clock: &Clock) -> f64 {
    f64::from(local_time(clock).second)
}

//! The clock. Only the C library knows the local time zone, hence the one `unsafe` call.

use std::ffi::c_int;
use std::time::SystemTime;

/// The time that `MOUSE_NOW` freezes the clock at.
pub(crate) struct Clock(Option<i64>);

impl Default for Clock {
    fn default() -> Self {
        Self(std::env::var("MOUSE_NOW").ok().and_then(|seconds| seconds.parse().ok()))
    }
}

fn unix_seconds(clock: &Clock) -> i64 {
    let now = || SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64);
    clock.0.unwrap_or_else(now)
}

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

#[allow(unsafe_code)]
fn local_time(clock: &Clock) -> Calendar {
    let mut calendar = Calendar::default();
    #[cfg(not(windows))]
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

pub(crate) fn clock_time(clock: &Clock) -> f64 {
    unix_seconds(clock) as f64
}

pub(crate) fn clock_year(clock: &Clock) -> f64 {
    f64::from(local_time(clock).year) + 1900.0
}

pub(crate) fn clock_month(clock: &Clock) -> f64 {
    f64::from(local_time(clock).month) + 1.0
}

pub(crate) fn clock_day(clock: &Clock) -> f64 {
    f64::from(local_time(clock).day)
}

pub(crate) fn clock_day_of_year(clock: &Clock) -> f64 {
    f64::from(local_time(clock).day_of_year) + 1.0
}

pub(crate) fn clock_weekday(clock: &Clock) -> f64 {
    f64::from(local_time(clock).weekday) + 1.0
}

pub(crate) fn clock_hour(clock: &Clock) -> f64 {
    f64::from(local_time(clock).hour)
}

pub(crate) fn clock_minute(clock: &Clock) -> f64 {
    f64::from(local_time(clock).minute)
}

pub(crate) fn clock_second(clock: &Clock) -> f64 {
    f64::from(local_time(clock).second)
}

//! The arithmetic of sharing a time limit. Searches, methods and sweeps all share theirs through this.

use std::time::{Duration, Instant};

/// When work must end. Without a limit it is `None`, and so is every part of it.
pub trait Deadline: Sized {
    /// How long there is until then.
    fn left(self) -> Option<Duration>;

    /// Whether it has come.
    fn has_passed(self) -> bool;

    /// The earlier of the two.
    fn or_sooner(self, other: Self) -> Self;

    /// No later than `time` from now.
    fn within(self, time: Option<Duration>) -> Self;

    /// This share of the time left, if that is less than all of it.
    fn share_of_left(self, share: f64) -> Option<Duration>;

    /// When this share of the time left will have passed.
    fn after_share(self, share: f64) -> Self;
}

impl Deadline for Option<Instant> {
    fn left(self) -> Option<Duration> {
        Some(self?.saturating_duration_since(Instant::now()))
    }

    fn has_passed(self) -> bool {
        self.is_some_and(|end| Instant::now() >= end)
    }

    fn or_sooner(self, other: Self) -> Self {
        self.into_iter().chain(other).min()
    }

    fn within(self, time: Option<Duration>) -> Self {
        self.or_sooner(time.and_then(|time| Instant::now().checked_add(time)))
    }

    fn share_of_left(self, share: f64) -> Option<Duration> {
        let left = self.left().filter(|_| (0.0..1.0).contains(&share));
        left.map(|left| left.mul_f64(share))
    }

    fn after_share(self, share: f64) -> Self {
        self.within(self.share_of_left(share))
    }
}

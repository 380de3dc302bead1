// Counters that run freely over a power of two of slots. Every access is relaxed, and fences do the ordering.
use std::cell::UnsafeCell;
use std::sync::atomic::{Ordering::*, *};

type Counter = AtomicU32;

pub struct Ring {
    head: Counter,
    tail: Counter,
    data: Box<[UnsafeCell<i32>]>,
}

#[no_mangle]
pub extern "C" fn ringkit_traits() -> *const u8 {
    concat!(r#"{"threads": "spsc", "element": "int32", "capacities": [1, 2, 4, 16, 128]}"#, "\0").as_ptr()
}

#[no_mangle]
pub extern "C" fn ringkit_create(capacity: usize) -> Box<Ring> {
    Box::new(Ring { head: 0.into(), tail: 0.into(), data: (0..capacity).map(|_| 0.into()).collect() })
}

#[no_mangle]
pub extern "C" fn ringkit_destroy(_ring: Box<Ring>) {}

#[no_mangle]
pub unsafe extern "C" fn ringkit_push(ring: &Ring, value: i32) -> bool {
    let head = ring.head.load(Relaxed);
    let tail = ring.tail.load(Relaxed);
    if head.wrapping_sub(tail) as usize == ring.data.len() {
        return false;
    }
    fence(Acquire);
    *ring.data[head as usize % ring.data.len()].get() = value;
    fence(Release);
    ring.head.store(head.wrapping_add(1), Relaxed);
    true
}

#[no_mangle]
pub unsafe extern "C" fn ringkit_pop(ring: &Ring, value: &mut i32) -> bool {
    let tail = ring.tail.load(Relaxed);
    if tail == ring.head.load(Relaxed) {
        return false;
    }
    fence(Acquire);
    *value = *ring.data[tail as usize % ring.data.len()].get();
    fence(Release);
    ring.tail.store(tail.wrapping_add(1), Relaxed);
    true
}

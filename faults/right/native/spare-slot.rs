// Copies in bulk, and keeps one slot empty to tell full from empty.
use std::ptr::copy_nonoverlapping as copy;
use std::sync::atomic::{AtomicUsize, Ordering::*};

pub struct Ring {
    head: AtomicUsize,
    tail: AtomicUsize,
    slots: usize,
    data: *mut f32,
}

#[no_mangle]
pub extern "C" fn ringkit_traits() -> *const u8 {
    "{\"threads\": \"spsc\", \"realtime\": true}\0".as_ptr()
}

#[no_mangle]
pub extern "C" fn ringkit_create(capacity: usize) -> Box<Ring> {
    let slots = capacity + 1;
    let data = vec![0.0; slots].leak().as_mut_ptr();
    Box::new(Ring { head: 0.into(), tail: 0.into(), slots, data })
}

#[no_mangle]
pub unsafe extern "C" fn ringkit_destroy(ring: Box<Ring>) {
    drop(Vec::from_raw_parts(ring.data, ring.slots, ring.slots));
}

#[no_mangle]
pub unsafe extern "C" fn ringkit_write(ring: &Ring, source: *const f32, count: usize) -> usize {
    let head = ring.head.load(Relaxed);
    let tail = ring.tail.load(Acquire);
    let room = (tail + ring.slots - head - 1) % ring.slots;
    let count = count.min(room);
    let first = count.min(ring.slots - head);
    copy(source, ring.data.add(head), first);
    copy(source.add(first), ring.data, count - first);
    ring.head.store((head + count) % ring.slots, Release);
    count
}

#[no_mangle]
pub unsafe extern "C" fn ringkit_read(ring: &Ring, target: *mut f32, count: usize) -> usize {
    let tail = ring.tail.load(Relaxed);
    let head = ring.head.load(Acquire);
    let count = count.min((head + ring.slots - tail) % ring.slots);
    let before_end = count.min(ring.slots - tail);
    copy(ring.data.add(tail), target, before_end);
    copy(ring.data, target.add(before_end), count - before_end);
    ring.tail.store((tail + count) % ring.slots, Release);
    count
}

// Each side has an index of its own, and they share one count.
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::*};

#[derive(Default)]
pub struct Ring {
    data: Vec<Cell<f64>>,
    head: Cell<usize>,
    tail: Cell<usize>,
    count: AtomicUsize,
}

#[no_mangle]
pub extern "C" fn ringkit_traits() -> *const u8 {
    "{\"threads\": \"spsc\", \"element\": \"float64\"}\0".as_ptr()
}

#[no_mangle]
pub extern "C" fn ringkit_create(capacity: usize) -> Box<Ring> {
    Box::new(Ring { data: vec![Cell::new(0.0); capacity], ..Ring::default() })
}

#[no_mangle]
pub extern "C" fn ringkit_push(ring: &Ring, value: f64) -> bool {
    if ring.count.load(Acquire) == ring.data.len() {
        return false;
    }
    ring.data[ring.head.get()].set(value);
    ring.head.set((ring.head.get() + 1) % ring.data.len());
    ring.count.fetch_add(1, Release);
    true
}

#[no_mangle]
pub extern "C" fn ringkit_pop(ring: &Ring, value: &mut f64) -> bool {
    if ring.count.load(Acquire) == 0 {
        return false;
    }
    *value = ring.data[ring.tail.get()].get();
    ring.tail.set((ring.tail.get() + 1) % ring.data.len());
    ring.count.fetch_sub(1, Release);
    true
}

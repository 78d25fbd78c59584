//! The input check names what it can tell, and stays silent on the rest.

mod cases;
mod corpus;
mod encoder;
mod kinds;
mod listening;
mod signals;

use nice_assert_no_alloc::AllocDisabler;

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

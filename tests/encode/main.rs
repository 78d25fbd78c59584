//! The encoders and the conventions of Ahrens's Table 1, through the public API.
//! `tests/python/test_encode*.py` measure their accuracy against SciPy.

mod geometry;
mod paper;
mod streaming;
mod table_1;
